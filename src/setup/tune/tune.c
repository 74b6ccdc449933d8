/* A search on the conductivity of the two spaces in series. In the continuum the velocity goes with
 * its square root (Costa et al. 2013, Proc IEEE EMBC 6857). */
#include "setup/tune/tune.h"

#include "base/text.h"

enum { MOST_TRIALS = 40 };

/* The velocity's relative error that is sought, and that which will do where it jumps. */
static const double aim = 1e-3, enough = 0.015;
static const double greatest_ratio = 100; /* of the intracellular to the extracellular */
static const double narrowest = 1e-3;     /* of a bracket */

typedef struct {
  ms_case *settings, *cable;
  int direction;
  double spacing, wanted;
  ms_tuned given;
  bool keeps_outside;
} search;

const char *ms_direction_name(int direction)
{
  return (const char *const[]){"fibre", "sheet", "normal"}[direction];
}

bool ms_case_has_own_conductivity(ms_case *settings)
{
  return ms_case_is(settings, "tissue.model", "monodomain") &&
         ms_case_text(settings, "tissue.conductivity");
}

static double in_series(const ms_tuned *t)
{
  return isnan(t->extracellular) ? t->own : 1 / (1 / t->own + 1 / t->extracellular);
}

static ms_tuned with_series(const search *s, double series)
{
  const double factor = series / in_series(&s->given), outside = s->given.extracellular;
  if (s->keeps_outside)
    return (ms_tuned){1 / (1 / series - 1 / outside), outside, 0};
  return (ms_tuned){factor * s->given.own, factor * outside, 0};
}

static double read_one(const search *s, const char *key)
{
  double values[3];
  ms_case_numbers(s->settings, key, 3, values);
  return values[s->direction];
}

static void read_start(search *s)
{
  const bool is_own = ms_case_has_own_conductivity(s->settings);
  s->wanted = read_one(s, "tissue.velocities");
  s->given = (ms_tuned){read_one(s, is_own ? "tissue.conductivity" : "tissue.intracellular"),
                        is_own ? NAN : read_one(s, "tissue.extracellular"), 0};
  s->given.own = s->given.own > 0 ? s->given.own : 0.1;
  s->keeps_outside = !is_own && ms_case_is(s->settings, "tissue.tuned", "intracellular");
}

static ms_status explain(const search *s, const ms_tuned *slow, const ms_tuned *fast)
{
  char cause[400] = "";
  if (slow->own > 0 && fast->own > 0 && slow->velocity == 0)
    ms_text_append(cause, sizeof cause,
                   "the slowest wave that crosses such elements has %.3g m/s, at %.4g S/m, and "
                   "with less it blocks; refine the mesh",
                   fast->velocity, fast->own);
  else if (slow->own > 0 && fast->own > 0)
    ms_text_append(cause, sizeof cause,
                   "at %.4g S/m the velocity jumps from %.3g to %.3g m/s; shorten time.ep_dt",
                   fast->own, slow->velocity, fast->velocity);
  else if (slow->own > 0 && s->keeps_outside)
    ms_text_append(cause, sizeof cause,
                   "the extracellular %.4g S/m are in series with it, and allow only %.3g m/s; "
                   "raise tissue.extracellular, or set tissue.tuned = both",
                   slow->extracellular, slow->velocity);
  else
    ms_text_append(cause, sizeof cause,
                   "no wave comes near it; are the cells excitable, and is the unit right?");
  return ms_case_fail(s->settings, "tissue.velocities",
                      "no conductivity gives %g m/s along the %s at a spacing of %.3g mm: %s",
                      s->wanted, ms_direction_name(s->direction), s->spacing, cause);
}

/* The next conductivity lies on the power law through the last two trials. If that leaves the
 * bracket, it is the bracket's geometric mean. */
