/* The cavities, their filling and their cycle. A model of the circulation reads the rest itself. */
#include "setup/circulation.h"

static const double usual_cycle = 800; /* ms */

static ms_status read_ventricle(ms_simulation *simulation, int index, const char *name)
{
  ms_case *settings = simulation->settings;
  ms_problem *problem = &simulation->problem;
  const ms_key_name filling = ms_key_in("circulation", name, "filling_pressure");
  const double imaged =
      ms_case_number(settings, ms_key_in("circulation", name, "imaged_pressure").text);
  simulation->unloading.pressures[index] = imaged;
  if (imaged >= 0 && !ms_case_given(settings, filling.text))
    MS_TRY(ms_case_resolve(settings, filling.text, imaged));
  problem->circulation.ventricles[index] =
      (ms_ventricle){.name = name, .filling_pressure = ms_case_number(settings, filling.text)};
  return MS_OK;
}

static void read_prestress(ms_simulation *simulation)
{
  ms_problem *problem = &simulation->problem;
  problem->prestress.tolerance =
      ms_case_number(simulation->settings, "circulation.unloading_tolerance");
  for (int v = 0; v < problem->circulation.count; v++) {
    const double imaged = simulation->unloading.pressures[v];
    problem->prestress.pressures[v] =
        isnan(imaged) ? problem->circulation.ventricles[v].filling_pressure : imaged;
    problem->circulation.ventricles[v].prestressed_pressure = problem->prestress.pressures[v];
  }
}

static ms_status read_unloading(ms_simulation *simulation)
{
  const ms_circulation *circulation = &simulation->problem.circulation;
  const double *pressures = simulation->unloading.pressures;
  const ms_key_name absent =
      ms_key_in("circulation", isnan(pressures[0]) ? "lv" : "rv", "imaged_pressure");
  if (circulation->count == 2 && isnan(pressures[0]) != isnan(pressures[1])) /* both or neither */
    return ms_case_require(simulation->settings, absent.text, &(double){0});
  if (pressures[0] > 0 || pressures[1] > 0)
    simulation->unloading.tolerance =
        ms_case_number(simulation->settings, "circulation.unloading_tolerance");
  return MS_OK;
}

ms_status ms_setup_cavities(ms_simulation *simulation, ms_mech_model *model)
{
  const ms_geometry *geometry = simulation->geometry;
  ms_circulation *circulation = &simulation->problem.circulation;
  ms_cavity *cavities;
  MS_NEW(simulation->pool, cavities, MS_MAX_VENTRICLES);
  circulation->model =
      (const ms_circulation_model *)ms_case_scheme(simulation->settings, "circulation.model");
  if (circulation->model->has_valves)
    circulation->preload_steps = ms_case_integer(simulation->settings, "circulation.preload_steps");
  if (!geometry->declared_absent[MS_ROLE_LV] || !geometry->tags[MS_ROLE_RV])
    MS_TRY(ms_geometry_need(geometry, simulation->settings, MS_ROLE_LV, "the circulation needs"));
  for (ms_role role = MS_ROLE_LV; role <= MS_ROLE_RV; role++) {
    if (!geometry->tags[role])
      continue;
    MS_TRY(read_ventricle(simulation, circulation->count, ms_role_name(role)));
    cavities[circulation->count++] = geometry->cavities[role];
  }
  model->cavities = cavities;
  model->cavity_count = circulation->count;
  model->is_prestressed = ms_case_number(simulation->settings, "circulation.prestress") != 0;
  if (!model->is_prestressed)
    return read_unloading(simulation);
  read_prestress(simulation);
  return MS_OK;
}

static ms_status read_cycle(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  const ms_cells *cells = simulation->problem.cells;
  double period = 0;
  for (int s = 0; cells && s < cells->settings.stimulus_count; s++)
    period = fmax(period, cells->settings.stimuli[s].pulse.period);
  if (!ms_case_given(settings, "circulation.cycle"))
    MS_TRY(ms_case_resolve(settings, "circulation.cycle", period > 0 ? period : usual_cycle));
  const double cycle = ms_case_number(settings, "circulation.cycle");
  if (period > 0 && fabs(remainder(cycle, period)) > MS_TIME_RESOLUTION)
    ms_notify(simulation->observer,
              "circulation.cycle is %g ms, but the stimuli repeat every %g ms.", cycle, period);
  if (cells && period == 0 && simulation->closure > 0)
    return ms_case_fail(settings, "circulation.closure",
                        "beats can only repeat if a stimulus has a period");
  simulation->cycle = cycle;
  return MS_OK;
}

/* Without cavities circulation.model has no effect, unless it can lump the ventricles. */
static ms_status choose_lumped_model(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  const ms_case_entry *given = ms_case_given(settings, "circulation.model");
  const ms_circulation_model *model =
      given ? (const ms_circulation_model *)ms_case_entry_scheme(settings, given) : NULL;
  if (!model || !model->ventricle)
    return MS_OK;
  if (simulation->problem.cells || simulation->geometry)
    return ms_case_fail(settings, "circulation.model",
                        "the loop runs alone, with cell.model = none and no mesh, or with "
                        "ventricles that have a mechanics.law");
  simulation->problem.circulation.model = model;
  return MS_OK;
}

ms_status ms_setup_circulation(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  const ms_mech *mech = simulation->problem.mech;
  ms_circulation *circulation = &simulation->problem.circulation;
  if (!mech)
    MS_TRY(choose_lumped_model(simulation));
  if (circulation->model->has_valves && ms_case_text(settings, "circulation.closure"))
    simulation->closure = ms_case_number(settings, "circulation.closure");
  if (circulation->model->has_cycle || simulation->closure > 0)
    MS_TRY(read_cycle(simulation));
  circulation->cycle = simulation->cycle;
  circulation->end = simulation->problem.clock.end;
  for (int v = 0; mech && v < circulation->count; v++)
    circulation->ventricles[v].meshed_volume = mech->equations.unloaded_volumes[v];
  if (!circulation->model->read)
    return MS_OK;
  const ms_key_reader keys = ms_setup_key_reader(simulation);
  return circulation->model->read(simulation->pool, &keys, circulation);
}

ms_status ms_simulation_unload(ms_simulation *simulation)
{
  ms_problem *problem = &simulation->problem;
  ms_unloading *unloading = &simulation->unloading;
  if (unloading->tolerance == 0)
    return MS_OK;
  ms_mech_model model = problem->mech->equations.model;
  unloading->observer = simulation->observer;
  model.starts_at_rest = true;
  MS_TRY(ms_unload(simulation->pool, &model, &problem->newton, unloading));
  model.starts_at_rest = problem->circulation.model->has_valves;
  model.mesh = &unloading->mesh;
  model.fibres = &unloading->fibres;
  MS_TRY(ms_mech_create(simulation->pool, &model, &problem->newton, &problem->mech));
  for (int c = 0; c < model.cavity_count; c++)
    simulation->state.deformation.volumes[c] = problem->mech->equations.unloaded_volumes[c];
  return MS_OK;
}
