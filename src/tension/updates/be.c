/* Backward Euler for the coupled fast states, with frozen rates and the mean stretch rate. */
#include "tension/update.h"

/* A library's LU costs more in its calls than so small a system does. Kinetic equations make the
 * diagonal dominant, so there are no pivots to choose. */
static void respond(const ms_fast_system *system, ms_fast_response *responses)
{
  const int m = system->count;
  double rows[MS_MAX_FAST_STATES][MS_MAX_FAST_STATES + 2]; /* I - dt A, and two right sides */
  for (int i = 0; i < m; i++) {
    for (int j = 0; j < m; j++)
      rows[i][j] = (i == j) - system->dt * system->dg_dx[i * m + j];
    rows[i][m] = system->dt * system->g[i];
    rows[i][m + 1] = system->c[i];
  }
  for (int k = 0; k < m; k++)
    for (int i = 0; i < m; i++)
      if (i != k && rows[i][k] != 0)
        for (int j = m + 1; j > k; j--)
          rows[i][j] -= rows[i][k] / rows[k][k] * rows[k][j];
  for (int i = 0; i < m; i++)
    responses[i] =
        (ms_fast_response){system->x[i] + rows[i][m] / rows[i][i], rows[i][m + 1] / rows[i][i]};
}

const ms_tension_update ms_update_be = {
    .scheme = {"be", "Backward Euler: first order, stable at long steps",
               "Colli Franzone et al. 2018, section 3.1.2"},
    .order = 1,
    .path = MS_PATH_LAST_RATE,
    .respond = respond};
