/* Errors and observed orders in space, for a case that states its exact solution. */
#include <string.h>

#include "base/text.h"
#include "study/runs.h"

static double norm_of(const ms_study_run *run, const char *field, const char *norm)
{
  const json_t *errors = run->done && ms_text_equal(run->status, "ok")
                             ? json_object_get(run->summary, "errors")
                             : NULL;
  return ms_json_figure(json_object_get(errors, field), norm);
}

/* The first field's columns have plain names, and the others' start with theirs. */
static void finish_row(const ms_study *study, const ms_study_run *run, const json_t *previous,
                       json_t *row)
{
  static const char *const columns[2][3] = {{"l2", "error", "order"},
                                            {"h1", "h1_error", "h1_order"}};
  const bool first = run->rung == study->request->ladder.items[0];
  ms_json_put(row, "level", run->rung);
  for (int f = 0; f < study->columns.count; f++) {
    for (int n = 0; n < MS_COUNT(columns); n++) {
      const char *field = study->columns.items[f];
      char error[64] = "", order[64] = "";
      ms_text_append(error, sizeof error, "%s%s%s", f ? field : "", f ? "." : "", columns[n][1]);
      ms_text_append(order, sizeof order, "%s%s%s", f ? field : "", f ? "." : "", columns[n][2]);
      const double value = norm_of(run, field, columns[n][0]);
      ms_json_put(row, error, value);
      ms_json_put(row, order,
                  first ? NAN
                        : log2(ms_json_figure(previous, error) / value) /
                              (run->rung - ms_json_figure(previous, "level")));
    }
  }
}

static ms_status choose_fields(ms_study *study, const ms_simulation *simulation)
{
  char known[100] = "", *rest;
  for (int f = 0; f < simulation->exact.count; f++)
    ms_text_append(known, sizeof known, "%s%s", f ? ", " : "", simulation->exact.items[f].name);
  if (!*known)
    return ms_fail(MS_ERROR_INPUT, "the keys under [exact] name no field that this case has");
  MS_TRY(
      ms_text_copy(study->pool, study->request->columns ? study->request->columns : known, &rest));
  while (rest) {
    const char *name = ms_text_trim(strsep(&rest, ","));
    bool found = false;
    for (int f = 0; f < simulation->exact.count; f++)
      found |= ms_text_equal(name, simulation->exact.items[f].name);
    if (!found)
      return ms_fail(MS_ERROR_INPUT,
                     "--of: this case has no exact solution for '%s'; it has one for %s", name,
                     known);
    MS_APPEND(study->pool, study->columns, name);
  }
  return MS_OK;
}

/* The step shrinks with the mesh, so that its error falls like h^2 too. Statics has no such error.
 */
static ms_status set_step(ms_study_run *run)
{
  if (!ms_case_has(run->settings, "cell.model") &&
      ms_case_number(run->settings, "material.density") == 0 &&
      ms_case_number(run->settings, "material.viscosity") == 0)
    return MS_OK;
  const ms_splitting *splitting =
      (const ms_splitting *)ms_case_scheme(run->settings, "splitting.scheme");
  const double factor = pow(0.25, run->rung / splitting->order);
  MS_TRY(
      ms_study_set_number(run, "time.ep_dt", factor * ms_case_number(run->settings, "time.ep_dt")));
  return ms_study_set_number(run, "time.dt", factor * ms_case_number(run->settings, "time.dt"));
}

ms_status ms_study_converge_exact(const ms_study_request *request)
{
  ms_study study;
  MS_TRY(ms_study_create(request, "converge", &study));
  study.finish_row = finish_row;
  study.choose_columns = choose_fields;
  study.is_exact = true;
  for (int k = 0; k < ms_study_combinations(&study); k++) {
    for (int i = 0; i < request->ladder.count; i++) {
      ms_study_run *run;
      MS_TRY(ms_study_add_run(&study, k, request->ladder.items[i], NULL, &run));
      MS_TRY(ms_study_set_number(run, "output.field_interval", 0));
      MS_TRY(ms_study_set_level(run, run->rung));
      MS_TRY(set_step(run));
    }
  }
  MS_TRY(ms_study_execute(&study));
  return ms_study_finish(&study);
}
