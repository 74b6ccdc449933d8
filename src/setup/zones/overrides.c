/* A zone's settings are a copy of the case with its regions' keys in place of the case's own, so
 * each part of the set-up reads them as it would read the case. */
#include "setup/zones/overrides.h"

#include <string.h>

#include "base/text.h"

/* Finds the entry of highest priority that gives a key its value in a set of regions, which has a
 * bit for each. It is NULL if the case's own value holds. */
static ms_status find_winner(const ms_simulation *simulation, uint64_t set, const char *key,
                             const ms_case_entry **winner)
{
  const ms_zoning *zoning = &simulation->zoning;
  const ms_case_entry *rival = NULL;
  int highest = 0;
  *winner = NULL;
  for (int r = 0; r < zoning->region_count; r++) {
    if (!(set >> r & 1))
      continue;
    const ms_case_entry *entry =
        ms_case_given(simulation->settings, ms_key_in("region", zoning->names[r], key).text);
    if (!entry)
      continue;
    const int priority = zoning->priorities[r];
    if (*winner && priority == highest && !ms_text_equal(entry->text, (*winner)->text))
      rival = entry;
    if (*winner && priority <= highest)
      continue;
    *winner = entry;
    highest = priority;
    rival = NULL;
  }
  if (!rival)
    return MS_OK;
  return ms_case_fail(simulation->settings, rival->key,
                      "%s sets this too, and the regions overlap; give one a higher priority",
                      (*winner)->key);
}

static bool is_in_section(const char *key, const char *sections)
{
  ms_key_name section = {""};
  ms_text_append(section.text, sizeof section.text, "%.*s", (int)strcspn(key, "."), key);
  return ms_text_index(section.text, sections) >= 0;
}

/* The sections that can be many are read from the case alone. */
static bool is_read_by_zone(const char *key)
{
  return !is_in_section(key, "region stimulus electrode probe ecg define boundary");
}

static bool is_choice_of_model(const char *key)
{
  return ms_text_starts_with(key, "cell.parameter.") || ms_text_equal(key, "cell.type");
}

/* Another model has other parameters, types and variables than the case's, even under one name. */
static ms_status forget_model(const ms_case *settings, ms_case *zone)
{
  for (int i = 0; i < settings->entries.count; i++) {
    const char *key = settings->entries.items[i].key;
    if (is_choice_of_model(key) ||
        ms_text_index(
            key, "cell.voltage cell.voltage_scale cell.stimulus cell.calcium cell.time_unit") >= 0)
      MS_TRY(ms_case_set(zone, key, ""));
  }
  return MS_OK;
}

/* Names what the zone has forgotten, and has not been given again by a region. */
static void note_forgotten(const ms_simulation *simulation, int z, const char *model)
{
  const ms_case *settings = simulation->settings, *zone = simulation->zoning.settings[z];
  char keys[400] = "";
  for (int i = 0; i < settings->entries.count; i++) {
    const ms_case_entry *entry = &settings->entries.items[i];
    if (entry->place && is_choice_of_model(entry->key) && !ms_text_equal(entry->text, "epi") &&
        !ms_case_given(zone, entry->key))
      ms_text_append(keys, sizeof keys, "%s%s = %s", *keys ? ", " : "", entry->key, entry->text);
  }
  if (*keys)
    ms_notify(simulation->observer,
              "The cells%s are of %s, so they do not take the case's %s, which is for another "
              "model. Set their own type and parameters in the region.",
              ms_zone_place(&simulation->zoning, z).text, model, keys);
}

static ms_status make_settings(ms_simulation *simulation, int z)
{
  const ms_case *settings = simulation->settings;
  const uint64_t set = simulation->zoning.sets.items[z];
  ms_case **zone = &simulation->zoning.settings[z];
  const ms_case_entry *model, *winner;
  MS_TRY(ms_case_copy_some(simulation->pool, settings, is_read_by_zone, zone));
  MS_TRY(find_winner(simulation, set, "cell.model", &model));
  const bool has_own_model =
      model && !ms_text_equal(model->text, ms_case_text(*zone, "cell.model"));
  if (has_own_model)
    MS_TRY(forget_model(settings, *zone));
  for (int i = 0; i < settings->entries.count; i++) {
    const ms_case_entry *entry = &settings->entries.items[i];
    const char *key = ms_key_overridden(entry->key);
    if (!key)
      continue;
    MS_TRY(find_winner(simulation, set, key, &winner));
    if (winner == entry)
      MS_TRY(ms_case_assign(*zone, key, entry->text, entry->place, NULL));
  }
  if (has_own_model)
    note_forgotten(simulation, z, model->text);
  return MS_OK;
}

