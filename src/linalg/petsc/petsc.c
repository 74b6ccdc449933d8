#include "linalg/petsc/petsc.h"

#ifdef MS_HAVE_PETSC
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/notice.h"
#include "base/text.h"
#include "base/vector.h"
#include "linalg/blas.h"
#include "linalg/petsc/solver.h"

const char *ms_petsc_version(void)
{
  return PetscStringize(PETSC_VERSION_MAJOR) "." PetscStringize(
      PETSC_VERSION_MINOR) "." PetscStringize(PETSC_VERSION_SUBMINOR);
}

static void stop(void)
{
  if (!PetscFinalizeCalled)
    PetscFinalize();
}

ms_status ms_petsc_start(void)
{
  if (PetscInitializeCalled)
    return MS_OK;
  ms_mpi_start();
  MS_TRY(ms_blas_start());
  /* PETSc's signal handler would end a run that we mean to checkpoint. */
  if (PetscOptionsSetValue(NULL, "-no_signal_handler", NULL) || PetscInitializeNoArguments())
    return ms_fail(MS_ERROR_INPUT, "PETSc did not start; check PETSC_OPTIONS");
  atexit(stop);
  return MS_OK;
}

static PetscErrorCode note_cause(MPI_Comm comm, int line, const char *function, const char *file,
                                 PetscErrorCode code, PetscErrorType type, const char *text,
                                 void *context)
{
  ms_petsc *s = context;
  (void)comm, (void)line, (void)file;
  if (type != PETSC_ERROR_INITIAL || *s->cause)
    return code;
  /* In 3.18 a failed allocation gives its line as the code. */
  code = ms_text_equal(function, "PetscMallocAlign") ? PETSC_ERR_MEM : code;
  if (code == PETSC_ERR_MEM)
    text = "out of memory";
  ms_text_append(s->cause, sizeof s->cause, "%s (in %s)", text ? text : "an error", function);
  return code;
}

static void catch_errors(ms_petsc *s)
{
  *s->cause = '\0';
  PetscPushErrorHandler(note_cause, s);
}

/* Ends catch_errors, and turns PETSc's code into our error. */
static ms_status outcome(ms_petsc *s, PetscErrorCode code)
{
  PetscPopErrorHandler();
  if (code == 0)
    return MS_OK;
  const bool is_numerical = code == PETSC_ERR_MAT_LU_ZRPVT || code == PETSC_ERR_MAT_CH_ZRPVT ||
                            code == PETSC_ERR_NOT_CONVERGED || code == PETSC_ERR_FP ||
                            code == PETSC_ERR_CONV_FAILED;
  const bool is_input = !is_numerical && code != PETSC_ERR_MEM && s->settings.options;
  ms_error_kind kind = is_input ? MS_ERROR_INPUT : MS_ERROR_OTHER;
  if (is_numerical)
    kind = MS_ERROR_NUMERICAL;
  return ms_ranks_escape(s->ranks,
                         ms_fail(kind, "%s.%s: PETSc says: %s", s->settings.section,
                                 is_input ? "petsc_options" : "preconditioner", s->cause));
}

static void release(void *object)
{
  ms_petsc *s = object;
  ms_error_free(s->error);
  if (!s->copy)
    return;
  catch_errors(s);
  KSPDestroy(&s->ksp);
  VecDestroy(&s->r);
  VecDestroy(&s->z);
  MatDestroy(&s->copy);
  PetscPopErrorHandler();
}

ms_status ms_petsc_create(ms_pool *pool, const ms_petsc_settings *settings, const ms_matrix *matrix,
                          ms_petsc **result)
{
  MS_NEW(pool, *result, 1);
  **result = (ms_petsc){
      .pool = pool, .settings = *settings, .matrix = matrix, .ranks = ms_halo_ranks(matrix->halo)};
  /* With no interface, a decomposition is one exact solve. */
  if (settings->kind->form == MS_PETSC_SUBDOMAINS && !matrix->halo)
    (*result)->settings.kind = &ms_symmetric_factors;
  return ms_pool_defer(pool, release, *result);
}

