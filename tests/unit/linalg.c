/* Each solver is given the product of a matrix and a known vector, and must return that vector. */
#include "base/machine.h"
#include "base/vector.h"
#include "linalg/bordered.h"
#include "linalg/direct.h"
#include "linalg/galerkin.h"
#include "linalg/krylov.h"
#include "mesh/assemble.h"
#include "shapes.h"

/* Random, with a dominant diagonal whose sign alternates, so that it is indefinite. */
static ms_matrix random_matrix(ms_pool *pool, ms_vec3 size, int block, double asymmetry)
{
  const ms_mesh mesh = make_slab(pool, size, 1, &ms_hexahedron, 0);
  ms_matrix pattern, a;
  OK(ms_mesh_matrix(pool, &mesh, &pattern));
  OK(ms_matrix_like(pool, &pattern, block, &a));
  for (int row = 0; row < a.rows; row++) {
    for (int n = a.start[row]; n < a.start[row + 1] && a.column[n] <= row; n++) {
      double *own = ms_matrix_block(&a, n),
             *mirror = ms_matrix_block(&a, ms_matrix_find(&a, a.column[n], row));
      for (int k = 0; k < block * block; k++) {
        own[k] = noise();
        mirror[k % block * block + k / block] = own[k] + asymmetry * noise();
      }
      for (int i = 0; a.column[n] == row && i < block; i++)
        own[i * (block + 1)] = row % 2 ? 20 * block : -20 * block;
    }
  }
  return a;
}

static double *random_values(ms_pool *pool, size_t count)
{
  double *x = ARRAY(pool, double, count);
  for (size_t i = 0; i < count; i++)
    x[i] = noise();
  return x;
}

static double *solve_for(ms_pool *pool, const ms_matrix *a, const ms_factorisation *method,
                         const double *x)
{
  const size_t n = (size_t)a->rows * a->block;
  double *b = ARRAY(pool, double, n), *found = ARRAY(pool, double, n);
  ms_direct *solver;
  ms_matrix_apply(a, x, b);
  OK(ms_direct_create(pool, method, a, &solver));
  OK(ms_direct_factor(solver, NULL));
  ms_direct_solve(solver, b, found);
  return found;
}

TEST(factors_reach_their_precision_with_the_same_bits_on_any_threads)
{
  const ms_vec3 sizes[] = {{{1, 1, 1}}, {{60, 1, 1}}, {{16, 15, 14}}};
  const struct {
    const ms_factorisation *method;
    double asymmetry, tolerance;
    int sizes; /* the largest is where our own factors take threads */
  } kinds[] = {{&ms_factorisation_supernodal_ldl, 0, 1e-5, 3},
               {&ms_factorisation_supernodal_ldu, 1, 1e-5, 3},
               {&ms_factorisation_umfpack, 1, 1e-13, 2},
               {&ms_factorisation_cholmod, 0, 1e-13, 2}};
  for (int k = 0; k < MS_COUNT(kinds); k++) {
    for (int s = 0; s < kinds[k].sizes; s++) {
      MS_SCRATCH(pool);
      const ms_matrix a = random_matrix(&pool, sizes[s], 3, kinds[k].asymmetry);
      const double *x = random_values(&pool, 3 * (size_t)a.rows);
      ms_machine_use_threads(3);
      const double *threaded = solve_for(&pool, &a, kinds[k].method, x);
      ms_machine_use_threads(1);
      const double *found = solve_for(&pool, &a, kinds[k].method, x);
      for (int i = 0; i < 3 * a.rows; i++) {
        NEAR(found[i], x[i], kinds[k].tolerance);
        NEAR(threaded[i], found[i], 0);
      }
    }
  }
}

