/* myosplit tune */
#include <string.h>

#include "base/text.h"
#include "cli/cli.h"
#include "output/tabulate.h"
#include "setup/tune/tune.h"

static const char usual_case[] = "augustin2016";

typedef struct {
  ms_case *settings;
  ms_prepace_cache prepacing;
  json_t *rows;
  ms_status unreached; /* the error of the first velocity that is out of reach */
} table;

static ms_status add_row(table *t, int direction, double spacing)
{
  double wanted[3];
  ms_tuned tuned;
  const ms_status status = ms_tune(t->settings, direction, spacing, &t->prepacing, &tuned);
  if (status && ms_error_cause_of(status) != MS_CAUSE_OUT_OF_REACH)
    return status;
  json_t *row = ms_json_append_object(t->rows);
  ms_case_numbers(t->settings, "tissue.velocities", 3, wanted);
  ms_json_put(row, "spacing_mm", spacing);
  json_object_set_new(row, "direction", json_string(ms_direction_name(direction)));
  ms_json_put(row, "wanted_m_per_s", wanted[direction]);
  if (status)
    tuned.velocity = tuned.own = tuned.extracellular = NAN;
  const bool is_bidomain = !isnan(tuned.extracellular);
  ms_json_put(row, "reached_m_per_s", tuned.velocity);
  ms_json_put(row, "conductivity_S_per_m", is_bidomain ? NAN : tuned.own);
  ms_json_put(row, "intracellular_S_per_m", is_bidomain ? tuned.own : NAN);
  ms_json_put(row, "extracellular_S_per_m", tuned.extracellular);
  if (status && t->unreached)
    ms_console_notice(NULL, ms_error_message(status));
  t->unreached = ms_error_first(t->unreached, status);
  return MS_OK;
}

static ms_status add_listed_spacings(ms_pool *pool, table *t, const char *list)
{
  char *rest;
  MS_TRY(ms_text_copy(pool, list, &rest));
  while (rest) {
    MS_TRY(ms_case_assign(t->settings, "tissue.tuning_spacing", ms_text_trim(strsep(&rest, ",")),
                          "--spacing", NULL));
    double spacing;
    MS_TRY(ms_case_require(t->settings, "tissue.tuning_spacing", &spacing));
    for (int k = 0; k < 3; k++)
      MS_TRY(add_row(t, k, spacing));
  }
  return MS_OK;
}

static ms_status add_own_spacing(ms_pool *pool, table *t)
{
  ms_geometry geometry;
  if (!ms_case_given(t->settings, "tissue.tuning_spacing")) {
    if (!ms_case_has_mesh(t->settings))
      return ms_fail(MS_ERROR_INPUT, "%s has no mesh, so tune needs --spacing",
                     t->settings->source);
    MS_TRY(ms_geometry_create(pool, NULL, t->settings, NULL, true, &geometry));
  }
  const ms_vec3 spacing = ms_tuning_spacing(t->settings, &geometry);
  for (int k = 0; k < 3; k++)
    MS_TRY(add_row(t, k, spacing.at[k]));
  return MS_OK;
}

static ms_status print_table(const ms_arguments *arguments, table *t)
{
  if (arguments->values[MS_OPTION_SPACING])
    MS_TRY(add_listed_spacings(arguments->pool, t, arguments->values[MS_OPTION_SPACING]));
  else
    MS_TRY(add_own_spacing(arguments->pool, t));
  if (arguments->values[MS_OPTION_JSON])
    return ms_json_print(t->rows, stdout);
  ms_tabulate(t->rows, MS_NOTATION_TEXT, stdout);
  return MS_OK;
}

ms_status ms_command_tune(const ms_arguments *arguments)
{
  table t = {0};
  MS_TRY(ms_case_load(arguments->operand ? arguments->operand : usual_case, &t.settings));
  MS_TRY(ms_arguments_adopt_case(arguments, t.settings));
  if (!ms_case_given(t.settings, "tissue.velocities"))
    return ms_fail(MS_ERROR_INPUT, "tune needs the velocities along the fibre, the sheet and the "
                                   "normal, as in --velocities 0.6,0.4,0.2");
  if (!ms_case_has(t.settings, "cell.model"))
    return ms_case_fail(t.settings, "cell.model", "without a membrane there is no wave to tune");
  t.rows = json_array();
  const ms_status status = print_table(arguments, &t);
  json_decref(t.rows);
  ms_pool_clear(&t.prepacing.pool);
  return ms_error_first(status, t.unreached);
}
