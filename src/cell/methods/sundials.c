/* One cell at a time through SUNDIALS, with the model's analytic Jacobian. */
#include <arkode/arkode_arkstep.h>
#include <cvode/cvode.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include "cell/methods/batch.h"
#include "cell/methods/batched.h"

#define RELEASE (100 * SUNDIALS_VERSION_MAJOR + SUNDIALS_VERSION_MINOR)

/* SUNDIALS 7.1 renamed the functions that ARKODE's steppers share. */
#if RELEASE >= 701
#define ARKODE(name) ARKode##name
#else
#define ARKODE(name) ARKStep##name
#endif

enum { MOST_STEPS = 1000000 };

typedef struct {
  const ms_cell_model *model;
  const ms_cell_range *range;
  int cell;
  double *inputs, *entries;
  SUNContext context;
  N_Vector y, absolute;
  SUNMatrix matrix;
  SUNLinearSolver linear;
  void *arkode, *cvode;
} solver;

static void set_inputs(solver *s, double time)
{
  for (int i = 0; i < MS_INPUT_COUNT; i++)
    s->inputs[i] = s->range->inputs[i][s->cell];
  ms_batch_follow_path(s->inputs, time,
                       s->range->stretch_curvature ? &s->range->stretch_curvature[s->cell] : NULL);
}

static int rates(sunrealtype time, N_Vector y, N_Vector result, void *data)
{
  solver *s = data;
  set_inputs(s, time);
  double *f = NV_DATA_S(result), sum = 0;
  ms_cell_model_evaluate(s->model, MS_ISA_PORTABLE, MS_KERNEL_RATES, s->inputs, NV_DATA_S(y), f);
  for (int i = 0; i < s->model->code->state_count; i++)
    sum += f[i];
  return isfinite(sum) ? 0 : 1; /* 1 asks for a shorter step */
}

static int jacobian(sunrealtype time, N_Vector y, N_Vector f, SUNMatrix matrix, void *data,
                    N_Vector spare1, N_Vector spare2, N_Vector spare3)
{
  (void)f, (void)spare1, (void)spare2, (void)spare3;
  solver *s = data;
  set_inputs(s, time);
  const ms_model *code = s->model->code;
  ms_cell_model_evaluate(s->model, MS_ISA_PORTABLE, MS_KERNEL_JACOBIAN, s->inputs, NV_DATA_S(y),
                         s->entries);
  for (int n = 0; n < code->jacobian_count; n++)
    SM_ELEMENT_D(matrix, code->jacobian_rows[n], code->jacobian_columns[n]) =
        s->entries[code->state_count + n];
  return 0;
}

/* The caller reports a failed cell in its own words, so SUNDIALS must print nothing. */
#if RELEASE >= 700
static int create_context(solver *s)
{
  return SUNContext_Create(SUN_COMM_NULL, &s->context) || SUNContext_ClearErrHandlers(s->context);
}

static int silence(const solver *s)
{
  return s->arkode ? ARKODE(SetMaxHnilWarns)(s->arkode, -1) : CVodeSetMaxHnilWarns(s->cvode, -1);
}
#else
static int create_context(solver *s)
{
  return SUNContext_Create(NULL, &s->context);
}

static int silence(const solver *s)
{
  return s->arkode ? ARKStepSetErrFile(s->arkode, NULL) : CVodeSetErrFile(s->cvode, NULL);
}
#endif

static void release(void *object)
{
  solver *s = object;
  ARKODE(Free)(&s->arkode);
  CVodeFree(&s->cvode);
  SUNLinSolFree(s->linear);
  SUNMatDestroy(s->matrix);
  N_VDestroy(s->absolute);
  N_VDestroy(s->y);
  SUNContext_Free(&s->context);
}

static ms_status create_common(ms_pool *pool, const ms_cell_model *model, double tolerance,
                               solver **result)
{
  const int n = model->code->state_count;
  MS_NEW(pool, *result, 1);
  solver *s = *result;
  s->model = model;
  MS_NEW(pool, s->entries, n + model->code->jacobian_count);
  const ms_split_kernel *split = model->code->kernels[MS_ISA_PORTABLE]->split;
  MS_NEW(pool, s->inputs,
         MS_INPUT_COLUMNS + split[MS_KERNEL_RATES].column_count +
             split[MS_KERNEL_JACOBIAN].column_count);
  MS_TRY(ms_pool_defer(pool, release, s));
  if (create_context(s) != 0)
    return ms_fail_memory();
  s->y = N_VNew_Serial(n, s->context);
  s->absolute = N_VNew_Serial(n, s->context);
  s->matrix = SUNDenseMatrix(n, n, s->context);
  if (!s->y || !s->absolute || !s->matrix)
    return ms_fail_memory();
  for (int i = 0; i < n; i++) {
    NV_Ith_S(s->y, i) = model->code->states[i].initial;
    NV_Ith_S(s->absolute, i) = tolerance * model->code->states[i].nominal;
  }
  s->linear = SUNLinSol_Dense(s->y, s->matrix, s->context);
  return s->linear ? MS_OK : ms_fail_memory();
}

