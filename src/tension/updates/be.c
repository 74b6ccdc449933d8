/* Backward Euler for the coupled fast states, with their rates frozen, at the step's mean stretch
 * rate. */
#include <gsl/gsl_linalg.h>

#include "tension/update.h"

static void respond(const ms_fast_system *system, ms_fast_response *responses)
{
  const size_t m = (size_t)system->count;
  double entries[MS_MAX_FAST_STATES * MS_MAX_FAST_STATES], sides[2][MS_MAX_FAST_STATES];
  size_t order[MS_MAX_FAST_STATES];
  int sign;
  if (m == 0)
    return;
  for (size_t i = 0; i < m * m; i++)
    entries[i] = (i / m == i % m) - system->dt * system->dg_dx[i];
  for (size_t i = 0; i < m; i++) {
    sides[0][i] = system->dt * system->g[i];
    sides[1][i] = system->c[i];
  }
  gsl_matrix_view matrix = gsl_matrix_view_array(entries, m, m);
  gsl_permutation pivots = {m, order};
  gsl_linalg_LU_decomp(&matrix.matrix, &pivots, &sign);
  for (int k = 0; k < 2; k++) {
    gsl_vector_view side = gsl_vector_view_array(sides[k], m);
    gsl_linalg_LU_svx(&matrix.matrix, &pivots, &side.vector);
  }
  for (size_t i = 0; i < m; i++)
    responses[i] = (ms_fast_response){system->x[i] + sides[0][i], sides[1][i]};
}

const ms_tension_update ms_update_be = {
    .scheme = {"be", "Backward Euler: first order, stable at long steps",
               "Colli Franzone et al. 2018, section 3.1.2"},
    .order = 1,
    .path = MS_PATH_LAST_RATE,
    .respond = respond};
