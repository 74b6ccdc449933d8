#include "record/summary.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "output/folder.h"
#include "splitting/start.h"

void ms_index_put(json_t *object, const ms_quantity *row, double value)
{
  if (ms_text_equal(row->unit, "count"))
    ms_json_put_count(object, row->name, (long)value);
  else
    ms_json_put(object, row->name, value);
}

ms_status ms_index_read(json_t *summary, const char *path, double *value)
{
  MS_SCRATCH(scratch);
  json_t *found = summary, *member;
  char *rest, *end;
  MS_TRY(ms_text_copy(&scratch, path, &rest));
  while (rest) {
    const char *word = strsep(&rest, "."), *key;
    ms_suggestion suggestion = {.word = word};
    json_object_foreach(found, key, member)
      ms_suggestion_offer(&suggestion, key);
    const size_t place = strtoul(word, &end, 10);
    const bool is_place = json_is_array(found) && *word && !*end;
    found = is_place ? json_array_get(found, place) : json_object_get(found, word);
    if (!found)
      return ms_fail(MS_ERROR_INPUT, "the summary has no '%s' in '%s'%s", word, path,
                     suggestion.hint);
  }
  *value = json_is_null(found) ? NAN : json_number_value(found);
  if (!json_is_null(found) && !json_is_number(found))
    return ms_fail(MS_ERROR_INPUT, "'%s' in the summary is not a number", path);
  return MS_OK;
}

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

enum { ACTIVATED, FIRST_ACTIVATION, LAST_ACTIVATION };
enum { PROBE_ACTIVATION, PROBE_REPOLARISATION, PROBE_POSITION };
enum { L2, H1 };
enum { BEATS, CHANGE };
enum { SOLVES, DISTANCE };

/* clang-format off */
static const ms_quantity activation_rows[] = {
  [ACTIVATED] = {"activated_fraction", "fraction", "Activated", "The share of the volume that has activated"},
  [FIRST_ACTIVATION] = {"first_activation_ms", "ms", "First activation", "The earliest activation time of any node"},
  [LAST_ACTIVATION] = {"last_activation_ms", "ms", "Last activation", "The latest activation time of any node"}, {0}};
static const ms_quantity probe_rows[] = {
  [PROBE_ACTIVATION] = {"activation_ms", "ms", "Activation", "The field of that name at the probe"},
  [PROBE_REPOLARISATION] = {"repolarisation_ms", "ms", "Repolarisation", "The field of that name at the probe"},
  [PROBE_POSITION] = {"position_mm", "mm", "Last position", "A list of x, y and z at the end of the run"}, {0}};
static const ms_quantity error_rows[] = {
  [L2] = {"l2", "", "L2 norm", "The L2 norm of the error"},
  [H1] = {"h1", "", "H1 norm", "The H1 norm of the error"}, {0}};
static const ms_quantity region_rows[] = {{"volume_mL", "mL", "Volume", "The region's volume in the mesh as given"}, {0}};
static const ms_quantity closure_rows[] = {
  [BEATS] = {"beats", "count", "Beats", "The whole beats that were run"},
  [CHANGE] = {"change", "fraction", "Largest change in the last", "How much the last beat changed any volume or pressure, as a share of its largest value"}, {0}};
static const ms_quantity search_rows[] = {
  [SOLVES] = {"solves", "count", "Solves", "The static solves that the search took"},
  [DISTANCE] = {"distance_mm", "mm", "Distance from the image", "How far the loaded shape's farthest node is from the mesh as given"}, {0}};
/* clang-format on */

static void add_activation(const ms_recorder *recorder, json_t *summary)
{
  const ms_simulation *simulation = recorder->simulation;
  ms_ranks *ranks = simulation->problem.ranks;
  double first = NAN, last = NAN;
  for (size_t n = 0; n < simulation->problem.maps.count; n++) {
    first = fmin(first, simulation->state.maps.activation[n]);
    last = fmax(last, simulation->state.maps.activation[n]);
  }
  ms_index_put(summary, &activation_rows[ACTIVATED], ms_activated_fraction(simulation));
  ms_index_put(summary, &activation_rows[FIRST_ACTIVATION], ms_ranks_least(ranks, first));
  ms_index_put(summary, &activation_rows[LAST_ACTIVATION], ms_ranks_greatest(ranks, last));
}