ms_status ms_zones_override(ms_simulation *simulation)
{
  ms_zoning *zoning = &simulation->zoning;
  MS_NEW(simulation->pool, zoning->settings, zoning->sets.count);
  zoning->settings[0] = simulation->settings;
  for (int z = 1; z < zoning->sets.count; z++)
    MS_TRY(make_settings(simulation, z));
  return MS_OK;
}

/* A bit for each region that holds any of those places, on any rank. */
static uint64_t regions_holding(const ms_simulation *simulation, const ms_zones *zones, int count)
{
  const ms_zoning *zoning = &simulation->zoning;
  uint64_t own = 0, all = 0;
  for (int i = 0; i < count; i++)
    own |= zoning->sets.items[ms_zone_of(zones, i)];
  for (int r = 0; r < zoning->region_count; r++)
    all |= (uint64_t)ms_ranks_any(simulation->problem.ranks, own >> r & 1) << r;
  return all;
}

/* Whether the region sets a key of one of the sections. */
static bool sets_any(const ms_simulation *simulation, int region, const char *sections)
{
  const ms_case *settings = simulation->settings;
  for (int i = 0; i < settings->entries.count; i++) {
    const char *whole = settings->entries.items[i].key, *key = ms_key_overridden(whole);
    if (key && is_in_section(key, sections) &&
        ms_text_alike(whole, ms_key_in("region", simulation->zoning.names[region], key).text))
      return true;
  }
  return false;
}

static void note_idle_regions(const ms_simulation *simulation)
{
  const ms_zoning *zoning = &simulation->zoning;
  const ms_cells *cells = simulation->problem.cells;
  uint64_t with_cells = UINT64_MAX, with_elements = UINT64_MAX;
  if (cells)
    with_cells = regions_holding(simulation, &cells->settings.zones, cells->settings.count);
  if (zoning->elements.count > 0)
    with_elements =
        regions_holding(simulation, &zoning->elements, simulation->geometry->mesh.element_count);
  for (int r = 0; r < zoning->region_count; r++) {
    if (!(with_cells >> r & 1) && sets_any(simulation, r, "cell"))
      ms_notify(simulation->observer,
                "The region '%s' holds no cell, since most of the tissue round each of its nodes "
                "lies outside it, so its cell keys have no effect. Widen it, or refine the mesh.",
                zoning->names[r]);
    if (!(with_elements >> r & 1) && sets_any(simulation, r, "mechanics material tension"))
      ms_notify(simulation->observer,
                "The region '%s' holds no element of the mechanics' mesh, so its material and "
                "tension have no effect.",
                zoning->names[r]);
  }
}

ms_status ms_setup_note_zones(const ms_simulation *simulation)
{
  const ms_zoning *zoning = &simulation->zoning;
  for (int z = 1; z < zoning->sets.count; z++) {
    const ms_case *zone = zoning->settings[z];
    for (int i = 0; i < zone->entries.count; i++) {
      const ms_case_entry *entry = &zone->entries.items[i], *winner;
      if (!entry->used || !entry->place)
        continue;
      MS_TRY(find_winner(simulation, zoning->sets.items[z], entry->key, &winner));
      ms_case_text(simulation->settings, winner ? winner->key : entry->key);
    }
    simulation->settings->exhausted |= zone->exhausted;
  }
  if (zoning->region_count > 0)
    note_idle_regions(simulation);
  return MS_OK;
}

ms_key_name ms_zone_place(const ms_zoning *zoning, int zone)
{
  ms_key_name place = {""};
  for (int r = 0; r < zoning->region_count; r++)
    if (zoning->sets.items[zone] >> r & 1)
      ms_text_append(place.text, sizeof place.text, "%s '%s'",
                     *place.text ? " and" : " in the region", zoning->names[r]);
  return place;
}
