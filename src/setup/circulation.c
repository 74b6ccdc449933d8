/* What loads the cavities: given pressures, Windkessels or the closed loop. */
#include "base/text.h"
#include "setup/simulation.h"

static const double usual_cycle = 800; /* ms */

static double number(ms_case *settings, const char *part, const char *field)
{
  return ms_case_number(settings, ms_key_in("circulation", part, field).text);
}

static ms_status read_windkessel(ms_case *settings, ms_ventricle *ventricle)
{
  const char *name = ventricle->name;
  if (ms_case_is(settings, "circulation.model", "four-phase"))
    ventricle->relaxed_pressure = number(settings, name, "relaxed_pressure");
  else
    ventricle->filling_resistance = number(settings, name, "filling_resistance");
  ventricle->arterial_pressure = number(settings, name, "arterial_pressure");
  ventricle->compliance = number(settings, name, "compliance");
  ventricle->resistance = number(settings, name, "resistance");
  ventricle->venous_pressure = number(settings, name, "venous_pressure");
  ventricle->impedance = number(settings, name, "impedance");
  if (ventricle->filling_pressure < ventricle->arterial_pressure)
    return MS_OK;
  return ms_case_fail(settings, ms_key_in("circulation", name, "filling_pressure").text,
                      "%g kPa would open both valves, since the artery starts at %g kPa; a bare "
                      "number is in kPa, not mmHg",
                      ventricle->filling_pressure, ventricle->arterial_pressure);
}

static ms_status read_ventricle(ms_simulation *simulation, int index, const char *name)
{
  ms_case *settings = simulation->settings;
  ms_problem *problem = &simulation->problem;
  const ms_key_name filling = ms_key_in("circulation", name, "filling_pressure");
  const double imaged = simulation->unloading.pressures[index] =
      number(settings, name, "imaged_pressure");
  if (imaged >= 0 && !ms_case_given(settings, filling.text))
    MS_TRY(ms_case_resolve(settings, filling.text, imaged));
  problem->circulation.ventricles[index] =
      (ms_ventricle){.name = name, .filling_pressure = ms_case_number(settings, filling.text)};
  if (ms_case_is(settings, "circulation.model", "ramp"))
    return ms_setup_formula(simulation, ms_key_in("circulation", name, "course").text,
                            MS_FORMULA_COURSE, &problem->cavity_courses[index]);
  problem->preload_steps = ms_case_integer(settings, "circulation.preload_steps");
  return !ms_case_is(settings, "circulation.model", "closed-loop")
             ? read_windkessel(settings, &problem->circulation.ventricles[index])
             : MS_OK;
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
  }
}

static ms_status read_unloading(ms_simulation *simulation)
{
  const ms_circulation *circulation = &simulation->problem.circulation;
  const double *pressures = simulation->unloading.pressures;
  if (circulation->count == 2 && isnan(pressures[0]) != isnan(pressures[1]))
    return ms_case_require(
        simulation->settings,
        ms_key_in("circulation", isnan(pressures[0]) ? "lv" : "rv", "imaged_pressure").text,
        &(double){0});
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
  const ms_cells *cells = simulation->problem.cells;
  double period = 0;
  for (int s = 0; cells && s < cells->settings.stimulus_count; s++)
    period = fmax(period, cells->settings.stimuli[s].pulse.period);
  if (!ms_case_given(simulation->settings, "circulation.cycle"))
    MS_TRY(ms_case_resolve(simulation->settings, "circulation.cycle",
                           period > 0 ? period : usual_cycle));
  simulation->cycle = ms_case_number(simulation->settings, "circulation.cycle");
  if (period > 0 && fabs(remainder(simulation->cycle, period)) > MS_TIME_RESOLUTION)
    ms_notify(simulation->observer,
              "circulation.cycle is %g ms, but the stimuli repeat every %g ms.", simulation->cycle,
              period);
  if (cells && period == 0 && simulation->closure > 0)
    return ms_case_fail(simulation->settings, "circulation.closure",
                        "beats can only repeat if a stimulus has a period");
  return MS_OK;
}