static void add_probes(const ms_recorder *recorder, json_t *summary)
{
  const ms_simulation *simulation = recorder->simulation;
  const ms_activation_state *maps = &simulation->state.maps;
  json_t *probes = ms_json_put_object(summary, "probes");
  for (int p = 0; p < simulation->probes.count; p++) {
    const ms_probe *probe = &simulation->probes.items[p];
    json_t *object = ms_json_put_object(probes, probe->name);
    ms_index_put(object, &probe_rows[PROBE_ACTIVATION],
                 ms_probe_value(simulation, probe, maps->activation));
    ms_index_put(object, &probe_rows[PROBE_REPOLARISATION],
                 ms_probe_value(simulation, probe, maps->repolarisation));
    ms_vec3 position = ms_probe_position_share(simulation, probe);
    ms_ranks_sum_each(simulation->problem.ranks, 3, position.at);
    json_object_set_new(object, probe_rows[PROBE_POSITION].name, ms_json_numbers(3, position.at));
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

static void add_mesh(const ms_recorder *recorder, json_t *summary)
{
  const ms_geometry *geometry = recorder->simulation->geometry;
  if (!geometry)
    return;
  json_t *mesh = ms_json_put_object(summary, "mesh");
  json_object_set_new(mesh, "element", json_string(geometry->mesh.element->name));
  ms_json_put_count(mesh, "nodes", (long)ms_mesh_total_nodes(&geometry->mesh));
  ms_json_put_count(mesh, "elements", ms_mesh_total_elements(&geometry->mesh));
  ms_json_put_count(mesh, "fine_nodes",
                    (long)ms_mesh_total_nodes(ms_hierarchy_finest(&geometry->hierarchy)));
  if (geometry->findings.unit > 0)
    add_findings(geometry, mesh);
}

static void add_errors(const ms_recorder *recorder, json_t *summary)
{
  const ms_simulation *simulation = recorder->simulation;
  json_t *errors = simulation->exact.count ? ms_json_put_object(summary, "errors") : NULL;
  for (int f = 0; f < simulation->exact.count; f++) {
    const ms_exact_field *exact = &simulation->exact.items[f];
    ms_error_norms norms = {NAN, NAN};
    json_t *object = ms_json_put_object(errors, exact->name);
    ms_error_free(ms_ranks_agree(simulation->problem.ranks,
                                 ms_exact_error(exact, *simulation->state.time, &norms)));
    ms_index_put(object, &error_rows[L2], norms.l2);
    ms_index_put(object, &error_rows[H1], norms.h1);
  }
}

static void add_regions(const ms_recorder *recorder, json_t *summary)
{
  const ms_zoning *zoning = &recorder->simulation->zoning;
  json_t *regions = zoning->region_count ? ms_json_put_object(summary, "regions") : NULL;
  for (int r = 0; r < zoning->region_count; r++)
    ms_index_put(ms_json_put_object(regions, zoning->names[r]), region_rows,
                 zoning->volumes[r] / 1000);
}

static void add_closure(const ms_recorder *recorder, json_t *summary)
{
  if (recorder->simulation->cycle == 0)
    return;
  json_t *closure = ms_json_put_object(summary, "closure");
  ms_index_put(closure, &closure_rows[BEATS], recorder->closure.progress.beats);
  ms_index_put(closure, &closure_rows[CHANGE], recorder->closure.progress.change);
}

static void add_search(json_t *summary, const char *name, int solves, double distance)
{
  if (solves == 0)
    return;
  json_t *search = ms_json_put_object(summary, name);
  ms_index_put(search, &search_rows[SOLVES], solves);
  ms_index_put(search, &search_rows[DISTANCE], distance);
}

static void add_unloading(const ms_recorder *recorder, json_t *summary)
{
  const ms_unloading *unloading = &recorder->simulation->unloading;
  add_search(summary, "unloading", unloading->solves, unloading->distance);
}

static void add_prestress(const ms_recorder *recorder, json_t *summary)
{
  const ms_prestress_result *prestress = &recorder->outcome.statistics->prestress;
  add_search(summary, "prestress", prestress->solves, prestress->distance);
}

static void add_references(const ms_recorder *recorder, json_t *summary)
{
  ms_references_list(recorder->simulation, ms_json_put_array(summary, "references"));
}

/* clang-format off */
static const ms_index_group
  activation = {"", "These stand at the top of every summary.", activation_rows, add_activation},
  mesh = {.summarise = add_mesh}, /* a part of the summary that has no indices has no rows */
  errors = {"errors.FIELD", "Each field of [exact] has these, at the end of the run.", error_rows, add_errors},
  probes = {"probes.PROBE", "Each probe has these.", probe_rows, add_probes},
  regions = {"regions.REGION", "Each region has this.", region_rows, add_regions},
  closure = {"closure", "A circulation that has a cycle has these.", closure_rows, add_closure},
  unloading = {"unloading", "A run that recovers the unloaded shape has these.", search_rows, add_unloading},
  references = {.summarise = add_references},
  prestress = {"prestress", "A run that finds a prestress has these.", search_rows, add_prestress};
/* clang-format on */
extern const ms_index_group ms_indices_reentry, ms_indices_action_potential, ms_indices_cavities,
    ms_indices_wall_motion;

const ms_index_group *ms_index_group_at(int index)
{
  /* clang-format off */
  static const ms_index_group *const all[] = {
    &activation, &ms_indices_reentry, &mesh, &errors, &probes, &regions, &ms_indices_action_potential,
    &ms_indices_cavities, &ms_indices_wall_motion, &closure, &unloading, &references, &prestress};
  /* clang-format on */
  return index < MS_COUNT(all) ? all[index] : NULL;
}

json_t *ms_summary_create(const ms_recorder *recorder)
{
  const ms_simulation *simulation = recorder->simulation;
  const ms_outcome *outcome = &recorder->outcome;
  json_t *summary =
      json_pack("{s:i,s:s,s:o,s:s}", "format", MS_FOLDER_FORMAT, "status", outcome->status, "case",
                ms_json_text(simulation->settings->name), "version", ms_version());
  if (outcome->error)
    json_object_set_new(summary, "error", ms_json_text(outcome->error));
  json_object_set(summary, "notices", outcome->notices);
  ms_json_put(summary, "end_ms", *simulation->state.time);
  ms_json_put(summary, "coupling_error", outcome->coupling_error);
  add_costs(simulation, outcome, summary);
  for (int g = 0; ms_index_group_at(g); g++)
    ms_index_group_at(g)->summarise(recorder, summary);
  return summary;
}
