/* What a run will need: what the set-up holds, and what the solvers will add. */
#include "setup/simulation.h"

/* PETSc's matrix has a value and an index for each entry. Its factors are in double precision, and
 * those of the mechanics have two sides. */
static double petsc_bytes(const ms_preconditioner *kind, const ms_matrix *matrix, int block,
                          int order)
{
  const double copy = 12.0 * block * block * matrix->start[matrix->rows],
               all = block * ms_halo_total(matrix->halo, matrix->rows);
  if (kind->copies > 0)
    return kind->copies * copy;
  if (kind->form == MS_PETSC_SUBDOMAINS)
    return 3 * copy + 2 * order * ms_factor_bytes((double)block * matrix->rows);
  const int sides = block == 3 ? 2 : 1, ranks = ms_ranks_count(ms_halo_ranks(matrix->halo));
  const double share = 2 * copy + sides * order * ms_factor_bytes(all) / ranks;
  return kind->form == MS_PETSC_REDUNDANT ? ranks * share : share;
}

static double mechanics_bytes(const ms_mech *mech)
{
  const ms_tangent_preconditioner *kind = mech->newton.preconditioner;
  const ms_matrix *matrix = &mech->equations.stiffness.matrix;
  const int order = mech->equations.model.mesh->element->order;
  if (mech->newton.petsc.kind)
    return petsc_bytes(&kind->base, matrix, 3, order);
  return kind->matrix_memory * (double)(ms_matrix_value_count(matrix) * sizeof(double)) +
         kind->factor_memory * order * ms_factor_bytes((double)mech->equations.size);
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
  if (largest == 0 || all <= largest)
    return ms_factor_bytes(block * all) / 2;
  const double node_bytes = conduction->settings.is_on_petsc ? 5000 : 1000; /* algebraic levels' */
  return node_bytes * coarsest + ms_factor_bytes((double)block * largest);
}

static double own_bytes(const ms_simulation *simulation)
{
  const double idle_bytes = ms_petsc_version() ? 35e6 : 20e6; /* of the program and its libraries */
  const double program_bytes = simulation->is_on_petsc ? 60e6 : idle_bytes;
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
