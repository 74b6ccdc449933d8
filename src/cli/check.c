/* myosplit check */
#include "cli/cli.h"
#include "simulation/simulation.h"

/* The factors of a wall with n unknowns hold about 25 n^(4/3) numbers, counting work space. */
static double factor_bytes(double unknowns)
{
  return 8 * 25 * pow(unknowns, 4.0 / 3);
}

static void describe_cells(const ms_simulation *simulation)
{
  const ms_problem *problem = &simulation->problem;
  const ms_cells_settings *cells = &problem->cells->settings;
  const ms_model *code = cells->model->code;
  printf("cells        %d of %s, %d states each, by %s; %d beats of pre-pacing\n", cells->count,
         code->membrane_name, code->state_count, cells->integrator->scheme.name,
         problem->prepace_beats);
  for (int s = 0; s < cells->stimulus_count; s++) {
    const ms_stimulus *stimulus = &cells->stimuli[s];
    printf("stimulus     %g A/F for %g ms from %g ms, in %d of the cells\n",
           stimulus->pulse.amplitude, stimulus->pulse.duration, stimulus->pulse.start,
           stimulus->cells ? stimulus->count : cells->count);
  }
  if (problem->hierarchy)
    printf("conduction   %s%s, in steps of %g ms, on %d mesh levels\n",
           problem->conduction->settings.model->scheme.name,
           problem->conduction->settings.whole ? " in a bath" : "",
           ms_clock_longest_ep_step(&problem->clock), problem->hierarchy->level_count);
  if (problem->tension)
    printf("tension      %s, %s\n", code->tension_name,
           problem->material ? problem->tension->settings.update->scheme.name : "at fixed length");
}

static void describe_mechanics(const ms_simulation *simulation)
{
  const ms_problem *problem = &simulation->problem;
  printf("mechanics    %s on %s%s, the '%s' tangent, %zu unknowns\n",
         problem->material->law->scheme.name,
         simulation->element ? simulation->element->scheme.name : "one cell",
         simulation->element ? " elements" : "", problem->material->linearisation->scheme.name,
         problem->mech ? problem->mech->equations.size : 1);
  for (int v = 0; problem->mech && v < problem->circulation.count; v++)
    printf("%-12s %.1f mL unloaded, filled to %.3g kPa%s\n",
           problem->circulation.ventricles[v].name, problem->mech->equations.unloaded_volumes[v],
           problem->circulation.ventricles[v].filling_pressure,
           problem->preload_steps ? ", with valves" : "");
}

ms_status ms_command_check(const ms_arguments *arguments)
{
  const double program_bytes = 20e6;
  ms_case *settings;
  ms_console console;
  ms_simulation *simulation;
  MS_TRY(ms_arguments_load_case(arguments, &settings));
  const ms_observer observer = ms_console_observer(&console, true);
  MS_TRY(ms_simulation_create(arguments->pool, settings, &observer, &simulation));
  const ms_problem *problem = &simulation->problem;
  const ms_mesh *mesh = problem->hierarchy ? &problem->hierarchy->base : NULL;
  double bytes = program_bytes + (double)arguments->pool->bytes;
  printf("%s is valid\ntime         %g ms in %ld steps\n", settings->source, problem->clock.end,
         ms_time_parts(problem->clock.end, problem->clock.dt));
  if (problem->clock.tolerance > 0)
    printf("             or as many as a tolerance of %g needs\n", problem->clock.tolerance);
  if (mesh) {
    printf("mesh         %d nodes, %d elements (%s)\n", mesh->node_count, mesh->element_count,
           mesh->element->name);
    bytes +=
        (problem->mech ? mesh->element->order * factor_bytes((double)problem->mech->equations.size)
                       : 0) +
        (problem->conduction && problem->conduction->settings.model->has_extracellular
             ? factor_bytes(2.0 * problem->conduction->domain->meshes[0].node_count) / 2
             : 0);
  }
  if (problem->cells)
    describe_cells(simulation);
  if (problem->material)
    describe_mechanics(simulation);
  printf("memory       about %.0f MB\n", bytes / 1e6);
  return MS_OK;
}