enum { MOST_OPTIONS = 200 };

/* The options of all solvers share one table, so ours are only there while they are being read. */
typedef struct {
  struct {
    char name[200];
    bool is_users;
  } items[MOST_OPTIONS];
  int count;
} temporary_options;

static PetscErrorCode add_option(const ms_petsc *s, const char *prefix, const char *name,
                                 const char *value, bool is_users, temporary_options *added)
{
  PetscBool is_set;
  PetscCheck(added->count < MOST_OPTIONS, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE,
             "there are too many options");
  char *full = added->items[added->count].name;
  snprintf(full, sizeof added->items->name, "-%s_%s%s", s->settings.section, prefix, name + 1);
  PetscCall(PetscOptionsHasName(NULL, NULL, full, &is_set));
  if (is_set)
    return 0;
  added->items[added->count++].is_users = is_users;
  return PetscOptionsSetValue(NULL, full, value);
}

static PetscErrorCode add_options(const ms_petsc *s, ms_petsc_options options, bool is_users,
                                  temporary_options *added)
{
  static const char spaces[] = " \t\n";
  char words[4000], *rest;
  PetscBool is_name;
  PetscCheck(snprintf(words, sizeof words, "%s", options.text ? options.text : "") <
                 (int)sizeof words,
             PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE, "the options are too long");
  for (char *name = strtok_r(words, spaces, &rest), *next; name;
       name = is_name ? next : strtok_r(NULL, spaces, &rest)) {
    PetscCall(PetscOptionsValidKey(name, &is_name));
    PetscCheck(is_name, PETSC_COMM_SELF, PETSC_ERR_ARG_WRONG,
               "an option starts with a dash, and '%s' does not", name);
    next = strtok_r(NULL, spaces, &rest);
    PetscCall(PetscOptionsValidKey(next, &is_name));
    PetscCall(add_option(s, options.prefix, name, is_name ? NULL : next, is_users, added));
  }
  return 0;
}

static void remove_options(const ms_petsc *s, const temporary_options *added, bool tells_of_unused)
{
  for (int i = 0; i < added->count; i++) {
    const char *name = added->items[i].name;
    PetscBool is_used = PETSC_TRUE;
    if (tells_of_unused && added->items[i].is_users)
      PetscOptionsUsed(NULL, name + 1, &is_used);
    if (!is_used)
      ms_notify(s->settings.observer, "%s.petsc_options: PETSc has no use for -%s.",
                s->settings.section, name + strlen(s->settings.section) + 2);
    PetscOptionsClearValue(NULL, name);
  }
}

static PetscErrorCode create_objects(ms_petsc *s)
{
  char prefix[40];
  PC pc;
  snprintf(prefix, sizeof prefix, "%s_", s->settings.section);
  s->comm = s->ranks ? MPI_Comm_f2c(s->ranks->comm) : PETSC_COMM_SELF;
  PetscCall(ms_petsc_create_matrix(s));
  PetscCall(KSPCreate(s->comm, &s->ksp));
  PetscCall(KSPSetOptionsPrefix(s->ksp, prefix));
  PetscCall(KSPSetType(s->ksp, KSPPREONLY));
  PetscCall(KSPSetOperators(s->ksp, s->copy, s->copy));
  PetscCall(KSPGetPC(s->ksp, &pc));
  PetscCall(ms_petsc_inform(s, pc));
  return KSPSetFromOptions(s->ksp);
}