/* A resumed run has only the last matrix, so the earlier ones must leave no trace. */
TEST(cholmod_goes_between_definite_and_indefinite_matrices_without_memory)
{
  MS_SCRATCH(pool);
  const ms_matrix a = random_matrix(&pool, (ms_vec3){{6, 5, 4}}, 3, 0);
  const size_t n = 3 * (size_t)a.rows;
  const double *x = random_values(&pool, n);
  double *b = ARRAY(&pool, double, n), *found = ARRAY(&pool, double, n);
  ms_direct *solver, *strict;
  OK(ms_direct_create(&pool, &ms_factorisation_cholmod, &a, &solver));
  OK(ms_direct_create(&pool, &ms_factorisation_cholesky, &a, &strict));
  for (int turn = 0; turn < 4; turn++) {
    const bool is_definite = turn % 2 == 0;
    for (int row = 0; row < a.rows; row += 2) /* those of a negative diagonal */
      for (int i = 0; i < 3; i++)
        ms_matrix_block(&a, ms_matrix_find(&a, row, row))[4 * i] *= -1;
    if (is_definite)
      OK(ms_direct_factor(strict, NULL));
    else
      FAILS(ms_direct_factor(strict, NULL), "positive definite");
    ms_matrix_apply(&a, x, b);
    OK(ms_direct_factor(solver, NULL));
    ms_direct_solve(solver, b, found);
    const double *afresh = solve_for(&pool, &a, &ms_factorisation_cholmod, x);
    for (size_t i = 0; i < n; i++) {
      NEAR(found[i], x[i], 1e-13);
      NEAR(found[i], afresh[i], 0);
    }
  }
}

TEST(a_zero_pivot_is_an_error)
{
  MS_SCRATCH(pool);
  const ms_matrix a = random_matrix(&pool, (ms_vec3){{4, 4, 4}}, 1, 0);
  ms_direct *solver;
  ms_vector_fill(ms_matrix_value_count(&a), 0, a.values);
  OK(ms_direct_create(&pool, &ms_factorisation_supernodal_ldu, &a, &solver));
  FAILS(ms_direct_factor(solver, NULL), "pivot");
  ms_direct_set_method(solver, &ms_factorisation_cholmod, false);
  FAILS(ms_direct_factor(solver, NULL), "pivot");
  ms_direct_set_method(solver, &ms_factorisation_umfpack, false);
  FAILS(ms_direct_factor(solver, NULL), "singular");
}

/* Solves a saddle with one border, and holds the solution to the vector that made the right side.
 */
static ms_status solve_bordered(const ms_tangent_preconditioner *kind, double asymmetry)
{
  MS_SCRATCH(pool);
  ms_matrix a = random_matrix(&pool, (ms_vec3){{5, 4, 4}}, 3, asymmetry);
  ms_saddle saddle;
  OK(ms_saddle_create(&pool, &a, 30, &saddle));
  saddle.matrix = a;
  for (int n = 0; n < a.start[saddle.count]; n++)
    saddle.coupling[n] = (ms_vec3){{noise(), noise(), noise()}};
  const size_t size = ms_saddle_size(&saddle) + 1;
  const ms_bordered_matrix system = {.core = &saddle,
                                     .count = 1,
                                     .columns = {random_values(&pool, size)},
                                     .rows = {random_values(&pool, size)},
                                     .diagonal = {1}};
  double *x = random_values(&pool, size), *b = ARRAY(&pool, double, size),
         *found = ARRAY(&pool, double, size);
  ms_bordered *solver;
  ms_bordered_apply(&system, x, b);
  OK(ms_bordered_create(&pool, &system, kind, &(ms_petsc_settings){0}, &solver));
  MS_TRY(ms_bordered_solve(solver, 1e-12, b, found, &(ms_bordered_counts){0}));
  for (size_t i = 0; i < size; i++)
    NEAR(found[i], x[i], 1e-7);
  return MS_OK;
}

TEST(only_cholmod_fails_on_a_tangent_that_is_far_from_symmetric_and_it_says_so)
{
  const ms_tangent_preconditioner *const kinds[] = {&ms_tangent_direct, &ms_tangent_umfpack,
                                                    &ms_tangent_cholmod};
  for (int k = 0; k < MS_COUNT(kinds); k++)
    OK(solve_bordered(kinds[k], 1));
  OK(solve_bordered(&ms_tangent_direct, 100));
  OK(solve_bordered(&ms_tangent_umfpack, 100));
  FAILS(solve_bordered(&ms_tangent_cholmod, 100), "too far from symmetric for CHOLMOD");
}

