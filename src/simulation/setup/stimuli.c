/* Currents across the membrane. */
#include "simulation/setup/region.h"

ms_status ms_setup_stimuli(ms_simulation *simulation, ms_cells_settings *cells)
{
  const char **names;
  int count;
  ms_stimulus *stimuli;
  MS_TRY(ms_case_names(simulation->pool, simulation->settings, "stimulus.", false, &names, &count));
  MS_NEW(simulation->pool, stimuli, count);
  cells->stimuli = stimuli;
  for (int i = 0; i < count; i++) {
    ms_region r = {.simulation = simulation,
                   .section = "stimulus",
                   .name = names[i],
                   .hierarchy = simulation->problem.hierarchy};
    ms_stimulus stimulus = {0};
    if (simulation->geometry)
      MS_TRY(ms_region_select(&r));
    if (r.absent) {
      ms_notify(simulation->observer, "The stimulus '%s' is left out, since its surface is absent.",
                r.name);
      continue;
    }
    if (r.kind && !r.surface.face_count &&
        ms_case_is(simulation->settings, ms_region_key(&r, "border").text, "averaged"))
      MS_TRY(ms_region_average(&r, &stimulus.shares));
    MS_TRY(ms_region_pulse(&r, "amplitude", &stimulus.pulse));
    stimulus.count = r.nodes.count;
    stimulus.cells = r.nodes.items;
    stimuli[cells->stimulus_count++] = stimulus;
  }
  if (count > 0 && cells->stimulus_count == 0)
    return ms_case_fail(simulation->settings, ms_key_in("stimulus", names[0], "surface").text,
                        "every stimulus is on a surface that is absent");
  return MS_OK;
}
