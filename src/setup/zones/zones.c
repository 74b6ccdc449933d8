/* A zone is the tissue that lies in one set of regions. A set has a bit for each region. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "setup/zones/extent.h"
#include "setup/zones/overrides.h"

enum { MOST_REGIONS = 64, MOST_ZONES = 1000 };

static ms_status zone_of_set(ms_pool *pool, ms_zoning *zoning, uint64_t set, int *zone)
{
  for (*zone = 0; *zone < zoning->sets.count; ++*zone)
    if (zoning->sets.items[*zone] == set)
      return MS_OK;
  if (*zone == MOST_ZONES)
    return ms_fail(MS_ERROR_INPUT, "the regions overlap in over %d ways", MOST_ZONES);
  MS_APPEND(pool, zoning->sets, set);
  return MS_OK;
}

/* Adds a zone for each set on any rank, in an order that does not depend on the partition. */
static ms_status add_zones(ms_simulation *simulation, int count, const uint64_t *sets)
{
  MS_SCRATCH(scratch);
  ms_zoning own = {0};
  ms_gathered all;
  int zone;
  for (int e = 0; e < count; e++)
    MS_TRY(zone_of_set(&scratch, &own, sets[e], &zone));
  MS_TRY(ms_ranks_gather(&scratch, simulation->problem.ranks, sizeof *sets, own.sets.count,
                         own.sets.items, &all));
  qsort(all.items, (size_t)all.count, sizeof *sets, ms_compare_keys);
  for (int i = 0; i < all.count; i++)
    MS_TRY(zone_of_set(simulation->pool, &simulation->zoning, ((const uint64_t *)all.items)[i],
                       &zone));
  return MS_OK;
}

/* Finds each element's zone. With `volumes`, it measures each region, and refuses an empty one. */
static ms_status divide(ms_simulation *simulation, const ms_mesh *mesh, double *volumes,
                        ms_zones *zones)
{
  MS_SCRATCH(scratch);
  ms_zoning *zoning = &simulation->zoning;
  uint64_t *sets;
  bool *marks;
  int *of;
  MS_NEW(&scratch, sets, mesh->element_count);
  MS_NEW(&scratch, marks, mesh->element_count);
  MS_NEW(simulation->pool, of, mesh->element_count);
  for (int r = 0; r < zoning->region_count; r++) {
    MS_TRY(ms_extent_mark(simulation, zoning->names[r], mesh, marks));
    for (int e = 0; e < mesh->element_count; e++) {
      sets[e] |= (uint64_t)marks[e] << r;
      if (marks[e] && volumes)
        volumes[r] += fabs(ms_mesh_element_volume(mesh, e));
    }
    if (!volumes || (volumes[r] = ms_ranks_sum(simulation->problem.ranks, volumes[r])) > 0)
      continue;
    const char *bounds;
    MS_TRY(ms_mesh_describe_bounds(&scratch, mesh, &bounds));
    return ms_fail(MS_ERROR_INPUT,
                   "%s: the region '%s' holds no element's centre; move or widen it. The mesh "
                   "spans %s, with edges of %.2g mm",
                   simulation->settings->source, zoning->names[r], bounds,
                   ms_mesh_measure(mesh).mean_edge);
  }
  MS_TRY(add_zones(simulation, mesh->element_count, sets));
  for (int e = 0; e < mesh->element_count; e++)
    MS_TRY(zone_of_set(simulation->pool, zoning, sets[e], &of[e]));
  zones->of = of;
  return MS_OK;
}

/* A node belongs to the zone that holds most of the volume round it; in a tie, to the one in more
 * regions, so that a layer one element thick keeps its cells. */
static ms_status divide_nodes(ms_simulation *simulation, const ms_mesh *mesh)
{
  MS_SCRATCH(scratch);
  ms_zoning *zoning = &simulation->zoning;
  double *most, *shares;
  int *of;
  MS_NEW(&scratch, most, mesh->node_count);
  MS_NEW(&scratch, shares, mesh->node_count);
  MS_NEW(simulation->pool, of, mesh->node_count);
  for (int z = 0; z < zoning->sets.count; z++) {
    const double favour = 1 + 1e-6 * __builtin_popcountll(zoning->sets.items[z]);
    memset(shares, 0, mesh->node_count * sizeof *shares);
    for (int e = 0; e < mesh->element_count; e++) {
      if (zoning->fine_elements.of[e] != z)
        continue;
      const double volume = favour * fabs(ms_mesh_element_volume(mesh, e));
      for (int a = 0; a < mesh->element->node_count; a++)
        shares[ms_mesh_element(mesh, e)[a]] += volume;
    }
    ms_halo_sum(mesh->halo, 1, shares);
    for (int n = 0; n < mesh->node_count; n++) {
      of[n] = shares[n] > most[n] * (1 + 1e-9) ? z : of[n];
      most[n] = fmax(most[n], shares[n]);
    }
  }
  zoning->nodes.of = of;
  return MS_OK;
}

static ms_status divide_body(ms_simulation *simulation)
{
  ms_zoning *zoning = &simulation->zoning;
  const ms_mesh *body = &simulation->geometry->mesh;
  const int each = body->element->stiffness_rule.count;
  int *of;
  MS_TRY(divide(simulation, body, NULL, &zoning->elements));
  MS_NEW(simulation->pool, of, (size_t)body->element_count * each);
  for (int point = 0; point < body->element_count * each; point++)
    of[point] = zoning->elements.of[point / each];
  zoning->points.of = of;
  return MS_OK;
}

ms_status ms_setup_zones(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  ms_zoning *zoning = &simulation->zoning;
  MS_APPEND(simulation->pool, zoning->sets, 0);
  if (simulation->geometry)
    MS_TRY(ms_case_names(simulation->pool, settings, "region.", false, &zoning->names,
                         &zoning->region_count));
  if (zoning->region_count > MOST_REGIONS)
    return ms_fail(MS_ERROR_INPUT, "%s: a case may have %d regions", settings->source,
                   MOST_REGIONS);
  if (simulation->geometry && zoning->region_count > 0) {
    const ms_mesh *fine = ms_hierarchy_finest(&simulation->geometry->hierarchy);
    MS_NEW(simulation->pool, zoning->volumes, zoning->region_count);
    MS_NEW(simulation->pool, zoning->priorities, zoning->region_count);
    for (int r = 0; r < zoning->region_count; r++)
      zoning->priorities[r] =
          ms_case_integer(settings, ms_key_in("region", zoning->names[r], "priority").text);
    MS_TRY(divide(simulation, fine, zoning->volumes, &zoning->fine_elements));
    MS_TRY(divide_nodes(simulation, fine));
    if (ms_case_has(settings, "mechanics.law"))
      MS_TRY(divide_body(simulation));
    zoning->fine_elements.count = zoning->nodes.count = zoning->sets.count;
    zoning->elements.count = zoning->points.count = zoning->elements.of ? zoning->sets.count : 0;
  }
  return ms_zones_override(simulation);
}
