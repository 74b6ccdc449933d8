/* myosplit check */
#include "cli/cli.h"
#include "record/field.h"
#include "run/dispatch.h"

enum { MOST_SHOWN = 10 };

static void describe_findings(const ms_geometry *geometry)
{
  static const char *const origins[] = {[MS_ORIGIN_CASE] = "set by the case",
                                        [MS_ORIGIN_NAME] = "found by its name",
                                        [MS_ORIGIN_SHAPE] = "found from the shape",
                                        [MS_ORIGIN_MENDED] = "its tags, mended by the shape"};
  const ms_findings *findings = &geometry->findings;
  const double *up = geometry->anatomy.up.at;
  printf("unit         %g mm%s, so the mesh is %.3g mm across\n", findings->unit,
         findings->unit_is_guessed ? " (assumed; mesh.unit is not set)" : "", findings->diameter);
  for (ms_role role = 0; role < MS_ROLE_COUNT; role++)
    if (geometry->tags[role])
      printf("surface      %s is '%s' (%s): %d faces, %.5g mm^2\n", ms_role_name(role),
             geometry->tags[role], origins[findings->surfaces[role].origin],
             findings->surfaces[role].faces, findings->surfaces[role].area);
  if (geometry->tags[MS_ROLE_BASE])
    printf("long axis    (%.3f, %.3f, %.3f), %s\n", up[0], up[1], up[2],
           geometry->anatomy.has_rings ? "from the apex to the valve rings" : "the base's normal");
  if (!isnan(findings->sheet_angle))
    printf("sheets       %.0f degrees from the transmural direction, at the epicardium\n",
           findings->sheet_angle);
}

static void describe_cells(const ms_simulation *simulation)
{
  const ms_problem *problem = &simulation->problem;
  const ms_cells_settings *cells = &problem->cells->settings;
  const ms_model *code = cells->model->code;
  for (int g = 0; g < problem->cells->groups.count; g++) {
    const ms_cell_group *group = &problem->cells->groups.items[g];
    printf("cells        %.0f of %s, %d states each, by %s; ", group->total,
           group->model->code->scheme.name, group->model->code->state_count,
           problem->splitting->is_fully_implicit ? problem->splitting->scheme.name
                                                 : cells->integrator->scheme.name);
    printf(code->membrane_name ? "%d beats of pre-pacing\n" : "their calcium is given\n",
           problem->prepace_beats);
  }
  if (cells->stimulus_count > MOST_SHOWN)
    printf("stimuli      %d, of which the first are\n", cells->stimulus_count);
  for (int s = 0; s < cells->stimulus_count && s < MOST_SHOWN; s++) {
    const ms_stimulus *stimulus = &cells->stimuli[s];
    printf("stimulus     %g A/F for %g ms from %g ms, in %.0f of the cells\n",
           stimulus->pulse.amplitude, stimulus->pulse.duration, stimulus->pulse.start,
           stimulus->cells ? stimulus->total : cells->total);
  }
  if (problem->conduction)
    printf("conduction   %s%s, in steps of %s%g ms, on %d mesh levels\n",
           problem->conduction->settings.model->scheme.name,
           problem->conduction->settings.whole ? " in a bath" : "",
           problem->clock.tolerance > 0 ? "up to " : "", ms_problem_longest_ep_step(problem),
           problem->hierarchy->level_count);
  if (!problem->tension)
    return;
  const ms_scheme *method = ms_problem_is_unsplit(problem)
                                ? &problem->splitting->scheme
                                : &problem->tension->settings.update->scheme;
  const bool is_held = !ms_problem_is_unsplit(problem) && !ms_problem_deforms(problem);
  printf("tension      %s, %s\n", code->tension_name, is_held ? "at fixed length" : method->name);
}

static void describe_mechanics(const ms_simulation *simulation)
{
  const ms_problem *problem = &simulation->problem;
  const ms_mech_equations *e = problem->mech ? &problem->mech->equations : NULL;
  printf("mechanics    %s on %s%s, the '%s' tangent, %.0f unknowns\n",
         problem->material->law->scheme.name,
         simulation->element ? simulation->element->scheme.name : "one cell",
         simulation->element ? " elements" : "", problem->material->linearisation->scheme.name,
         e ? ms_halo_total(e->stiffness.halo, (int)e->core_size) + e->tangent.count : 1);
  const bool is_imaged = simulation->unloading.tolerance > 0 || problem->prestress.tolerance > 0;
  if (!e)
    return;
  for (int v = 0; v < problem->circulation.count; v++)
    printf("%-12s %.4g mL %s, filled to %.3g kPa%s\n", problem->circulation.ventricles[v].name,
           e->unloaded_volumes[v], is_imaged ? "as imaged" : "unloaded",
           problem->circulation.ventricles[v].filling_pressure,
           problem->circulation.model->has_valves ? ", with valves" : "");
}

static void describe_rest(const ms_simulation *simulation)
{
  const ms_zoning *zoning = &simulation->zoning;
  for (int r = 0; r < zoning->region_count; r++)
    printf("region       %s, %.4g mL\n", zoning->names[r], zoning->volumes[r] / 1000);
  if (simulation->problem.circulation.model->blood)
    printf("circulation  a closed loop, with beats of %g ms\n", simulation->cycle);
  if (simulation->problem.prestress.tolerance > 0)
    puts("prestress    the mesh is taken as imaged under pressure, and a stress holds it there");
  if (simulation->unloading.tolerance > 0)
    puts("unloading    the mesh is taken as imaged under pressure, and is unloaded first");
}

ms_status ms_command_check(const ms_arguments *arguments)
{
  ms_case *settings;
  ms_console console;
  ms_simulation *simulation;
  MS_TRY(ms_arguments_load_case(arguments, &settings));
  const ms_observer observer = ms_console_observer(&console, true);
  MS_TRY(ms_dispatch_check(arguments->pool, arguments->world, settings, &observer, &simulation));
  MS_TRY(ms_output_fields_check(simulation));
  const ms_problem *problem = &simulation->problem;
  const ms_mesh *mesh = simulation->geometry ? &simulation->geometry->mesh : NULL;
  printf("%s is valid\ntime         %g ms in %ld steps\n", settings->source, problem->clock.end,
         ms_time_parts(problem->clock.end, problem->clock.dt));
  if (problem->clock.tolerance > 0)
    printf("             or as many as a tolerance of %g needs\n", problem->clock.tolerance);
  if (mesh)
    printf("mesh         %.0f nodes, %d elements (%s)\n", ms_mesh_total_nodes(mesh),
           ms_mesh_total_elements(mesh), mesh->element->name);
  if (mesh && simulation->geometry->findings.unit > 0)
    describe_findings(simulation->geometry);
  if (problem->cells)
    describe_cells(simulation);
  if (problem->material)
    describe_mechanics(simulation);
  describe_rest(simulation);
  const int ranks = ms_ranks_count(problem->ranks);
  if (simulation->is_on_petsc)
    printf("solver       PETSc, on %d %s\n", ranks, ranks > 1 ? "ranks" : "rank");
  printf("memory       about %.0f MB", simulation->bytes.total / 1e6);
  printf(ranks > 1 ? " in all, and %.0f MB on the largest rank\n" : "\n",
         simulation->bytes.largest / 1e6);
  return MS_OK;
}
