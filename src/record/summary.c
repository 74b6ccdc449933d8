/* summary.json. */
#include "output/folder.h"
#include "record/recorder.h"
#include "splitting/start.h"

double ms_activated_fraction(const ms_simulation *simulation)
{
  double active = 0, total = 0;
  for (size_t n = 0; n < simulation->problem.maps.count; n++) {
    total += simulation->node_shares[n];
    active += isnan(simulation->state.maps.activation[n]) ? 0 : simulation->node_shares[n];
  }
  total = ms_ranks_sum(simulation->problem.ranks, total);
  active = ms_ranks_sum(simulation->problem.ranks, active);
  return total > 0 ? active / total : 0;
}

static double count_operations(const ms_problem *problem, const ms_statistics *statistics)
{
  const ms_cells *cells = problem->cells;
  return (cells ? (double)cells->step_count * ms_cells_step_operations(&cells->settings) : 0) +
         (problem->conduction
              ? ms_conduction_operations(problem->conduction, statistics->diffusion_steps,
                                         statistics->cg_iterations)
              : 0) +
         (problem->mech ? ms_mech_operations(problem->mech, &statistics->newton) : 0);
}

static double estimate(ms_conditioning conditioning)
{
  return conditioning.iterations > 0 ? conditioning.estimate : NAN;
}

static void add_costs(const ms_simulation *simulation, const ms_outcome *outcome, json_t *summary)
{
  static const char *const stages[MS_STAGE_COUNT] = {"setup",    "prepacing", "cells",
                                                     "bidomain", "mechanics", "output"};
  const ms_statistics *statistics = outcome->statistics;
  const ms_problem *problem = &simulation->problem;
  const ms_cells *cells = problem->cells;
  ms_ranks *ranks = problem->ranks;
  ms_splitting_collect_counts(problem);
  ms_json_put_count(summary, "steps", statistics->steps);
  ms_json_put_count(summary, "cut_steps", statistics->cut_steps);
  ms_json_put_count(summary, "rejected_steps", statistics->rejected_steps);
  json_t *hardest = ms_json_put_object(summary, "hardest_newton_solve");
  ms_json_put(hardest, "t_ms", statistics->hardest_time);
  json_object_set_new(hardest, "residuals_kPa",
                      ms_json_numbers(statistics->hardest.count, statistics->hardest.residuals));
  ms_json_put_count(summary, "newton_iterations", statistics->newton.iterations);
  ms_json_put_count(summary, "preload_newton_iterations", statistics->preload_iterations);
  ms_json_put_count(summary, "preload_gmres_iterations", statistics->preload_krylov_iterations);
  ms_json_put_count(summary, "line_search_backtracks", statistics->newton.backtracks);
  ms_json_put_count(summary, "gmres_iterations", statistics->newton.krylov_iterations);
  ms_json_put(summary, "gmres_condition",
              estimate(problem->mech ? ms_bordered_conditioning(problem->mech->linear)
                                     : (ms_conditioning){0}));
  ms_json_put_count(summary, "factorisations", statistics->newton.factorisations);
  ms_json_put_count(summary, "sweeps", statistics->sweeps);
  ms_json_put_count(summary, "block_iterations", statistics->block_iterations);
  ms_json_put_count(summary, "pinned_cells", statistics->pinned_cells);
  ms_json_put_count(summary, "diffusion_steps", statistics->diffusion_steps);
  ms_json_put_count(summary, "cg_iterations", statistics->cg_iterations);
  ms_json_put(
      summary, "cg_condition",
      estimate(problem->conduction ? problem->conduction->conditioning : (ms_conditioning){0}));
  ms_json_put_count(summary, "cell_steps", cells ? cells->step_count : 0);
  ms_json_put_count(summary, "lent_cells",
                    (long)ms_ranks_sum(ranks, cells ? (double)cells->lent_count : 0));
  ms_json_put(summary, "counted_operations",
              ms_ranks_sum(ranks, count_operations(problem, statistics)));
  ms_json_put(summary, "wall_s", outcome->wall_seconds);
  json_t *times = ms_json_put_object(summary, "stage_s");
  for (int s = 0; s < MS_STAGE_COUNT; s++)
    ms_json_put(times, stages[s], statistics->seconds[s]);
  ms_json_put(times, "checks", outcome->check_seconds);
  ms_json_put(summary, "peak_memory_MB", ms_ranks_sum(ranks, ms_machine_peak_bytes()) / 1e6);
  ms_json_put(summary, "rank_peak_memory_MB",
              ms_ranks_greatest(ranks, ms_machine_peak_bytes()) / 1e6);
  json_object_set_new(summary, "backend",
                      json_string(simulation->is_on_petsc ? "petsc" : "native"));
  ms_json_put_count(summary, "ranks", ms_ranks_count(ranks));
  ms_json_put_count(summary, "threads", ms_machine_threads());
  json_object_set_new(summary, "instruction_set", json_string(ms_isa_name(ms_machine_isa())));
}

static void add_activation(const ms_simulation *simulation, json_t *summary)
{
  double first = NAN, last = NAN;
  for (size_t n = 0; n < simulation->problem.maps.count; n++) {
    first = fmin(first, simulation->state.maps.activation[n]);
    last = fmax(last, simulation->state.maps.activation[n]);
  }
  ms_json_put(summary, "activated_fraction", ms_activated_fraction(simulation));
  ms_json_put(summary, "first_activation_ms", ms_ranks_least(simulation->problem.ranks, first));
  ms_json_put(summary, "last_activation_ms", ms_ranks_greatest(simulation->problem.ranks, last));
}

