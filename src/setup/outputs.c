/* What is recorded beyond the usual: probes, the models' variables and pseudo-ECGs. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/vector.h"
#include "mesh/partition/partition.h"
#include "setup/conduction.h"

static ms_status add_probe(ms_simulation *simulation, const char *name)
{
  const ms_geometry *geometry = simulation->geometry;
  const ms_hierarchy *tissue = &geometry->hierarchy;
  const ms_hierarchy *whole =
      simulation->problem.conduction ? simulation->problem.conduction->settings.whole : NULL;
  const ms_key_name key = ms_key_in("probe", name, "position");
  ms_probe probe = {.name = name};
  ms_case_numbers(simulation->settings, key.text, 3, probe.position.at);
  const ms_mesh *base = whole ? &whole->base : &tissue->base;
  if (!ms_mesh_locate(base, probe.position, &probe.coarse)) {
    const char *bounds;
    MS_TRY(ms_mesh_describe_bounds(simulation->pool, base, &bounds));
    return ms_case_fail(simulation->settings, key.text,
                        "the point is not in the %s, which spans %s", whole ? "bath" : "tissue",
                        bounds);
  }
  /* The tissue's elements come first, so a point on its surface is found there. */
  probe.in_bath = whole && ms_ranks_any(ms_mesh_ranks(base),
                                        probe.coarse.element >= tissue->base.element_count);
  probe.fine = probe.coarse.element < 0
                   ? probe.coarse
                   : ms_hierarchy_descend(probe.in_bath ? whole : tissue, &probe.coarse);
  if (geometry->overlay) {
    MS_SCRATCH(scratch);
    ms_locator *body;
    MS_TRY(ms_locator_create(&scratch, &geometry->mesh, &body));
    ms_mesh_choose_owner(&geometry->mesh,
                         ms_locator_find(body, probe.position, INFINITY, &probe.coarse),
                         &probe.coarse);
  }
  MS_APPEND(simulation->pool, simulation->probes, probe);
  return MS_OK;
}

static ms_status add_variable(ms_simulation *simulation, const char *word)
{
  const ms_cells *cells = simulation->problem.cells;
  ms_observable *by_group;
  MS_NEW(simulation->pool, by_group, cells->groups.count);
  for (int g = 0; g < cells->groups.count; g++) {
    const ms_loaded_model *loaded = simulation->models.items;
    while (loaded->code != cells->groups.items[g].model->code)
      loaded++;
    MS_TRY(ms_observable_create(simulation->pool, loaded->system, word, &by_group[g]));
  }
  for (int i = 0; i < simulation->variables.count; i++)
    if (ms_text_equal(simulation->variables.items[i]->name, by_group->name))
      return MS_OK;
  MS_APPEND(simulation->pool, simulation->variables, by_group);
  return MS_OK;
}

static ms_status read_variables(ms_simulation *simulation)
{
  static const char key[] = "output.variables";
  const char *list = ms_case_text(simulation->settings, key);
  char *rest;
  MS_TRY(ms_text_copy(simulation->pool, list ? list : "", &rest));
  while (rest) {
    const char *word = strsep(&rest, ",; \t");
    if (*word)
      MS_TRY(ms_case_blame(simulation->settings, key, add_variable(simulation, word)));
  }
  return MS_OK;
}

static int compare_with_name(const void *name, const void *member)
{
  return ms_text_order(name, *(const char *const *)member);
}

/* The names are sorted, but a reference may have another letter case. */
static ms_status find_lead(const ms_leads *leads, const char *name, int *index)
{
  const char **exact =
      bsearch(name, leads->names, (size_t)leads->count, sizeof *leads->names, compare_with_name);
  for (*index = exact ? (int)(exact - leads->names) : 0; *index < leads->count; ++*index)
    if (ms_text_alike(leads->names[*index], name))
      return MS_OK;
  ms_suggestion suggestion = {.word = name};
  for (int i = 0; i < leads->count; i++)
    ms_suggestion_offer(&suggestion, leads->names[i]);
  return ms_fail(MS_ERROR_INPUT, "there is no [ecg.%s]%s", name, suggestion.hint);
}

static ms_status subtract_references(const ms_simulation *simulation, int lead,
                                     double *const *alone, double *weights)
{
  const ms_key_name key = ms_key_in("ecg", simulation->leads.names[lead], "reference");
  const size_t nodes = simulation->problem.conduction->count;
  const char *list = ms_case_text(simulation->settings, key.text);
  char *rest = NULL;
  int count = 0;
  if (list)
    MS_TRY(ms_text_copy(simulation->pool, list, &rest));
  for (; rest; count++) {
    int other;
    MS_TRY(ms_case_blame(simulation->settings, key.text,
                         find_lead(&simulation->leads, ms_text_trim(strsep(&rest, ",")), &other)));
    ms_vector_combine(nodes, 1, alone[other], 1, weights);
  }
  ms_vector_combine(nodes, 1, alone[lead], count ? -1.0 / count : 0, weights);
  return MS_OK;
}

