/* A saddle's factors as its preconditioner, on either back end. */
#include <math.h>

#include "linalg/tangent/tangent.h"

/* The pressures' diagonal is shifted by this part of their Schur complement's, so that they can be
 * pivots in any order: the matrix becomes quasi-definite. The shift must stand clear of rounding.
 */
static const double single_regularisation = 1e-3, double_regularisation = 1e-7;

typedef struct {
  const ms_tangent_preconditioner *kind;
  const ms_saddle *saddle;
  ms_matrix whole, symmetric; /* the saddle as one matrix; its symmetric part, if that is needed */
  ms_direct *direct;
  ms_petsc *petsc; /* in place of the direct solver */
} factors;

static ms_status create(ms_pool *pool, const ms_tangent_preconditioner *kind,
                        const ms_saddle *saddle, ms_petsc_settings petsc, void **self)
{
  factors *f;
  MS_NEW(pool, f, 1);
  *f = (factors){.kind = kind, .saddle = saddle, .whole = saddle->matrix};
  *self = f;
  if (saddle->count)
    MS_TRY(ms_saddle_create_flat(pool, saddle, &f->whole));
  if (kind->needs_symmetry)
    MS_TRY(ms_matrix_like(pool, &f->whole, f->whole.block, &f->symmetric));
  const ms_matrix *matrix = kind->needs_symmetry ? &f->symmetric : &f->whole;
  if (!petsc.kind)
    return ms_direct_create(pool, kind->factorisations[0], matrix, &f->direct);
  petsc.positions = NULL;
  petsc.is_symmetric = kind->needs_symmetry;
  return ms_petsc_create(pool, &petsc, matrix, &f->petsc);
}

static ms_status update(void *self, int level, double *shift)
{
  factors *f = self;
  const ms_saddle *saddle = f->saddle;
  const ms_factorisation *method = f->kind->factorisations[level];
  const double regularisation =
      f->direct && method->is_single_precision ? single_regularisation : double_regularisation;
  for (int row = 0; row < saddle->count; row++)
    shift[3 * saddle->matrix.rows + row] = -regularisation * ms_saddle_schur_scale(saddle, row);
  if (saddle->count)
    ms_saddle_flatten(saddle, &f->whole);
  if (f->kind->needs_symmetry)
    ms_matrix_symmetric_part(&f->whole, &f->symmetric);
  if (f->petsc)
    return ms_petsc_update(f->petsc, shift);
  ms_direct_set_method(f->direct, method, saddle->count > 0);
  return ms_direct_factor(f->direct, shift);
}

static void apply(void *self, const double *r, double *z)
{
  factors *f = self;
  if (f->petsc)
    ms_petsc_apply(f->petsc, r, z);
  else
    ms_direct_solve(f->direct, r, z);
}

static ms_status take_error(void *self)
{
  return ms_petsc_take_error(((factors *)self)->petsc);
}

/* On PETSc it is a guess from how factors fill in, which every rank makes alike. */
static ms_solver_cost cost(const void *self)
{
  const factors *f = self;
  if (f->direct)
    return ms_direct_cost(f->direct);
  const double unknowns = ms_halo_total(f->saddle->halo, (int)ms_saddle_size(f->saddle));
  return (ms_solver_cost){.setup_in_solves = 10 + cbrt(unknowns * unknowns) / 50};
}

static ms_status remember(void *self, ms_state_table *table)
{
  return ms_direct_remember(((factors *)self)->direct, table, "tangent.factored");
}

static ms_status resume(void *self, int level)
{
  factors *f = self;
  ms_direct_set_method(f->direct, f->kind->factorisations[level], f->saddle->count > 0);
  return ms_direct_factor_again(f->direct);
}

const ms_tangent_method ms_tangent_factors = {create, update,   apply, take_error,
                                              cost,   remember, resume};
