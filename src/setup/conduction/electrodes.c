/* Currents into the extracellular space, and its grounds. */
#include "setup/conduction.h"
#include "setup/stimuli/region.h"

enum { MOST_EDGES = 100000 };

/* Each node's share of a surface's area, or of a region's volume. */
static ms_status spread(ms_pool *pool, const ms_region *r, ms_electrode *electrode)
{
  MS_SCRATCH(scratch);
  const ms_mesh *mesh = ms_hierarchy_finest(r->hierarchy);
  const ms_mesh skin = {.element = r->surface.face,
                        .node_count = mesh->node_count,
                        .element_count = r->surface.face_count,
                        .nodes = mesh->nodes,
                        .elements = r->surface.faces};
  double *sizes = NULL, *shares, total = 0;
  if (mesh->element->dimension > 1 || !r->surface.exists)
    MS_TRY(ms_mesh_node_volumes(&scratch, r->surface.exists ? &skin : mesh, &sizes));
  MS_NEW(pool, shares, r->nodes.count);
  for (int i = 0; i < r->nodes.count; i++) {
    shares[i] = sizes ? sizes[r->nodes.items[i]] : 1;
    total += shares[i];
  }
  total = ms_ranks_sum(ms_mesh_ranks(mesh), total);
  for (int i = 0; i < r->nodes.count; i++)
    shares[i] /= total;
  electrode->count = r->nodes.count;
  electrode->nodes = r->nodes.items;
  electrode->shares = shares;
  return MS_OK;
}

/* Without a ground, the electrodes' currents must sum to zero at all times. */
static ms_status check_balance(const ms_simulation *simulation,
                               const ms_conduction_settings *conduction, const char *first,
                               double per_current)
{
  double time = 0;
  for (int edge = 0; edge < MOST_EDGES && time < simulation->problem.clock.end; edge++) {
    const ms_flowing flowing = ms_schedule_flowing(conduction->schedule, time, time);
    double net = 0, size = 0, until;
    for (int e = 0; e < flowing.count; e++) {
      const ms_pulse *pulse = &conduction->electrodes[flowing.indices[e]].pulse;
      const double current = ms_pulse_current(pulse, time, &until);
      net += current;
      size += fabs(current);
    }
    if (fabs(net) > 1e-12 * size)
      return ms_case_fail(simulation->settings, ms_key_in("electrode", first, "current").text,
                          "at t = %g ms a net %g uA enters and has no way out; add an electrode "
                          "with 'type = ground', or one with the opposite current",
                          time, net / per_current);
    time = ms_schedule_next_edge(conduction->schedule, time);
  }
  return MS_OK;
}

/* What enters at a grounded node leaves there, and never reaches the tissue. */
static void note_short_circuit(const ms_simulation *simulation, const char *name,
                               const ms_electrode *electrode, const bool *grounded)
{
  double lost = 0;
  for (int i = 0; i < electrode->count; i++)
    lost += grounded[electrode->nodes[i]] ? electrode->shares[i] : 0;
  lost = ms_ranks_sum(simulation->problem.ranks, lost);
  if (lost > 0.01)
    ms_notify(simulation->observer,
              "The electrode '%s' touches a ground, which takes %.3g %% of its current at once. "
              "Move them apart.",
              name, 100 * lost);
}

ms_status ms_setup_electrodes(ms_simulation *simulation, double per_current,
                              ms_conduction_settings *conduction)
{
  ms_case *settings = simulation->settings;
  const ms_hierarchy *domain = conduction->whole ? conduction->whole : conduction->hierarchy;
  const char **names;
  int count;
  MS_LIST(ms_electrode) electrodes = {0};
  bool *grounded;
  MS_TRY(ms_case_names(simulation->pool, settings, "electrode.", false, &names, &count));
  if (count == 0)
    return MS_OK;
  MS_SCRATCH(scratch);
  ms_electrode *by_name; /* a ground's has no shares */
  MS_NEW(&scratch, by_name, count);
  MS_NEW(simulation->pool, grounded, ms_hierarchy_finest(domain)->node_count);
  for (int i = 0; i < count; i++) {
    ms_region r = {
        .simulation = simulation, .section = "electrode", .name = names[i], .hierarchy = domain};
    const ms_key_name type = ms_region_key(&r, "type");
    if (!conduction->model->has_extracellular)
      return ms_case_fail(settings, "tissue.model",
                          "the electrode '%s' needs a bidomain; a monodomain takes only stimuli",
                          r.name);
    MS_TRY(ms_region_select(&r));
    if (!r.kind || r.absent)
      return ms_case_fail(
          settings, type.text,
          "an electrode needs a box, a centre and a radius, or a surface that the mesh has");
    if (ms_case_is(settings, type.text, "ground")) {
      conduction->grounded = grounded;
      for (int n = 0; n < r.nodes.count; n++)
        grounded[r.nodes.items[n]] = true;
      continue;
    }
    MS_TRY(ms_region_pulses(&r, "current"));
    MS_TRY(spread(simulation->pool, &r, &by_name[i]));
    ms_electrode electrode = by_name[i];
    for (int p = 0; p < r.pulses.count; p++) {
      electrode.pulse = r.pulses.items[p];
      electrode.pulse.amplitude *= per_current;
      MS_APPEND(simulation->pool, electrodes, electrode);
    }
  }
  for (int i = 0; i < count; i++)
    if (conduction->grounded && by_name[i].shares)
      note_short_circuit(simulation, names[i], &by_name[i], grounded);
  conduction->electrodes = electrodes.items;
  conduction->electrode_count = electrodes.count;
  MS_TRY(ms_schedule_create(simulation->pool, electrodes.count, electrodes.items,
                            sizeof *electrodes.items, &conduction->schedule));
  if (conduction->grounded)
    return MS_OK;
  return check_balance(simulation, conduction, names[0], per_current);
}
