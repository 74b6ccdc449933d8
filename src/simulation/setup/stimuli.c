/* Each stimulus's pulses, and the nodes that they reach. */
#include "simulation/simulation.h"

static const double slack = 1e-9; /* a node on a region's border is in it, whatever rounding says */

typedef struct {
  ms_simulation *simulation;
  const char *name;
  const ms_mesh *mesh;
  MS_LIST(int) nodes;
  bool absent; /* its surface is a ventricle that this mesh lacks */
} region;

static ms_key_name field(const region *r, const char *name)
{
  return ms_key_in("stimulus", r->name, name);
}

static bool has(const region *r, const char *name)
{
  return ms_case_given(r->simulation->settings, field(r, name).text) != NULL;
}

static ms_status select_box(region *r)
{
  double corners[6];
  ms_case_numbers(r->simulation->settings, field(r, "box").text, 6, corners);
  for (int n = 0; n < r->mesh->node_count; n++) {
    bool inside = true;
    for (int d = 0; d < 3; d++) {
      const double x = r->mesh->nodes[n].at[d], margin = slack * (1 + fabs(x));
      inside &= x >= fmin(corners[d], corners[3 + d]) - margin &&
                x <= fmax(corners[d], corners[3 + d]) + margin;
    }
    if (inside)
      MS_APPEND(r->simulation->pool, r->nodes, n);
  }
  return MS_OK;
}

static ms_status select_sphere(region *r, ms_vec3 centre)
{
  double radius;
  MS_TRY(ms_case_require(r->simulation->settings, field(r, "radius").text, &radius));
  for (int n = 0; n < r->mesh->node_count; n++)
    if (ms_vec3_distance(r->mesh->nodes[n], centre) <= radius * (1 + slack))
      MS_APPEND(r->simulation->pool, r->nodes, n);
  return MS_OK;
}

static ms_status select_on_surface(region *r)
{
  ms_case *settings = r->simulation->settings;
  const ms_geometry *geometry = r->simulation->geometry;
  const ms_key_name key = field(r, "surface");
  const double height = ms_case_number(settings, field(r, "height").text);
  /* A site is found on the coarsest mesh, so that refinement does not move it. */
  const ms_mesh *mesh = isnan(height) ? r->mesh : &geometry->hierarchy.meshes[0];
  ms_surface surface;
  MS_TRY(ms_case_blame(settings, key.text,
                       ms_geometry_surface(r->simulation->pool, geometry, mesh,
                                           ms_case_text(settings, key.text), &surface)));
  r->absent = surface.face_count == 0;
  if (isnan(height) || r->absent) {
    r->nodes.items = surface.nodes;
    r->nodes.count = surface.node_count;
    return MS_OK;
  }
  MS_TRY(ms_geometry_need(geometry, settings, MS_ROLE_BASE, "a stimulus placed by height needs"));
  const double angle = ms_case_number(settings, field(r, "angle").text) * M_PI / 180;
  return select_sphere(r,
                       ms_anatomy_site(&geometry->anatomy, &surface, mesh->nodes, height, angle));
}

static ms_status select_nodes(region *r)
{
  ms_case *settings = r->simulation->settings;
  const char *kind = has(r, "box")       ? "box"
                     : has(r, "centre")  ? "centre"
                     : has(r, "surface") ? "surface"
                                         : NULL;
  if (has(r, "box") + has(r, "centre") + has(r, "surface") > 1)
    return ms_case_fail(settings, field(r, kind).text,
                        "a stimulus takes only one of box, centre and surface");
  if (has(r, "radius") && !has(r, "centre") && !has(r, "height"))
    return ms_case_fail(settings, field(r, "radius").text,
                        "a sphere also needs a centre, or a surface and a height");
  if (has(r, "height") && !has(r, "surface"))
    return ms_case_fail(settings, field(r, "height").text, "a height also needs a surface");
  if (!kind)
    return MS_OK;
  ms_vec3 centre;
  ms_case_numbers(settings, field(r, "centre").text, 3, centre.at);
  MS_TRY(has(r, "box")      ? select_box(r)
         : has(r, "centre") ? select_sphere(r, centre)
                            : select_on_surface(r));
  if (r->nodes.count > 0 || r->absent)
    return MS_OK;
  const char *bounds;
  MS_TRY(ms_mesh_describe_bounds(r->simulation->pool, r->mesh, &bounds));
  return ms_case_fail(
      settings, field(r, kind).text,
      "the region holds no node; move or widen it. The mesh spans %s, with edges of %.2g mm",
      bounds, ms_mesh_measure(r->mesh).mean_edge);
}

static ms_status read_pulse(const region *r, ms_pulse *pulse)
{
  ms_case *settings = r->simulation->settings;
  MS_TRY(ms_case_require(settings, field(r, "amplitude").text, &pulse->amplitude));
  pulse->start = ms_case_number(settings, field(r, "start").text);
  pulse->duration = ms_case_number(settings, field(r, "duration").text);
  pulse->period = ms_case_number(settings, field(r, "period").text);
  if (pulse->duration < 100 * MS_TIME_RESOLUTION)
    return ms_case_fail(settings, field(r, "duration").text, "a pulse must last at least %g ms",
                        100 * MS_TIME_RESOLUTION);
  if (pulse->period > 0 && pulse->period <= pulse->duration)
    return ms_case_fail(settings, field(r, "period").text,
                        "the period must be longer than the pulse's %g ms; a bare number is in ms",
                        pulse->duration);
  if (pulse->start >= r->simulation->problem.clock.end)
    ms_notify(r->simulation->observer, "The stimulus '%s' starts after time.end.", r->name);
  return MS_OK;
}

ms_status ms_setup_stimuli(ms_simulation *simulation, ms_cells_settings *cells)
{
  const char **names;
  int count;
  ms_stimulus *stimuli;
  MS_TRY(ms_case_names(simulation->pool, simulation->settings, "stimulus.", false, &names, &count));
  MS_NEW(simulation->pool, stimuli, count);
  cells->stimuli = stimuli;
  for (int i = 0; i < count; i++) {
    region r = {.simulation = simulation, .name = names[i]};
    ms_pulse pulse;
    if (simulation->geometry) {
      r.mesh = ms_hierarchy_finest(simulation->problem.hierarchy);
      MS_TRY(select_nodes(&r));
    }
    if (r.absent) {
      ms_notify(simulation->observer, "The stimulus '%s' is left out, since its surface is absent.",
                r.name);
      continue;
    }
    MS_TRY(read_pulse(&r, &pulse));
    stimuli[cells->stimulus_count++] = (ms_stimulus){pulse, r.nodes.count, r.nodes.items};
  }
  if (count > 0 && cells->stimulus_count == 0)
    return ms_case_fail(simulation->settings, ms_key_in("stimulus", names[0], "surface").text,
                        "every stimulus is on a surface that is absent");
  return MS_OK;
}
