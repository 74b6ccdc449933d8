/* Each zone's conductivities: as the case gives them, or tuned to its velocities. */
#include "base/text.h"
#include "setup/tune/tune.h"
#include "setup/zones/overrides.h"

static const double least_effect = 0.01; /* the parameters' effect on the velocity that is noted */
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

static bool differs(const ms_case *zone, const ms_case *settings, const char *key)
{
  const ms_case_entry *own = ms_case_given(zone, key), *common = ms_case_given(settings, key);
  return own && (!common || !ms_text_equal(own->place, common->place) ||
                 !ms_text_equal(own->text, common->text));
}

/* A region's own conductivity, such as a scar's, overrules the case's velocities. */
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

/* The velocities of the zone's own cells, or of their control, with the tuned conductivities. */
static ms_status measure_other_cell(tuner *t, const ms_case *zone, bool is_control, int count,
                                    ms_tuned *along)
{
  ms_case *cable;
  MS_TRY(ms_cable_case(t->scratch, zone, is_control, &cable));
  for (int k = 0; k < count; k++)
    MS_TRY(ms_error_prefix(
        ms_cable_measure(cable, t->spacing.at[k], along[k].velocity, &t->prepacing, &along[k]),
        "in the cable that compares the cells with their control"));
  return MS_OK;
}

/* A control that cannot even be run is as different as any. */
static void note_cancelled(tuner *t, int z, const char *parameters, ms_tuned own)
{
  ms_tuned control = own;
  char speed[100] = "";
  const ms_status status =
      measure_other_cell(t, t->simulation->zoning.settings[z], true, 1, &control);
  if (!status && fabs(control.velocity / own.velocity - 1) < least_effect)
    return;
  if (!status && control.velocity > 0)
    ms_text_append(speed, sizeof speed, ", where the model's own cell would have %.3g m/s for %.3g",
                   control.velocity, own.velocity);
  ms_error_free(status);
  ms_notify(t->simulation->observer,
            "The tuning%s cancels the effect of %s on the wave's speed%s. For a drug or a disease, "
            "set tissue.tuning_cell = control; if this is meant, set it to own.",
            ms_zone_place(&t->simulation->zoning, z).text, parameters, speed);
}

/* Tuning on cells with changed parameters hides what those do to the speed. */
static ms_status compare_with_control(tuner *t, int z, ms_tuned *along)
{
  ms_case *zone = t->simulation->zoning.settings[z];
  const char **names;
  char parameters[300] = "";
  int count;
  MS_TRY(ms_case_names(t->scratch, zone, "cell.parameter.", true, &names, &count));
  if (count == 0 || ms_case_is(zone, "tissue.tuning_cell", "own"))
    return MS_OK;
  for (int i = 0; i < count; i++)
    ms_text_append(parameters, sizeof parameters, "%scell.parameter.%s", i ? ", " : "", names[i]);
  if (!ms_case_is(zone, "tissue.tuning_cell", "control")) {
    note_cancelled(t, z, parameters, along[0]);
    return MS_OK;
  }
  MS_TRY(measure_other_cell(t, zone, false, 3, along));
  ms_notify(t->simulation->observer,
            "Those are the control's velocities. With %s%s, they are %.3g, %.3g and %.3g m/s%s.",
            parameters, ms_zone_place(&t->simulation->zoning, z).text, along[0].velocity,
            along[1].velocity, along[2].velocity,
            along[0].velocity * along[1].velocity * along[2].velocity > 0
                ? ""
                : "; at 0 the wave blocks, or is far slower");
  return MS_OK;
}

static ms_status tune_zone(tuner *t, int z, tuning *result)
{
  ms_case *zone = t->simulation->zoning.settings[z];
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
  MS_TRY(compare_with_control(t, z, result->along));
  MS_APPEND(t->scratch, t->done, *result);
  return MS_OK;
}

/* A monodomain's own conductivity stands for the intracellular one in a pseudo-ECG. */
static ms_status read_zone(tuner *t, int z, double factor, ms_diffusivities *d)
{
  ms_case *zone = t->simulation->zoning.settings[z];
  const bool is_own = ms_case_has_own_conductivity(zone);
  ms_vec3 inside, outside = {0};
  ms_case_numbers(zone, own_keys[is_own], 3, inside.at);
  if (!is_own)
    ms_case_numbers(zone, "tissue.extracellular", 3, outside.at);
  if (is_tuned(zone, t->simulation->settings)) {
    tuning result = {0};
    MS_TRY(tune_zone(t, z, &result));
    for (int k = 0; k < 3; k++) {
      t->simulation->velocities[z].at[k] = result.along[k].velocity;
      inside.at[k] = result.along[k].own;
      outside.at[k] = is_own ? 0 : result.along[k].extracellular;
    }
  }
  d->of[MS_MONODOMAIN] = d->of[MS_INTRACELLULAR] = ms_vec3_scale(factor, inside);
  d->of[MS_EXTRACELLULAR] = ms_vec3_scale(factor, outside);
  for (int k = 0; !is_own && k < 3; k++) /* the two spaces in series */
    d->of[MS_MONODOMAIN].at[k] =
        1 / (1 / d->of[MS_INTRACELLULAR].at[k] + 1 / d->of[MS_EXTRACELLULAR].at[k]);
  return MS_OK;
}

ms_status ms_setup_diffusivities(ms_simulation *simulation, double factor,
                                 const ms_diffusivities **result)
{
  MS_SCRATCH(scratch);
  const ms_zoning *zoning = &simulation->zoning;
  tuner t = {.simulation = simulation, .scratch = &scratch};
  ms_diffusivities *all;
  ms_status status = MS_OK;
  MS_NEW(simulation->pool, all, zoning->sets.count);
  MS_NEW(simulation->pool, simulation->velocities, zoning->sets.count);
  *result = all;
  for (int z = 0; !status && z < zoning->sets.count; z++)
    status = read_zone(&t, z, factor, &all[z]);
  ms_pool_clear(&t.prepacing.pool);
  return status;
}