TEST(a_galerkin_product_acts_as_its_three_factors)
{
  for (int block = 1; block <= 3; block++) {
    MS_SCRATCH(pool);
    const ms_matrix a = random_matrix(&pool, (ms_vec3){{6, 5, 4}}, block, 1);
    const int count = 40;
    ms_matrix_entry *entries = ARRAY(&pool, ms_matrix_entry, 2 * a.rows);
    for (int i = 0; i < 2 * a.rows; i++)
      entries[i] = (ms_matrix_entry){i / 2, (i / 11 + i % 2) % count, noise()};
    ms_matrix p, r, coarse;
    OK(ms_matrix_of_entries(&pool, a.rows, count, 2 * a.rows, entries, &p));
    OK(ms_matrix_transpose(&pool, &p, &r));
    OK(ms_galerkin_pattern(&pool, &r, &a, &p, &coarse));
    OK(ms_galerkin_values(&r, &a, &p, &coarse));
    double *x = random_values(&pool, (size_t)count * block),
           *fine = ARRAY(&pool, double, 3 * a.rows), *image = ARRAY(&pool, double, 3 * a.rows),
           expected[120], found[120];
    ms_matrix_apply_each(&p, block, x, fine);
    ms_matrix_apply(&a, fine, image);
    ms_matrix_apply_each(&r, block, image, expected);
    ms_matrix_apply(&coarse, x, found);
    for (int i = 0; i < count * block; i++)
      NEAR(found[i], expected[i], 1e-11);
  }
}

enum { LENGTH = 500 };

static void apply_diagonal(void *context, const double *x, double *y)
{
  (void)context;
  for (int i = 0; i < LENGTH; i++)
    y[i] = (1 + i) * x[i];
}

static void leave_alone(void *context, const double *r, double *z)
{
  (void)context;
  ms_vector_copy(LENGTH, r, z);
}

TEST(gmres_restarts)
{
  MS_SCRATCH(pool);
  double *x = random_values(&pool, LENGTH), b[LENGTH], found[LENGTH];
  const ms_operator system = {.apply = apply_diagonal, .precondition = leave_alone};
  ms_gmres *gmres;
  OK(ms_gmres_create(&pool, LENGTH, &gmres));
  apply_diagonal(NULL, x, b);
  ms_krylov_goal goal = {.reduction = 1e-12, .iterations = 50};
  const ms_krylov_result cut = ms_gmres_solve(gmres, &system, goal, b, found);
  assert_true(!cut.converged && cut.iterations == 50);
  goal.iterations = 1000;
  assert_true(ms_gmres_solve(gmres, &system, goal, b, found).converged);
  for (int i = 0; i < LENGTH; i++)
    NEAR(found[i], x[i], 1e-8);
}

/* With ten distinct eigenvalues, both methods see the whole spectrum in ten iterations. */
static void apply_ten_values(void *context, const double *x, double *y)
{
  (void)context;
  for (int i = 0; i < LENGTH; i++)
    y[i] = (3 + 4 * (i % 10)) * x[i];
}

TEST(condition_estimates_find_a_known_spectrum)
{
  MS_SCRATCH(pool);
  double *b = random_values(&pool, LENGTH), x[LENGTH] = {0};
  const ms_operator system = {.apply = apply_ten_values, .precondition = leave_alone};
  ms_conditioning seen[2] = {0};
  ms_krylov_goal goal = {.reduction = 1e-9, .iterations = 50, .conditioning = &seen[0]};
  ms_gmres *gmres;
  ms_cg *cg;
  OK(ms_gmres_create(&pool, LENGTH, &gmres));
  OK(ms_cg_create(&pool, LENGTH, &cg));
  ms_gmres_solve(gmres, &system, goal, b, x);
  goal.conditioning = &seen[1];
  ms_cg_solve(cg, &system, goal, b, x);
  for (int method = 0; method < 2; method++)
    NEAR(seen[method].estimate, 39.0 / 3, 1e-6);
}

RUN_TESTS(T(condition_estimates_find_a_known_spectrum),
          T(factors_reach_their_precision_with_the_same_bits_on_any_threads),
          T(cholmod_goes_between_definite_and_indefinite_matrices_without_memory),
          T(only_cholmod_fails_on_a_tangent_that_is_far_from_symmetric_and_it_says_so),
          T(a_zero_pivot_is_an_error), T(a_galerkin_product_acts_as_its_three_factors),
          T(gmres_restarts))
