/* Who solves the linear systems, and with which preconditioners. */
#include "linalg/algebraic.h"
#include "setup/conduction.h"
#include "setup/mechanics.h"

static const char *const sections[] = {"tissue", "mechanics"};

/* The first key that only PETSc can honour, or NULL. */
static const char *key_for_petsc(const ms_case *settings)
{
  ms_family *const families[] = {ms_conduction_preconditioners, ms_mechanics_preconditioners};
  for (int s = 0; s < MS_COUNT(sections); s++) {
    const ms_case_entry *name =
        ms_case_given(settings, ms_key_in(sections[s], "preconditioner", "").text);
    const ms_case_entry *options =
        ms_case_given(settings, ms_key_in(sections[s], "petsc_options", "").text);
    const int index = name ? ms_family_index(families[s], name->text) : -1;
    if (index >= 0 && !((const ms_preconditioner *)families[s](index))->is_native)
      return name->key;
    if (options)
      return options->key;
  }
  return NULL;
}

ms_status ms_setup_backend(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  const bool is_native = ms_case_is(settings, "solver.backend", "native");
  const char *key =
      ms_case_is(settings, "solver.backend", "petsc") ? "solver.backend" : key_for_petsc(settings);
  if (key && is_native)
    return ms_case_fail(settings, key,
                        "this is PETSc's, and solver.backend is native; set that to petsc or auto");
  if (key && !ms_petsc_version())
    return ms_case_fail(settings, key,
                        "this needs PETSc, which this build lacks; on Debian, install "
                        "libpetsc-real-dev and libmetis-dev, and build again");
  simulation->is_on_petsc = key || simulation->problem.ranks;
  return MS_OK;
}

static ms_petsc_settings read_options(const ms_simulation *simulation, const char *section)
{
  return (ms_petsc_settings){
      .section = section,
      .observer = simulation->observer,
      .options = ms_case_text(simulation->settings, ms_key_in(section, "petsc_options", "").text)};
}

ms_status ms_setup_conduction_solver(const ms_simulation *simulation,
                                     ms_conduction_settings *conduction)
{
  ms_case *settings = simulation->settings;
  const ms_preconditioner *kind =
      (const ms_preconditioner *)ms_case_scheme(settings, "tissue.preconditioner");
  if (kind && kind->form == MS_PETSC_FIELDS && conduction->model != &ms_tissue_bidomain)
    return ms_case_fail(settings, "tissue.preconditioner",
                        "each solve here has one field; use a bidomain with coupled potentials, or "
                        "another preconditioner");
  conduction->is_on_petsc = simulation->is_on_petsc;
  conduction->petsc = read_options(simulation, "tissue");
  /* Options would otherwise go unread wherever Jacobi is enough. */
  conduction->preconditioner =
      !kind && conduction->petsc.options ? &ms_preconditioner_geometric : kind;
  if (!ms_preconditioner_is_petscs(kind) &&
      (simulation->is_on_petsc || ms_algebraic_is_available()))
    conduction->largest_direct = ms_case_integer(settings, "tissue.largest_direct");
  return MS_OK;
}

ms_status ms_setup_mechanics_solver(const ms_simulation *simulation, ms_newton_settings *newton)
{
  const ms_tangent_preconditioner *kind = (const ms_tangent_preconditioner *)ms_case_scheme(
      simulation->settings, "mechanics.preconditioner");
  newton->preconditioner = kind;
  newton->petsc = read_options(simulation, "mechanics");
  newton->petsc.kind = simulation->is_on_petsc ? &kind->base : NULL;
  if (kind->method == &ms_tangent_cycle && !simulation->is_on_petsc && !ms_algebraic_is_available())
    return ms_case_fail(simulation->settings, "mechanics.preconditioner",
                        "multigrid needs hypre, which this build lacks; on Debian, install "
                        "libhypre-dev and build again");
  return MS_OK;
}
