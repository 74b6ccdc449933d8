/* Each zone's conductivities: as the case gives them, or tuned to its velocities. */
#include "base/text.h"
#include "simulation/tune/tune.h"

static const char *const own_keys[] = {"tissue.intracellular", "tissue.conductivity"};

typedef struct {
  const char *problem; /* all that the result depends on, as text */
  ms_tuned along[3];
} tuning;

typedef struct {
  const ms_simulation *simulation;
  ms_pool *scratch;
  ms_prepace_cache prepacing;
  ms_vec3 spacing;
  MS_LIST(tuning) done;
} tuner;

static ms_vec3 read_three(ms_case *settings, const char *key)
{
  ms_vec3 values;
  ms_case_numbers(settings, key, 3, values.at);
  return values;
}

bool ms_case_has_own_conductivity(ms_case *settings)
{
  return ms_case_is(settings, "tissue.model", "monodomain") &&
         ms_case_text(settings, "tissue.conductivity");
}

static bool differs(const ms_case *zone, const ms_case *settings, const char *key)
{
  const ms_case_entry *own = ms_case_given(zone, key), *common = ms_case_given(settings, key);
  return own && (!common || !ms_text_equal(own->place, common->place) ||
                 !ms_text_equal(own->text, common->text));
}

/* A region's own conductivity, as that of a scar, overrules the case's velocities. */
static bool is_tuned(ms_case *zone, const ms_case *settings)
{
  return (differs(zone, settings, "tissue.velocities") ||
          !differs(zone, settings, own_keys[ms_case_has_own_conductivity(zone)])) &&
         ms_case_text(zone, "tissue.velocities");
}

static ms_status describe(ms_pool *pool, const ms_case *zone, const char **text)
{
  *text = "";
  for (int i = 0; i < zone->entries.count; i++) {
    const ms_case_entry *entry = &zone->entries.items[i];
    if (entry->place &&
        (ms_text_starts_with(entry->key, "cell.") || ms_text_starts_with(entry->key, "tissue.")))
      MS_TRY(ms_pool_print(pool, text, "%s%s=%s\n", *text, entry->key, entry->text));
  }
  return MS_OK;
}

static ms_status tune_zone(tuner *t, ms_case *zone, tuning *result)
{
  MS_TRY(describe(t->scratch, zone, &result->problem));
  for (int i = 0; i < t->done.count; i++) {
    if (ms_text_equal(t->done.items[i].problem, result->problem)) {
      *result = t->done.items[i];
      return MS_OK;
    }
  }
  if (t->done.count == 0)
    t->spacing = ms_tuning_spacing(t->simulation->settings, t->simulation->geometry);
  const ms_tuned *along = result->along;
  for (int k = 0; k < 3; k++)
    MS_TRY(ms_tune(zone, k, t->spacing.at[k], &t->prepacing, &result->along[k]));
  ms_notify(t->simulation->observer,
            "For %.3g, %.3g and %.3g m/s on elements of %.3g, %.3g and %.3g mm, %s becomes %.4g, "
            "%.4g, %.4g S/m%s.",
            along[0].velocity, along[1].velocity, along[2].velocity, t->spacing.at[0],
            t->spacing.at[1], t->spacing.at[2], own_keys[isnan(along->extracellular) != 0],
            along[0].own, along[1].own, along[2].own,
            isnan(along->extracellular) || !ms_case_is(zone, "tissue.tuned", "both")
                ? ""
                : ", and tissue.extracellular changes alike");
  MS_APPEND(t->scratch, t->done, *result);
  return MS_OK;
}

/* A monodomain's own conductivity stands for the intracellular one in a pseudo-ECG. */
static ms_status read_zone(tuner *t, ms_case *zone, double factor, ms_diffusivities *d)
{
  const bool is_own = ms_case_has_own_conductivity(zone);
  ms_vec3 inside = read_three(zone, own_keys[is_own]),
          outside = is_own ? (ms_vec3){{0}} : read_three(zone, "tissue.extracellular");
  if (is_tuned(zone, t->simulation->settings)) {
    tuning result = {0};
    MS_TRY(tune_zone(t, zone, &result));
    for (int k = 0; k < 3; k++) {
      inside.at[k] = result.along[k].own;
      outside.at[k] = is_own ? 0 : result.along[k].extracellular;
    }
  }
  d->of[MS_MONODOMAIN] = d->of[MS_INTRACELLULAR] = ms_vec3_scale(factor, inside);
  d->of[MS_EXTRACELLULAR] = ms_vec3_scale(factor, outside);
  for (int k = 0; !is_own && k < 3; k++)
    d->of[MS_MONODOMAIN].at[k] =
        1 / (1 / d->of[MS_INTRACELLULAR].at[k] + 1 / d->of[MS_EXTRACELLULAR].at[k]);
  return MS_OK;
}

ms_status ms_setup_diffusivities(const ms_simulation *simulation, double factor,
                                 const ms_diffusivities **result)
{
  MS_SCRATCH(scratch);
  const ms_zoning *zoning = &simulation->zoning;
  tuner t = {.simulation = simulation, .scratch = &scratch};
  ms_diffusivities *all;
  ms_status status = MS_OK;
  MS_NEW(simulation->pool, all, zoning->sets.count);
  *result = all;
  for (int z = 0; !status && z < zoning->sets.count; z++)
    status = read_zone(&t, zoning->settings[z], factor, &all[z]);
  ms_pool_clear(&t.prepacing.pool);
  return status;
}