ms_status ms_setup_leads(ms_simulation *simulation, double per_conductivity)
{
  MS_SCRATCH(scratch);
  ms_case *settings = simulation->settings;
  ms_leads *leads = &simulation->leads;
  ms_vec3 *positions;
  double **alone;
  MS_TRY(ms_case_names(simulation->pool, settings, "ecg.", false, &leads->names, &leads->count));
  if (leads->count == 0)
    return MS_OK;
  MS_NEW(&scratch, positions, leads->count);
  MS_NEW(&scratch, alone, leads->count);
  MS_NEW(simulation->pool, leads->weights, leads->count);
  for (int i = 0; i < leads->count; i++) {
    const ms_key_name key = ms_key_in("ecg", leads->names[i], "position");
    MS_TRY(ms_case_require(settings, key.text, positions[i].at));
    ms_case_numbers(settings, key.text, 3, positions[i].at);
    if (ms_mesh_locate(ms_hierarchy_finest(simulation->problem.hierarchy), positions[i],
                       &(ms_mesh_location){0}))
      return ms_case_fail(
          settings, key.text,
          "the electrode is in the tissue or on it; move it away, or use a probe and a bidomain");
  }
  MS_TRY(ms_conduction_leads(&scratch, simulation->problem.conduction,
                             per_conductivity * ms_case_number(settings, "bath.conductivity"),
                             leads->count, positions, alone));
  for (int i = 0; i < leads->count; i++) {
    MS_NEW(simulation->pool, leads->weights[i], simulation->problem.conduction->count);
    MS_TRY(subtract_references(simulation, i, alone, leads->weights[i]));
  }
  return MS_OK;
}

static double end_of(const ms_pulse *pulse)
{
  if (pulse->period != 0 && pulse->count <= 0)
    return INFINITY;
  return pulse->start + pulse->duration + (pulse->count - 1) * pulse->period;
}

/* What fires after the last pulse has re-entered, from its second time on. */
static void read_reentry(ms_simulation *simulation)
{
  ms_activation *maps = &simulation->problem.maps;
  simulation->filaments.interval = ms_case_number(simulation->settings, "output.filament_interval");
  maps->counts = simulation->filaments.interval > 0;
  for (int p = 0; ms_problem_pulse(&simulation->problem, p); p++)
    maps->counted_from =
        fmax(maps->counted_from, end_of(ms_problem_pulse(&simulation->problem, p)));
}

static ms_status read_wall(ms_simulation *simulation)
{
  const ms_geometry *geometry = simulation->geometry;
  if (ms_case_number(simulation->settings, "output.wall_motion") == 0)
    return MS_OK;
  for (ms_role role = MS_ROLE_LV; role < MS_ROLE_COUNT; role++)
    if (role != MS_ROLE_RV)
      MS_TRY(ms_geometry_need(geometry, simulation->settings, role, "output.wall_motion needs"));
  return ms_wall_create(simulation->pool, &geometry->mesh, &geometry->anatomy, &simulation->wall);
}

static ms_status create_membrane_log(ms_simulation *simulation)
{
  const double most_samples = 1e6, spare = 200; /* the second is for steps that are cut */
  const ms_clock *clock = &simulation->problem.clock;
  const double longest = clock->tolerance > 0 ? clock->longest_dt : clock->dt;
  MS_NEW(simulation->pool, simulation->state.log, 1);
  ms_membrane_log *log = simulation->state.log;
  log->capacity = (int)(fmin(longest / clock->ep_dt, most_samples) + spare);
  MS_NEW(simulation->pool, log->samples, log->capacity);
  return MS_OK;
}

ms_status ms_setup_output_state(ms_simulation *simulation)
{
  ms_state_table *table = &simulation->state.table;
  if (!simulation->geometry && ms_problem_has_membrane(&simulation->problem))
    MS_TRY(create_membrane_log(simulation));
  if (simulation->wall)
    MS_TRY(ms_wall_declare(simulation->wall, table));
  if (simulation->filaments.interval == 0)
    return MS_OK;
  MS_TRY(ms_state_declare_at(table, MS_AT_CELLS, "filaments.earlier", "mV",
                             simulation->problem.maps.count, &simulation->filaments.earlier));
  return ms_state_declare(table, "filaments.count", "", 1, &simulation->filaments.count);
}

ms_status ms_setup_outputs(ms_simulation *simulation)
{
  const char **names;
  int count;
  simulation->checkpoint_interval = ms_case_number(simulation->settings, "checkpoint.interval");
  simulation->checkpoint_seconds = ms_case_number(simulation->settings, "checkpoint.wall_interval");
  if (simulation->problem.cells)
    MS_TRY(read_variables(simulation));
  ms_case_text(simulation->settings, "output.fields"); /* it has an effect, in record/field.c */
  if (!simulation->geometry)
    return MS_OK;
  if (simulation->problem.conduction)
    read_reentry(simulation);
  if (simulation->problem.mech)
    MS_TRY(read_wall(simulation));
  simulation->field_interval = ms_case_number(simulation->settings, "output.field_interval");
  MS_TRY(ms_case_names(simulation->pool, simulation->settings, "probe.", false, &names, &count));
  for (int i = 0; i < count; i++)
    MS_TRY(add_probe(simulation, names[i]));
  return MS_OK;
}