static ms_status read_chamber(ms_case *settings, const char *name, double cycle,
                              ms_chamber *chamber)
{
  *chamber = (ms_chamber){
      number(settings, name, "active_elastance"),  number(settings, name, "passive_elastance"),
      number(settings, name, "rest_volume"),       number(settings, name, "volume"),
      number(settings, name, "contraction_start"), number(settings, name, "contraction_time"),
      number(settings, name, "relaxation_time")};
  if (chamber->rise + chamber->fall <= cycle)
    return MS_OK;
  return ms_case_fail(settings, ms_key_in("circulation", name, "relaxation_time").text,
                      "contraction and relaxation take %g ms, and the cycle is %g ms",
                      chamber->rise + chamber->fall, cycle);
}

static ms_vessel read_vessel(ms_case *settings, int index)
{
  static const char *const fields[] = {"resistance", "compliance", "inductance", "pressure",
                                       "flow"};
  double values[MS_COUNT(fields)];
  for (int i = 0; i < MS_COUNT(fields); i++) {
    char field[40] = "";
    ms_text_append(field, sizeof field, "%s_%s", ms_vessel_kind(index), fields[i]);
    values[i] = number(settings, ms_vessel_circuit(index), field);
  }
  return (ms_vessel){values[0], values[1], values[2], values[3], values[4]};
}

/* A vessel holds its compliance times its pressure. One may start a little below 0, but the others
 * must be able to fill it. */
static ms_status check_blood(const ms_simulation *simulation, const ms_loop *loop)
{
  double blood = 0, least = 0;
  int emptiest = 0;
  for (int i = 0; i < MS_LOOP_PARTS; i++) {
    const double held = loop->vessels[i].compliance * loop->vessels[i].pressure;
    const int cavity = i % 2 ? loop->cavities[i / 2] : -1;
    blood += held + (cavity < 0 ? loop->chambers[i].volume
                                : simulation->problem.mech->equations.unloaded_volumes[cavity]);
    emptiest = held < least ? i : emptiest;
    least = fmin(least, held);
  }
  if (blood > 0)
    return MS_OK;
  char field[40] = "";
  ms_text_append(field, sizeof field, "%s_pressure", ms_vessel_kind(emptiest));
  return ms_case_fail(simulation->settings,
                      ms_key_in("circulation", ms_vessel_circuit(emptiest), field).text,
                      "these vessels would start with a volume of %.0f mL, and the whole loop with "
                      "%.0f mL of blood; raise this pressure",
                      least, blood);
}

ms_status ms_setup_loop(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  ms_problem *problem = &simulation->problem;
  const ms_case_entry *model = ms_case_given(settings, "circulation.model");
  const bool is_closed = model && ms_text_equal(model->text, "closed-loop");
  ms_loop *loop;
  if (is_closed && !problem->mech && (problem->cells || simulation->geometry))
    return ms_case_fail(settings, "circulation.model",
                        "the loop runs alone, with cell.model = none and no mesh, or with "
                        "ventricles that have a mechanics.law");
  if ((is_closed || problem->preload_steps) && ms_case_text(settings, "circulation.closure"))
    simulation->closure = ms_case_number(settings, "circulation.closure");
  const bool is_timed =
      problem->preload_steps && ms_case_is(settings, "circulation.model", "four-phase");
  MS_TRY(is_closed || is_timed || simulation->closure > 0 ? read_cycle(simulation) : MS_OK);
  problem->circulation.cycle = is_timed ? simulation->cycle : 0;
  if (!is_closed)
    return MS_OK;
  MS_NEW(simulation->pool, loop, 1);
  problem->loop = loop;
  *loop = (ms_loop){.cycle = simulation->cycle,
                    .open_resistance = number(settings, "open_resistance", ""),
                    .closed_resistance = number(settings, "closed_resistance", ""),
                    .cavities = {-1, -1}};
  for (int v = 0; v < problem->circulation.count; v++)
    loop->cavities[ms_text_equal(problem->circulation.ventricles[v].name, "rv")] = v;
  for (int i = 0; i < MS_LOOP_PARTS; i++) {
    loop->vessels[i] = read_vessel(settings, i);
    if (i % 2 == 0 || loop->cavities[i / 2] < 0)
      MS_TRY(read_chamber(settings, ms_chamber_name(i), loop->cycle, &loop->chambers[i]));
  }
  return check_blood(simulation, loop);
}
