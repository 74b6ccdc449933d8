/* The velocity of a wave in a cable, which is that of a plane wave along an axis of a grid. */
#include <string.h>

#include "base/text.h"
#include "setup/tune/tune.h"
#include "splitting/control.h"
#include "splitting/start.h"

enum { FEWEST_ELEMENTS = 40 };
static const double least_length = 12; /* mm */
/* As shares of the cable's length: where the stimulus ends, and where the wave is timed. */
static const double stimulated = 0.15, first_mark = 0.45, second_mark = 0.8;

/* A scheme keeps its own keys in a section of its name. */
static bool bears_on_velocity(const char *key)
{
  ms_key_name section = {""};
  ms_text_append(section.text, sizeof section.text, "%.*s", (int)strcspn(key, "."), key);
  return ms_text_index(section.text, "cell splitting sac") >= 0 ||
         ms_family_index(ms_splittings, section.text) >= 0 ||
         ms_text_index(key,
                       "time.dt time.ep_dt tissue.model tissue.mass tissue.stepping "
                       "tissue.potentials tissue.solver tissue.tolerance tissue.capacitance "
                       "tissue.element tissue.surface_to_volume output.activation_threshold") >= 0;
}

ms_status ms_cable_case(ms_pool *pool, const ms_case *settings, bool is_control, ms_case **cable)
{
  static const char *const fixed[][2] = {
      {"mesh.shape", "cable"}, {"stimulus.end.amplitude", "80"}, {"stimulus.end.duration", "2"}};
  MS_TRY(ms_case_create(settings->name, cable));
  MS_TRY(ms_pool_defer(pool, ms_case_release, *cable));
  for (int i = 0; i < settings->entries.count; i++) {
    const ms_case_entry *entry = &settings->entries.items[i];
    if (is_control && ms_text_starts_with(entry->key, "cell.parameter."))
      continue;
    if (entry->place && bears_on_velocity(entry->key))
      MS_TRY(ms_case_assign(*cable, entry->key, entry->text, entry->place, NULL));
  }
  (*cable)->source = settings->source;
  for (int i = 0; i < MS_COUNT(fixed); i++)
    MS_TRY(ms_case_set(*cable, fixed[i][0], fixed[i][1]));
  return MS_OK;
}

static ms_status set_numbers(ms_case *cable, const char *key, const char *before, int count,
                             double value)
{
  char text[200] = "";
  for (int i = 0; i < count; i++)
    ms_text_append(text, sizeof text, "%s%.17g", i ? ", " : before, value);
  return ms_case_set(cable, key, text);
}

static ms_status lay_out(ms_case *cable, double spacing, double length, double wanted,
                         const ms_tuned *trial)
{
  const bool is_own = isnan(trial->extracellular);
  const bool is_quadratic = ms_case_is(cable, "tissue.element", "quadratic");
  MS_TRY(set_numbers(cable, "mesh.refine", "", 1, is_quadratic));
  MS_TRY(set_numbers(cable, "mesh.spacing", "", 1, is_quadratic ? 2 * spacing : spacing));
  MS_TRY(set_numbers(cable, "mesh.size", "", 1, length));
  MS_TRY(set_numbers(cable, "stimulus.end.box", "-1, -1, -1, ", 3, stimulated * length));
  MS_TRY(set_numbers(cable, "time.end", "", 1, 20 + 2 * length / wanted));
  MS_TRY(set_numbers(cable, is_own ? "tissue.conductivity" : "tissue.intracellular", "", 3,
                     trial->own));
  return is_own ? MS_OK : set_numbers(cable, "tissue.extracellular", "", 3, trial->extracellular);
}

static int node_at(const ms_mesh *mesh, double x)
{
  int nearest = 0;
  for (int n = 1; n < mesh->node_count; n++)
    if (fabs(mesh->nodes[n].at[0] - x) < fabs(mesh->nodes[nearest].at[0] - x))
      nearest = n;
  return nearest;
}

ms_status ms_cable_measure(const ms_case *cable, double spacing, double wanted,
                           ms_prepace_cache *prepacing, ms_tuned *trial)
{
  MS_SCRATCH(scratch);
  const double length = spacing * fmax(FEWEST_ELEMENTS, 2 * ceil(least_length / spacing / 2));
  ms_case *settings = NULL;
  ms_simulation *simulation;
  ms_statistics statistics = {0};
  MS_TRY(ms_case_copy_in(&scratch, cable, &settings));
  MS_TRY(lay_out(settings, spacing, length, wanted, trial));
  MS_TRY(ms_simulation_create(&scratch, settings, NULL, &simulation));
  const ms_clock *clock = &simulation->problem.clock;
  const ms_mesh *mesh = &simulation->geometry->mesh;
  const int first = node_at(mesh, first_mark * length), last = node_at(mesh, second_mark * length);
  const double *times = simulation->state.maps.activation;
  ms_stepper stepper = {.problem = &simulation->problem,
                        .state = &simulation->state,
                        .statistics = &statistics,
                        .prepacing = prepacing};
  MS_TRY(ms_splitting_start(&stepper));
  while (isnan(times[last]) && *simulation->state.time < clock->end)
    MS_TRY(ms_control_advance(&stepper, clock->dt));
  const double distance = mesh->nodes[last].at[0] - mesh->nodes[first].at[0];
  trial->velocity = times[last] > times[first] ? distance / (times[last] - times[first]) : 0;
  return MS_OK;
}