static PetscErrorCode set_up(ms_petsc *s, const double *shift, temporary_options *added,
                             bool *has_failed)
{
  PCFailedReason reason;
  PC pc;
  PetscCall(add_options(s, (ms_petsc_options){"", s->settings.options}, true, added));
  for (int i = 0; i < MS_OPTION_LISTS; i++)
    PetscCall(add_options(s, s->settings.kind->options[i], false, added));
  if (!s->ksp)
    PetscCall(create_objects(s));
  PetscCall(ms_petsc_copy_values(s, shift));
  PetscCall(KSPGetPC(s->ksp, &pc));
  PetscCall(PCSetFailedReason(pc, PC_NOERROR));
  /* Some inner solvers only read their options when they are first used. */
  PetscCall(VecSet(s->r, 0));
  PetscCall(KSPSolve(s->ksp, s->r, s->z));
  PetscCall(PCGetFailedReason(pc, &reason));
  *has_failed = reason != PC_NOERROR;
  return 0;
}

ms_status ms_petsc_update(ms_petsc *s, const double *shift)
{
  MS_SCRATCH(scratch);
  const bool is_first = !s->levels;
  bool has_failed = false;
  temporary_options *added;
  MS_NEW(&scratch, added, 1);
  MS_TRY(ms_petsc_start());
  if (is_first)
    MS_TRY(ms_petsc_lay_out(s));
  MS_TRY(ms_ranks_agree(s->ranks, MS_OK));
  catch_errors(s);
  const PetscErrorCode code = set_up(s, shift, added, &has_failed);
  remove_options(s, added, is_first && code == 0);
  MS_TRY(outcome(s, code));
  if (!ms_ranks_any(s->ranks, has_failed))
    return MS_OK;
  return ms_fail(MS_ERROR_NUMERICAL, "%s.preconditioner: PETSc met a singular or indefinite matrix",
                 s->settings.section);
}

static PetscErrorCode solve(const ms_petsc *s, const double *r, double *z)
{
  const size_t block = (size_t)s->matrix->block;
  const PetscScalar *found;
  PetscScalar *given;
  PetscCall(VecGetArrayWrite(s->r, &given));
  for (int n = 0, at = 0; n < s->matrix->rows; n++)
    if (ms_numbering_owns(s->own, n))
      for (size_t i = 0; i < block; i++)
        given[at++] = r[n * block + i];
  PetscCall(VecRestoreArrayWrite(s->r, &given));
  PetscCall(KSPSolve(s->ksp, s->r, s->z));
  PetscCall(VecGetArrayRead(s->z, &found));
  for (int n = 0, at = 0; n < s->matrix->rows; n++)
    for (size_t i = 0; i < block; i++)
      z[n * block + i] = ms_numbering_owns(s->own, n) ? found[at++] : 0;
  return VecRestoreArrayRead(s->z, &found);
}

void ms_petsc_apply(ms_petsc *s, const double *r, double *z)
{
  const bool can_run = !s->error && !(s->ranks && s->ranks->has_failed);
  if (can_run) {
    catch_errors(s);
    s->error = outcome(s, solve(s, r, z));
  }
  if (can_run && !s->error)
    ms_halo_exchange(s->matrix->halo, s->matrix->block, z);
  else
    ms_vector_fill((size_t)s->matrix->rows * s->matrix->block, NAN, z);
}

ms_status ms_petsc_take_error(ms_petsc *s)
{
  const ms_status error = s ? s->error : MS_OK;
  if (s)
    s->error = MS_OK;
  return error;
}

#else
#pragma GCC diagnostic ignored "-Wunused-parameter"
/* clang-format off */
static ms_status absent(void) { return ms_fail(MS_ERROR_INPUT, "this build lacks PETSc"); }
const char *ms_petsc_version(void) { return NULL; }
ms_status ms_petsc_start(void) { return absent(); }
ms_status ms_petsc_create(ms_pool *pool, const ms_petsc_settings *settings, const ms_matrix *matrix,
                          ms_petsc **result) { return absent(); }
ms_status ms_petsc_update(ms_petsc *solver, const double *shift) { return absent(); }
void ms_petsc_apply(ms_petsc *solver, const double *r, double *z) {}
ms_status ms_petsc_take_error(ms_petsc *solver) { return MS_OK; }
/* clang-format on */
#endif