static void add_probes(const ms_simulation *simulation, json_t *probes)
{
  const ms_activation_state *maps = &simulation->state.maps;
  for (int p = 0; p < simulation->probes.count; p++) {
    const ms_probe *probe = &simulation->probes.items[p];
    json_t *object = ms_json_put_object(probes, probe->name);
    ms_json_put(object, "activation_ms",
                maps->activation ? ms_probe_value(simulation, probe, maps->activation) : NAN);
    ms_json_put(object, "repolarisation_ms",
                maps->activation ? ms_probe_value(simulation, probe, maps->repolarisation) : NAN);
    json_object_set_new(object, "position_mm",
                        ms_json_numbers(3, ms_probe_position(simulation, probe).at));
  }
}

static void add_findings(const ms_geometry *geometry, json_t *mesh)
{
  const ms_findings *findings = &geometry->findings;
  ms_json_put(mesh, "unit_mm", findings->unit);
  json_object_set_new(mesh, "unit_is_guessed", json_boolean(findings->unit_is_guessed));
  json_t *surfaces = ms_json_put_object(mesh, "surfaces");
  for (ms_role role = 0; role < MS_ROLE_COUNT; role++) {
    if (!geometry->tags[role])
      continue;
    json_t *surface = ms_json_put_object(surfaces, ms_role_name(role));
    json_object_set_new(surface, "tags", ms_json_text(geometry->tags[role]));
    json_object_set_new(surface, "origin",
                        json_string(ms_origin_name(findings->surfaces[role].origin)));
    ms_json_put_count(surface, "faces", findings->surfaces[role].faces);
    ms_json_put(surface, "area_mm2", findings->surfaces[role].area);
  }
}

static void add_mesh(const ms_geometry *geometry, json_t *mesh)
{
  json_object_set_new(mesh, "element", json_string(geometry->mesh.element->name));
  ms_json_put_count(mesh, "nodes", (long)ms_mesh_total_nodes(&geometry->mesh));
  ms_json_put_count(mesh, "elements", ms_mesh_total_elements(&geometry->mesh));
  ms_json_put_count(mesh, "fine_nodes",
                    (long)ms_mesh_total_nodes(ms_hierarchy_finest(&geometry->hierarchy)));
  if (geometry->findings.unit > 0)
    add_findings(geometry, mesh);
}

static void add_errors(const ms_simulation *simulation, json_t *errors)
{
  for (int f = 0; f < simulation->exact.count; f++) {
    ms_error_norms norms = {NAN, NAN};
    json_t *object = ms_json_put_object(errors, simulation->exact.items[f].name);
    ms_error_free(
        ms_ranks_agree(simulation->problem.ranks, ms_exact_error(&simulation->exact.items[f],
                                                                 *simulation->state.time, &norms)));
    ms_json_put(object, "l2", norms.l2);
    ms_json_put(object, "h1", norms.h1);
  }
}

static void add_circulation(const ms_recorder *recorder, json_t *summary)
{
  const ms_simulation *simulation = recorder->simulation;
  if (simulation->cycle > 0) {
    json_t *closure = ms_json_put_object(summary, "closure");
    ms_json_put_count(closure, "beats", recorder->closure.progress.beats);
    ms_json_put(closure, "change", recorder->closure.progress.change);
  }
  if (simulation->unloading.solves) {
    json_t *unloading = ms_json_put_object(summary, "unloading");
    ms_json_put_count(unloading, "solves", simulation->unloading.solves);
    ms_json_put(unloading, "distance_mm", simulation->unloading.distance);
  }
}

json_t *ms_recorder_summary(const ms_recorder *recorder, const ms_outcome *outcome)
{
  const ms_simulation *simulation = recorder->simulation;
  const ms_problem *problem = &simulation->problem;
  json_t *summary =
      json_pack("{s:i,s:s,s:o,s:s}", "format", MS_FOLDER_FORMAT, "status", outcome->status, "case",
                ms_json_text(simulation->settings->name), "version", ms_version());
  if (outcome->error)
    json_object_set_new(summary, "error", ms_json_text(outcome->error));
  json_object_set(summary, "notices", outcome->notices);
  ms_json_put(summary, "end_ms", *simulation->state.time);
  ms_json_put(summary, "coupling_error", outcome->coupling_error);
  add_costs(simulation, outcome, summary);
  add_activation(simulation, summary);
  ms_reentry_summarise(simulation, summary);
  if (problem->hierarchy)
    add_mesh(simulation->geometry, ms_json_put_object(summary, "mesh"));
  if (simulation->exact.count)
    add_errors(simulation, ms_json_put_object(summary, "errors"));
  add_probes(simulation, ms_json_put_object(summary, "probes"));
  for (int r = 0; r < simulation->zoning.region_count; r++) {
    json_t *regions =
        r ? json_object_get(summary, "regions") : ms_json_put_object(summary, "regions");
    ms_json_put(ms_json_put_object(regions, simulation->zoning.names[r]), "volume_mL",
                simulation->zoning.volumes[r] / 1000);
  }
  ms_indices_summarise(&recorder->indices, recorder->started, summary);
  add_circulation(recorder, summary);
  ms_references_list(simulation, ms_json_put_array(summary, "references"));
  if (outcome->statistics->prestress.solves) {
    json_t *prestress = ms_json_put_object(summary, "prestress");
    ms_json_put_count(prestress, "solves", outcome->statistics->prestress.solves);
    ms_json_put(prestress, "distance_mm", outcome->statistics->prestress.distance);
  }
  return summary;
}
