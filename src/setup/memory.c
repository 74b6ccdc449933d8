/* What a run will need: what the set-up holds, and what the solvers will add. */
#include "setup/simulation.h"

/* PETSc's matrix has a value and an index for each entry. Ranks share its factors, which are in
 * double precision. */
static double petsc_bytes(const ms_preconditioner *kind, const ms_matrix *matrix, int block,
                          int order)
{
  const double copy = 12.0 * block * block * matrix->start[matrix->rows],
               all = block * ms_halo_total(matrix->halo, matrix->rows);
  return kind->copies > 0 ? kind->copies * copy
         : kind->form == MS_PETSC_SUBDOMAINS
             ? 3 * copy + 2 * order * ms_factor_bytes((double)block * matrix->rows)
             : 2 * copy + (block == 3 ? 2 : 1) * order * ms_factor_bytes(all) /
                              ms_ranks_count(ms_halo_ranks(matrix->halo));
}

/* Algebraic levels take a few times the matrix above them, while they are being chosen. The native
 * factors are in single precision, and of one side only while that serves. */
static double mechanics_bytes(const ms_mech *mech)
{
  const ms_mech_equations *equations = &mech->equations;
  if (mech->newton.petsc.kind)
    return petsc_bytes(mech->newton.petsc.kind, &equations->stiffness.matrix, 3,
                       equations->model.mesh->element->order);
  return mech->newton.uses_multigrid
             ? 16.0 * (double)ms_matrix_value_count(&equations->stiffness.matrix)
             : equations->model.mesh->element->order * ms_factor_bytes((double)equations->size) / 3;
}

static double conduction_bytes(const ms_conduction *conduction)
{
  const int coarsest = conduction->domain->meshes[0].node_count,
            largest = conduction->settings.largest_direct;
  const ms_preconditioner *kind = conduction->settings.preconditioner;
  const int block = conduction->settings.model == &ms_tissue_bidomain ? 2 : 1;
  if (ms_preconditioner_is_petscs(kind))
    return petsc_bytes(kind, &conduction->rest.mass, block, 1);
  if (conduction->modes || !conduction->settings.model->has_extracellular)
    return 0;
  const double all = ms_mesh_total_nodes(&conduction->domain->meshes[0]);
  return largest > 0 && all > largest
             ? (conduction->settings.is_on_petsc ? 5000.0 : 1000.0) * coarsest +
                   ms_factor_bytes((double)block * largest)
             : ms_factor_bytes(block * all) / 2;
}

static double own_bytes(const ms_simulation *simulation)
{
  const double program_bytes = simulation->is_on_petsc ? 60e6 : ms_petsc_version() ? 35e6 : 20e6;
  const ms_problem *problem = &simulation->problem;
  return program_bytes + (double)simulation->pool->bytes +
         (problem->mech ? mechanics_bytes(problem->mech) : 0) +
         (problem->conduction ? conduction_bytes(problem->conduction) : 0);
}

ms_status ms_simulation_weigh(ms_simulation *simulation, ms_status status)
{
  ms_ranks *ranks = simulation->problem.ranks;
  if (status && ms_error_cause_of(status) != MS_CAUSE_MEMORY)
    return status;
  const bool is_shared = ms_ranks_count(ranks) > 1, ran_out = status != MS_OK;
  const double room = ms_machine_memory_share(ranks ? ranks->sharers : 1),
               own = ran_out ? room : own_bytes(simulation);
  const char *source = simulation->settings->source;
  ms_error_free(status);
  if (ran_out && is_shared)
    return ms_fail(MS_ERROR_INPUT,
                   "%s: a rank ran out of memory; use more machines, or a coarser mesh", source);
  if (ran_out)
    return ms_fail(MS_ERROR_INPUT,
                   "%s: the set-up ran out of memory, of which there are %.3g GB; use a coarser "
                   "mesh, or refine it less",
                   source, room / 1e9);
  if (own >= room)
    return ms_fail(
        MS_ERROR_INPUT,
        "%s: this needs about %.3g GB of memory%s, and there are %.3g; use a coarser mesh, "
        "or refine it less",
        source, own / 1e9, is_shared ? " on one rank" : "", room / 1e9);
  /* Reading a mesh may have taken more than the run will. */
  simulation->bytes.total = ms_ranks_sum(ranks, fmax(own, ms_machine_peak_bytes()));
  simulation->bytes.largest = ms_ranks_greatest(ranks, fmax(own, ms_machine_peak_bytes()));
  return MS_OK;
}
