/* Lists what the case prescribes in time, so that steps can land on its events. */
#include "setup/mechanics.h"

static ms_status add_course(ms_simulation *simulation, const char *key, ms_function function,
                            bool acts_on_cells)
{
  ms_course course = {.function = function, .acts_on_cells = acts_on_cells};
  if (!function.piece)
    return MS_OK;
  MS_TRY(ms_pool_print(simulation->pool, &course.key, "%s", key));
  MS_APPEND(simulation->pool, simulation->problem.events->courses, course);
  return MS_OK;
}

static ms_status add_time(ms_simulation *simulation, double time)
{
  if (time > 0)
    MS_APPEND(simulation->pool, simulation->problem.events->times, time);
  return MS_OK;
}

static ms_status add_loads(ms_simulation *simulation)
{
  const ms_problem *problem = &simulation->problem;
  const ms_mech_model *model = &problem->mech->equations.model;
  const char **names;
  int count;
  MS_TRY(ms_case_names(simulation->pool, simulation->settings, "boundary.", false, &names, &count));
  for (int b = 0; b < model->boundary_count; b++) {
    const ms_key_name key = ms_key_in("boundary", names[b], "course");
    MS_TRY(add_course(simulation, key.text, model->boundaries[b].course, false));
    MS_TRY(add_time(simulation, model->boundaries[b].ramp));
  }
  for (int v = 0; v < problem->circulation.count; v++) {
    const ms_ventricle *ventricle = &problem->circulation.ventricles[v];
    const ms_key_name key = ms_key_in("circulation", ventricle->name, "course");
    MS_TRY(add_course(simulation, key.text, ventricle->course, false));
  }
  for (int d = 0; d < 3; d++)
    MS_TRY(add_course(simulation, ms_body_force_keys[d], model->body_force[d], false));
  return add_course(simulation, "tension.course", problem->tension_course, false);
}

ms_status ms_setup_events(ms_simulation *simulation)
{
  ms_problem *problem = &simulation->problem;
  const ms_protocol *protocol = &problem->protocol;
  const bool has_table = ms_case_given(simulation->settings, "calcium.table");
  MS_NEW(simulation->pool, problem->events, 1);
  MS_TRY(add_course(simulation, has_table ? "calcium.table" : "calcium.course", problem->calcium,
                    true));
  MS_TRY(add_course(simulation, "protocol.course", protocol->course, false));
  MS_TRY(add_time(simulation, protocol->release_time));
  MS_TRY(add_time(simulation, protocol->release_time + protocol->duration));
  if (problem->conduction) {
    const ms_function *sources = problem->conduction->settings.sources;
    MS_TRY(add_course(simulation, "tissue.source", sources[0], true));
    MS_TRY(add_course(simulation, "tissue.extracellular_source", sources[1], true));
  }
  return problem->mech ? add_loads(simulation) : MS_OK;
}
