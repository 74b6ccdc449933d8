/* A zone is the tissue that lies in one set of regions. Its settings are a copy of the case with
 * those regions' keys in place of the case's own, so each part of the set-up reads them as it would
 * read the case. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "simulation/zones/extent.h"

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

static int compare_sets(const void *a, const void *b)
{
  return (*(const uint64_t *)a > *(const uint64_t *)b) -
         (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* In an order that does not depend on who has which elements. */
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
  qsort(all.items, (size_t)all.count, sizeof *sets, compare_sets);
  for (int i = 0; i < all.count; i++)
    MS_TRY(zone_of_set(simulation->pool, &simulation->zoning, ((const uint64_t *)all.items)[i],
                       &zone));
  return MS_OK;
}

/* With `volumes`, each region must hold an element, and gets its volume there. */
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
      ms_vec3 x[MS_MAX_NODES];
      sets[e] |= (uint64_t)marks[e] << r;
      if (!marks[e] || !volumes)
        continue;
      ms_mesh_element_nodes(mesh, e, x);
      volumes[r] += fabs(ms_element_volume(mesh->element, x));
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
      ms_vec3 x[MS_MAX_NODES];
      if (zoning->fine_elements.of[e] != z)
        continue;
      ms_mesh_element_nodes(mesh, e, x);
      const double volume = favour * fabs(ms_element_volume(mesh->element, x));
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

/* The region that an entry is of, if that is in the set and the entry overrides a key; or -1. */
static int owner_of(const ms_zoning *zoning, uint64_t set, const ms_case_entry *entry)
{
  const char *inner = ms_key_overridden(entry->key);
  for (int r = 0; inner && r < zoning->region_count; r++)
    if (set >> r & 1 &&
        ms_text_alike(entry->key, ms_key_in("region", zoning->names[r], inner).text))
      return r;
  return -1;
}

/* The entry that gives a key its value in the set; NULL for the case's own. */
static ms_status find_winner(const ms_simulation *simulation, uint64_t set, const char *key,
                             ms_case_entry **winner)
{
  ms_case *settings = simulation->settings;
  const ms_case_entry *rival = NULL;
  int highest = 0;
  *winner = NULL;
  for (int i = 0; i < settings->entries.count; i++) {
    ms_case_entry *entry = &settings->entries.items[i];
    const int region = owner_of(&simulation->zoning, set, entry);
    if (region < 0 || !ms_text_equal(ms_key_overridden(entry->key), key))
      continue;
    const int priority = simulation->zoning.priorities[region];
    if (*winner && priority == highest && !ms_text_equal(entry->text, (*winner)->text))
      rival = entry;
    if (*winner && priority <= highest)
      continue;
    *winner = entry;
    highest = priority;
    rival = NULL;
  }
  return rival
             ? ms_case_fail(settings, rival->key,
                            "%s sets this too, and the regions overlap; give one a higher priority",
                            (*winner)->key)
             : MS_OK;
}

/* Another model has other parameters, types and variables than the case's. */
static ms_status forget_model(const ms_case *settings, ms_case *zone)
{
  for (int i = 0; i < settings->entries.count; i++) {
    const char *key = settings->entries.items[i].key;
    if (ms_text_starts_with(key, "cell.parameter.") ||
        ms_text_rank(key, "cell.type cell.voltage cell.voltage_scale cell.stimulus cell.calcium") >=
            0)
      MS_TRY(ms_case_set(zone, key, ""));
  }
  return MS_OK;
}

static ms_status make_settings(const ms_simulation *simulation, uint64_t set, ms_case **zone)
{
  ms_case *settings = simulation->settings;
  ms_case_entry *winner;
  MS_TRY(ms_case_copy_in(simulation->pool, settings, zone));
  MS_TRY(find_winner(simulation, set, "cell.model", &winner));
  if (winner && !ms_text_equal(winner->text, ms_case_text(*zone, "cell.model")))
    MS_TRY(forget_model(settings, *zone));
  for (int i = 0; i < settings->entries.count; i++) {
    const ms_case_entry *entry = &settings->entries.items[i];
    if (owner_of(&simulation->zoning, set, entry) < 0)
      continue;
    MS_TRY(find_winner(simulation, set, ms_key_overridden(entry->key), &winner));
    if (winner == entry)
      MS_TRY(ms_case_assign(*zone, ms_key_overridden(entry->key), entry->text, entry->place, NULL));
  }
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
  for (int r = 0; r < zoning->region_count; r++) {
    bool held = false, deforms = false;
    for (int e = 0; e < body->element_count; e++)
      held |= zoning->sets.items[zoning->elements.of[e]] >> r & 1;
    for (int i = 0; i < simulation->settings->entries.count; i++) {
      const ms_case_entry *entry = &simulation->settings->entries.items[i];
      deforms |= owner_of(zoning, 1ULL << r, entry) >= 0 &&
                 !ms_text_starts_with(ms_key_overridden(entry->key), "cell.") &&
                 !ms_text_starts_with(ms_key_overridden(entry->key), "tissue.");
    }
    if (!ms_ranks_any(simulation->problem.ranks, held) && deforms)
      ms_notify(simulation->observer,
                "The region '%s' holds no element of the mechanics' mesh, so its material and "
                "tension have no effect.",
                zoning->names[r]);
  }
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
    MS_TRY(ms_case_has(settings, "mechanics.law") ? divide_body(simulation) : MS_OK);
    zoning->fine_elements.count = zoning->nodes.count = zoning->sets.count;
    zoning->elements.count = zoning->points.count = zoning->elements.of ? zoning->sets.count : 0;
  }
  MS_NEW(simulation->pool, zoning->settings, zoning->sets.count);
  zoning->settings[0] = settings;
  for (int z = 1; z < zoning->sets.count; z++)
    MS_TRY(make_settings(simulation, zoning->sets.items[z], &zoning->settings[z]));
  return MS_OK;
}

ms_status ms_setup_note_zones(const ms_simulation *simulation)
{
  const ms_zoning *zoning = &simulation->zoning;
  for (int z = 1; z < zoning->sets.count; z++) {
    const ms_case *zone = zoning->settings[z];
    for (int i = 0; i < zone->entries.count; i++) {
      const ms_case_entry *entry = &zone->entries.items[i];
      ms_case_entry *winner;
      if (!entry->used || !entry->place)
        continue;
      MS_TRY(find_winner(simulation, zoning->sets.items[z], entry->key, &winner));
      ms_case_text(simulation->settings, winner ? winner->key : entry->key);
    }
    simulation->settings->exhausted |= zone->exhausted;
  }
  return MS_OK;
}
