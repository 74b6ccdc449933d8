/* Errors and observed orders in space, for a case that states its exact solution. */
#include "base/text.h"
#include "study/runs.h"

static double norm_of(const ms_study_run *run, const char *field, const char *norm)
{
  if (!run->done || !ms_text_equal(run->status, "ok"))
    return NAN;
  return ms_json_get_number(json_object_get(json_object_get(run->summary, "errors"), field), norm);
}

/* Adds each field's errors, and their observed orders, log2(e_coarse / e_fine) per level.
 * The first field's columns have plain names, and another field's start with "FIELD.". */
static void finish_row(const ms_study *study, const ms_study_run *run, const json_t *previous,
                       json_t *row)
{
  static const struct {
    const char *norm, *prefix;
  } norms[] = {{"l2", ""}, {"h1", "h1_"}};
  const bool is_first = run->rung == study->request->ladder.items[0];
  const double levels = is_first ? NAN : run->rung - ms_json_get_number(previous, "level");
  ms_json_put(row, "level", run->rung);
  for (int f = 0; f < study->columns.count; f++) {
    for (int n = 0; n < MS_COUNT(norms); n++) {
      const char *field = study->columns.items[f];
      char error[64], order[64];
      snprintf(error, sizeof error, "%s%s%serror", f ? field : "", f ? "." : "", norms[n].prefix);
      snprintf(order, sizeof order, "%s%s%sorder", f ? field : "", f ? "." : "", norms[n].prefix);
      const double value = norm_of(run, field, norms[n].norm);
      ms_json_put(row, error, value);
      ms_json_put(row, order, log2(ms_json_get_number(previous, error) / value) / levels);
    }
  }
}

/* The step shrinks with the mesh, so that its error falls like h^2 too. Statics has none. */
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