static double next_series(const search *s, const ms_tuned *last, const ms_tuned *before, double low,
                          double high)
{
  const double found =
      log(last->velocity / before->velocity) / log(in_series(last) / in_series(before));
  const double power = found > 0.2 && isfinite(found) ? found : 0.5;
  const double guess = in_series(last) * fmin(pow(s->wanted / last->velocity, 1 / power), 4);
  const bool is_inside = guess > low && guess < high && last->velocity > 0;
  return low > 0 && isfinite(high) && !is_inside ? sqrt(low * high) : guess;
}

ms_status ms_tune(ms_case *settings, int direction, double spacing, ms_prepace_cache *prepacing,
                  ms_tuned *best)
{
  MS_SCRATCH(scratch);
  search s = {.settings = settings, .direction = direction, .spacing = spacing};
  ms_tuned slow = {0}, fast = {0}, before = {0};
  read_start(&s);
  MS_TRY(ms_cable_case(&scratch, settings, ms_case_is(settings, "tissue.tuning_cell", "control"),
                       &s.cable));
  const double ceiling =
      s.keeps_outside ? s.given.extracellular / (1 + 1 / greatest_ratio) : INFINITY;
  double series = in_series(&s.given), low = 0, high = INFINITY;
  *best = slow;
  for (int i = 0; i < MOST_TRIALS && low < ceiling && high > (1 + narrowest) * low; i++) {
    series = fmin(series, ceiling);
    ms_tuned trial = with_series(&s, series);
    MS_TRY(ms_error_prefix(ms_cable_measure(s.cable, spacing, s.wanted, prepacing, &trial),
                           "in the cable that tunes the conductivities"));
    if (fabs(trial.velocity - s.wanted) < fabs(best->velocity - s.wanted))
      *best = trial;
    if (fabs(trial.velocity / s.wanted - 1) <= aim)
      return MS_OK;
    if (trial.velocity < s.wanted) {
      slow = trial;
      low = series;
    } else {
      fast = trial;
      high = series;
    }
    series = next_series(&s, &trial, &before, low, high);
    before = trial;
  }
  if (fabs(best->velocity / s.wanted - 1) <= enough)
    return MS_OK;
  return ms_error_because(MS_CAUSE_OUT_OF_REACH, explain(&s, &slow, &fast));
}

ms_vec3 ms_tuning_spacing(ms_case *settings, const ms_geometry *geometry)
{
  const double given = ms_case_number(settings, "tissue.tuning_spacing");
  if (given > 0)
    return (ms_vec3){{given, given, given}};
  const ms_mesh *mesh = ms_hierarchy_finest(&geometry->hierarchy);
  const ms_element *kind = mesh->element;
  int ends[MS_MAX_EDGES][2];
  const int edges = ms_element_edges(kind, ends);
  /* How many of an element's edges cross a layer of a grid, on average. */
  const double crossing = kind == &ms_tetrahedron ? 10. / 3 : 1 << (kind->dimension - 1);
  double sums[4] = {[3] = mesh->element_count};
  for (int e = 0; e < mesh->element_count; e++) {
    const ms_mat3 frame = ms_fibres_frame(&geometry->fine_fibres, mesh, e, ms_element_centre(kind));
    const int *nodes = ms_mesh_element(mesh, e);
    for (int i = 0; i < edges; i++) {
      const ms_vec3 edge = ms_mat3_apply(
          &frame, ms_vec3_subtract(mesh->nodes[nodes[ends[i][0]]], mesh->nodes[nodes[ends[i][1]]]));
      for (int k = 0; k < 3; k++)
        sums[k] += edge.at[k] * edge.at[k] / crossing;
    }
  }
  ms_ranks_sum_each(ms_mesh_ranks(mesh), MS_COUNT(sums), sums);
  /* A cable or a sheet has no extent in some directions, and the same size in all. */
  const double mean = (sums[0] + sums[1] + sums[2]) / kind->dimension;
  ms_vec3 spacing;
  for (int k = 0; k < 3; k++) /* rounded, so that the order of the sums changes nothing */
    spacing.at[k] = (float)sqrt((kind->dimension == 3 ? sums[k] : mean) / sums[3]);
  return spacing;
}
