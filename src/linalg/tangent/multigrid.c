/* A block triangular preconditioner for a saddle, whose cost is linear in its size: a diagonal for
 * the pressures' Schur complement, then a V-cycle on algebraic levels of K's symmetric part, or one
 * of PETSc's preconditioners for that. */
#include "linalg/multigrid.h"
#include "base/vector.h"
#include "linalg/tangent/tangent.h"

/* The coarsest level is large, since bending and rotation are poorly interpolated below it. */
enum { SMOOTHER_DEGREE = 2, COARSEST_NODES = 2000 };

typedef struct {
  const ms_saddle *saddle;
  ms_matrix matrix; /* K's symmetric part */
  double *schur, *forces;
  ms_multigrid *multigrid;
} saddle_cycle;

static ms_status create(ms_pool *pool, const ms_tangent_preconditioner *kind,
                        const ms_saddle *saddle, ms_petsc_settings petsc, void **self)
{
  (void)kind;
  saddle_cycle *cycle;
  MS_NEW(pool, cycle, 1);
  *self = cycle;
  cycle->saddle = saddle;
  petsc.is_symmetric = true;
  MS_NEW(pool, cycle->schur, saddle->count);
  MS_NEW(pool, cycle->forces, 3 * (size_t)saddle->matrix.rows);
  MS_TRY(ms_matrix_like(pool, &saddle->matrix, 3, &cycle->matrix));
  return ms_multigrid_create(pool,
                             &(ms_multigrid_settings){.level_count = 1,
                                                      .operators = &cycle->matrix,
                                                      .smoother_degree = SMOOTHER_DEGREE,
                                                      .floating_component = -1,
                                                      .largest_direct = COARSEST_NODES,
                                                      .petsc = petsc},
                             &cycle->multigrid);
}

static ms_status resume(void *self, int level)
{
  (void)level;
  return ms_multigrid_update(((saddle_cycle *)self)->multigrid);
}

static ms_status update(void *self, int level, double *shift)
{
  saddle_cycle *cycle = self;
  const ms_saddle *saddle = cycle->saddle;
  ms_matrix_symmetric_part(&saddle->matrix, &cycle->matrix);
  for (int row = 0; row < saddle->matrix.rows; row++) {
    const int diagonal = ms_matrix_find(&saddle->matrix, row, row);
    for (int i = 0; i < 3; i++)
      ms_matrix_block(&cycle->matrix, diagonal)[4 * i] += shift[3 * row + i];
    if (row < saddle->count)
      cycle->schur[row] = saddle->compliance[diagonal] - ms_saddle_schur_scale(saddle, row);
  }
  ms_halo_sum(saddle->further_halo, 1, cycle->schur);
  return resume(cycle, level);
}

static ms_status remember(void *self, ms_state_table *table)
{
  saddle_cycle *cycle = self;
  MS_TRY(ms_state_remember(table, "tangent.symmetric", cycle->matrix.values,
                           ms_matrix_value_count(&cycle->matrix) * sizeof(double)));
  return ms_state_remember(table, "tangent.schur", cycle->schur,
                           (size_t)cycle->saddle->count * sizeof(double));
}

/* p = S^-1 r_p, and then u = K^-1 (r_u - B^T p). */
static void apply(void *self, const double *r, double *z)
{
  saddle_cycle *cycle = self;
  const ms_saddle *saddle = cycle->saddle;
  const ms_matrix *matrix = &saddle->matrix;
  const size_t width = 3 * (size_t)matrix->rows;
  ms_vec3 *forces = (ms_vec3 *)cycle->forces;
  ms_vector_copy(width, r, cycle->forces);
  ms_halo_zero_copies(matrix->halo, 3, cycle->forces);
  for (int row = 0; row < saddle->count; row++) {
    z[width + row] = r[width + row] / cycle->schur[row];
    for (int n = matrix->start[row]; n < matrix->start[row + 1]; n++)
      forces[matrix->column[n]] =
          ms_vec3_add(forces[matrix->column[n]], -z[width + row], saddle->coupling[n]);
  }
  ms_halo_exchange(matrix->halo, 3, cycle->forces);
  ms_multigrid_cycle(cycle->multigrid, cycle->forces, z);
}

static ms_status take_error(void *self)
{
  return ms_multigrid_take_error(((saddle_cycle *)self)->multigrid);
}

static ms_solver_cost cost(const void *self)
{
  (void)self;
  return (ms_solver_cost){.setup_in_solves = 40};
}

const ms_tangent_method ms_tangent_cycle = {create, update,   apply, take_error,
                                            cost,   remember, resume};

/* Algebraic levels take a few times the matrix above them, while they are being chosen. */
const ms_tangent_preconditioner ms_tangent_multigrid = {
    {{"multigrid",
      "Our V-cycle on hypre's levels, or on PETSc gamg. Its cost grows in step with the mesh, "
      "but it needs a positive stiffness",
      ms_boomeramg_paper},
     .options = {{"", ms_gamg_options}},
     .is_native = true,
     .copies = 3},
    MS_TANGENT_CYCLE,
    .matrix_memory = 2};