static ms_status create_arkode(ms_pool *pool, const ms_cell_model *model, double tolerance,
                               ms_integrator_work **work)
{
  solver *s;
  MS_TRY(create_common(pool, model, tolerance, &s));
  *work = (ms_integrator_work *)s;
  void *memory = s->arkode = ARKStepCreate(NULL, rates, 0, s->y, s->context);
  if (!memory || silence(s) || ARKODE(SetUserData)(memory, s) ||
      ARKStepSetTableNum(memory, MS_SDIRK_TABLE, ARKODE_ERK_NONE) ||
      ARKODE(SVtolerances)(memory, tolerance, s->absolute) ||
      ARKODE(SetLinearSolver)(memory, s->linear, s->matrix) || ARKODE(SetJacFn)(memory, jacobian) ||
      ARKODE(SetMaxNumSteps)(memory, MOST_STEPS) || ARKODE(SetMaxErrTestFails)(memory, 20))
    return ms_fail(MS_ERROR_OTHER, "ARKODE could not be set up");
#if RELEASE >= 607
  /* Here a step ends on its last stage, so charge is only conserved if Newton's steps are whole. */
  ARKODE(SetLinearSolutionScaling)(memory, SUNFALSE);
#endif
  return MS_OK;
}

static ms_status create_cvode(ms_pool *pool, const ms_cell_model *model, double tolerance,
                              ms_integrator_work **work)
{
  solver *s;
  MS_TRY(create_common(pool, model, tolerance, &s));
  *work = (ms_integrator_work *)s;
  void *memory = s->cvode = CVodeCreate(CV_BDF, s->context);
  if (!memory || silence(s) || CVodeInit(memory, rates, 0, s->y) || CVodeSetUserData(memory, s) ||
      CVodeSVtolerances(memory, tolerance, s->absolute) ||
      CVodeSetLinearSolver(memory, s->linear, s->matrix) || CVodeSetJacFn(memory, jacobian) ||
      CVodeSetMaxNumSteps(memory, MOST_STEPS) || CVodeSetMaxErrTestFails(memory, 20))
    return ms_fail(MS_ERROR_OTHER, "CVODE could not be set up");
  return MS_OK;
}

static bool run_arkode(solver *s, double duration, double *step, long *taken)
{
  double reached;
  return !ARKStepReInit(s->arkode, NULL, rates, 0, s->y) &&
         !ARKODE(SetInitStep)(s->arkode, fmin(*step, duration)) &&
         !ARKODE(SetStopTime)(s->arkode, duration) &&
         ARKODE(Evolve)(s->arkode, duration, s->y, &reached, ARK_NORMAL) >= 0 &&
         !ARKODE(GetCurrentStep)(s->arkode, step) && !ARKODE(GetNumSteps)(s->arkode, taken);
}

/* A multistep method restarts at order one, so it picks its own first step. */
static bool run_cvode(solver *s, double duration, long *taken)
{
  double reached;
  return !CVodeReInit(s->cvode, 0, s->y) && !CVodeSetStopTime(s->cvode, duration) &&
         CVode(s->cvode, duration, s->y, &reached, CV_NORMAL) >= 0 &&
         !CVodeGetNumSteps(s->cvode, taken);
}

static int advance(ms_integrator_work *work, const ms_cell_range *range, long *step_count)
{
  solver *s = (solver *)work;
  const int n = s->model->code->state_count;
  for (int cell = range->first; cell < range->last; cell++) {
    long taken = 0;
    s->range = range;
    s->cell = cell;
    for (int i = 0; i < n; i++)
      NV_Ith_S(s->y, i) = range->states[i * range->stride + cell];
    if (!(s->arkode ? run_arkode(s, range->duration, &range->steps[cell], &taken)
                    : run_cvode(s, range->duration, &taken)))
      return cell;
    for (int i = 0; i < n; i++)
      range->states[i * range->stride + cell] = NV_Ith_S(s->y, i);
    *step_count += taken;
  }
  return -1;
}

const ms_integrator ms_integrator_arkode = {
    .scheme = {"arkode", "The same SDIRK3 through ARKODE, one cell at a time",
               "Reynolds, Gardner, Woodward and Chinomona 2023, ACM TOMS 49:19"},
    .create = create_arkode,
    .advance = advance};

const ms_integrator ms_integrator_cvode = {
    .scheme = {"cvode", "Variable-order BDF through CVODE, one cell at a time",
               "Hindmarsh et al. 2005, ACM TOMS 31:363"},
    .create = create_cvode,
    .advance = advance};
