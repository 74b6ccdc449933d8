#include "tension/tangent.h"

#include "base/vector.h"

/* The columns of a row of terms. Those of the slow states follow the fast ones'. */
enum { VALUE, BY_STRETCH, BY_RATE, BY_STATES };

ms_status ms_tension_tangent_create(ms_pool *pool, const ms_tension *tension,
                                    ms_tension_state *state, ms_tension_tangent *t)
{
  const ms_model_tension *split = tension->split;
  *t = (ms_tension_tangent){.tension = tension,
                            .state = state,
                            .width = BY_STATES + split->fast_count + split->slow_count};
  MS_NEW(pool, t->terms, (size_t)tension->settings.count * (split->fast_count + 1) * t->width);
  return MS_OK;
}

static double *row_of(const ms_tension_tangent *t, int point, int row)
{
  return t->terms + ((size_t)point * (t->tension->split->fast_count + 1) + row) * t->width;
}

static double by_stretch(const ms_tension_tangent *t, const double *row)
{
  return t->h * row[BY_STRETCH] + row[BY_RATE];
}

/* The update is backward Euler: it gives (I - h J)^-1 times h g, and times the stretch's drive. */
static void solve_point(const ms_tension_tangent *t, int point, const double *g,
                        ms_fast_response *responses)
{
  const int m = t->tension->split->fast_count;
  double c[MS_MAX_FAST_STATES], jacobian[MS_MAX_FAST_STATES * MS_MAX_FAST_STATES];
  for (int i = 0; i < m; i++) {
    c[i] = by_stretch(t, row_of(t, point, i));
    for (int j = 0; j < m; j++)
      jacobian[i * m + j] = row_of(t, point, i)[BY_STATES + j];
  }
  t->tension->settings.update->respond(&(ms_fast_system){.count = m,
                                                         .x = (const double[MS_MAX_FAST_STATES]){0},
                                                         .g = g,
                                                         .c = c,
                                                         .dg_dx = jacobian,
                                                         .dt = t->h},
                                       responses);
}

ms_tension_value ms_tension_tangent_evaluate(const ms_tension_tangent *t, int point, double stretch)
{
  const ms_model_tension *split = t->tension->split;
  const double inputs[MS_INPUT_COUNT] = {[MS_INPUT_STRETCH] = stretch,
                                         [MS_INPUT_STRETCH_RATE] =
                                             (stretch - t->state->stretch[point]) / t->h,
                                         [MS_INPUT_PHASE] = t->state->points.phase[point]};
  const double reference = ms_tension_reference(t->tension, point);
  ms_fast_response *responses = ms_tension_responses(t->tension, point);
  double y[MS_MAX_TENSION_STATES], *own = row_of(t, point, split->fast_count);
  ms_tension_gather(t->tension, t->state, point, y);
  split->tangent(ms_tension_constants(t->tension, point), inputs, y, row_of(t, point, 0));
  for (int j = 0; j < t->width; j++)
    own[j] *= reference;
  solve_point(t, point, (const double[MS_MAX_FAST_STATES]){0}, responses);
  double slope = own[BY_STRETCH];
  for (int i = 0; i < split->fast_count; i++) {
    responses[i].held = y[split->fast[i]];
    slope += own[BY_STATES + i] * responses[i].slope;
  }
  t->state->points.stretch[point] = stretch;
  t->state->points.stretch_rate[point] = inputs[MS_INPUT_STRETCH_RATE];
  return (ms_tension_value){own[VALUE], slope};
}

void ms_tension_tangent_residual(const ms_tension_tangent *t, const double *bases, double *residual)
{
  const ms_model_tension *split = t->tension->split;
  const int count = t->tension->settings.count;
  for (int i = 0; i < split->fast_count; i++) {
    const size_t row = split->fast[i] * t->state->points.stride;
    for (int point = 0; point < count; point++)
      residual[(size_t)i * count + point] = t->state->points.states[row + point] -
                                            bases[row + point] - t->h * row_of(t, point, i)[VALUE];
  }
}

/* The product of a row's derivatives by the fast or the slow states with their changes. */
static double product(const ms_tension_tangent *t, int point, int row, bool is_slow,
                      const double *changes)
{
  const ms_model_tension *split = t->tension->split;
  const double *slopes = row_of(t, point, row) + BY_STATES + (is_slow ? split->fast_count : 0);
  double sum = 0;
  for (int j = 0; j < (is_slow ? split->slow_count : split->fast_count); j++)
    sum += slopes[j] * changes[(size_t)j * t->tension->settings.count + point];
  return sum;
}

static double change_of(const ms_tension_tangent *t, int point, int row, const double *fast,
                        const double *slow)
{
  return product(t, point, row, false, fast) + product(t, point, row, true, slow);
}

void ms_tension_tangent_apply(const ms_tension_tangent *t, const double *fast, const double *slow,
                              const double *stretch, double *residual, double *tension)
{
  const int m = t->tension->split->fast_count, count = t->tension->settings.count;
#pragma omp parallel for if (count > MS_THREADED_LENGTH)
  for (int point = 0; point < count; point++) {
    tension[point] = change_of(t, point, m, fast, slow);
    for (int i = 0; i < m; i++) {
      const size_t own = (size_t)i * count + point;
      residual[own] = fast[own] - t->h * change_of(t, point, i, fast, slow) -
                      by_stretch(t, row_of(t, point, i)) * stretch[point];
      tension[point] -= row_of(t, point, m)[BY_STATES + i] *
                        ms_tension_responses(t->tension, point)[i].slope * stretch[point];
    }
  }
}

void ms_tension_tangent_solve(const ms_tension_tangent *t, const double *slow, double *fast,
                              double *tension)
{
  const int m = t->tension->split->fast_count, count = t->tension->settings.count;
#pragma omp parallel for if (count > MS_THREADED_LENGTH)
  for (int point = 0; point < count; point++) {
    double g[MS_MAX_FAST_STATES];
    ms_fast_response solved[MS_MAX_FAST_STATES];
    for (int i = 0; i < m; i++)
      g[i] = fast[(size_t)i * count + point] / t->h + product(t, point, i, true, slow);
    solve_point(t, point, g, solved);
    for (int i = 0; i < m; i++)
      fast[(size_t)i * count + point] = solved[i].held;
    tension[point] = change_of(t, point, m, fast, slow);
  }
}

void ms_tension_tangent_respond(const ms_tension_tangent *t, const double *stretch, double *fast)
{
  const int count = t->tension->settings.count;
  for (int i = 0; i < t->tension->split->fast_count; i++)
    for (int point = 0; point < count; point++)
      fast[(size_t)i * count + point] +=
          ms_tension_responses(t->tension, point)[i].slope * stretch[point];
}
