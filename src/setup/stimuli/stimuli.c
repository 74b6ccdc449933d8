/* Currents across the membrane. */
#include "base/vector.h"
#include "setup/stimuli/region.h"

typedef MS_LIST(ms_stimulus) stimulus_list;

/* A region may hold none of this rank's nodes, which is not the same as having no region. */
static ms_stimulus stimulus_in(const ms_region *r, int pulse, const double *shares)
{
  static const int none[1];
  return (ms_stimulus){r->pulses.items[pulse], r->nodes.count,
                       !r->kind || r->nodes.items ? r->nodes.items : none, shares, r->total};
}

/* Each row of a table acts in a sphere about its own point. */
static ms_status add_sites(ms_region *r, stimulus_list *stimuli)
{
  MS_TRY(ms_region_require(r, "radius", &r->radius));
  r->kind = "table";
  for (int i = 0; i < r->pulses.count; i++) {
    ms_region site = *r;
    site.centre = r->sites[i];
    MS_TRY(ms_error_prefix(ms_region_fill(&site), "at (%g, %g, %g) mm", site.centre.at[0],
                           site.centre.at[1], site.centre.at[2]));
    MS_APPEND(r->simulation->pool, *stimuli, stimulus_in(&site, i, NULL));
  }
  return MS_OK;
}

static ms_status add_stimulus(ms_region *r, stimulus_list *stimuli)
{
  const double *shares = NULL;
  MS_TRY(ms_region_pulses(r, "amplitude"));
  if (r->sites)
    return add_sites(r, stimuli);
  if (r->hierarchy)
    MS_TRY(ms_region_select(r));
  if (r->absent) {
    ms_notify(r->simulation->observer,
              "The stimulus '%s' is left out, since its surface is absent.", r->name);
    return MS_OK;
  }
  if (r->is_shape &&
      ms_case_is(r->simulation->settings, ms_region_key(r, "border").text, "averaged"))
    MS_TRY(ms_region_average(r, &shares));
  for (int i = 0; i < r->pulses.count; i++)
    MS_APPEND(r->simulation->pool, *stimuli, stimulus_in(r, i, shares));
  return MS_OK;
}

/* Cells at the quadrature points get the nodes' current, interpolated. */
static ms_status move_to_quadrature_points(const ms_simulation *simulation, ms_stimulus *stimulus)
{
  const ms_quadrature_space *quadrature = simulation->problem.quadrature;
  int *cells, count = 0;
  double *shares;
  ms_vector_fill((size_t)quadrature->mesh->node_count, 0, quadrature->at_nodes);
  for (int i = 0; i < stimulus->count; i++)
    quadrature->at_nodes[stimulus->cells[i]] = stimulus->shares ? stimulus->shares[i] : 1;
  ms_matrix_apply(&quadrature->spread, quadrature->at_nodes, quadrature->at_cells);
  for (size_t c = 0; c < quadrature->count; c++)
    count += quadrature->at_cells[c] != 0;
  MS_NEW(simulation->pool, cells, count);
  MS_NEW(simulation->pool, shares, count);
  for (int c = 0, i = 0; i < count; c++) {
    if (quadrature->at_cells[c] == 0)
      continue;
    cells[i] = c;
    shares[i++] = quadrature->at_cells[c];
  }
  *stimulus = (ms_stimulus){stimulus->pulse, count, cells, shares,
                            ms_ranks_sum(simulation->problem.ranks, count)};
  return MS_OK;
}

ms_status ms_setup_stimuli(ms_simulation *simulation, ms_cells_settings *cells)
{
  MS_SCRATCH(scratch);
  const char **names;
  int count;
  stimulus_list stimuli = {0};
  MS_LIST(const char *) owners = {0};
  MS_TRY(ms_case_names(simulation->pool, simulation->settings, "stimulus.", false, &names, &count));
  for (int i = 0; i < count; i++) {
    ms_region r = {.simulation = simulation,
                   .section = "stimulus",
                   .name = names[i],
                   .hierarchy = simulation->problem.hierarchy};
    MS_TRY(add_stimulus(&r, &stimuli));
    while (owners.count < stimuli.count)
      MS_APPEND(&scratch, owners, names[i]);
  }
  for (int s = 0; s < stimuli.count; s++)
    if (simulation->problem.quadrature && stimuli.items[s].cells)
      MS_TRY(move_to_quadrature_points(simulation, &stimuli.items[s]));
  cells->stimuli = stimuli.items;
  cells->stimulus_count = stimuli.count;
  if (count > 0 && stimuli.count == 0)
    return ms_case_fail(simulation->settings, ms_key_in("stimulus", names[0], "surface").text,
                        "every stimulus is on a surface that is absent");
  return ms_stimuli_note_overlap(simulation, cells, owners.items);
}
