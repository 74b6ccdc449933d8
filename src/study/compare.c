/* One case under different keys: what each run costs, and how far its answer is from the first. */
#include "base/text.h"
#include "study/runs.h"

typedef struct {
  ms_study study; /* the first member, so that finish_row can cast back to the comparison */
  bool has_reentry, has_sweeps;
} comparison;

static bool varies_preconditioner(const ms_study_request *request)
{
  bool found = false;
  for (int v = 0; v < request->variations.count; v++)
    found |= ms_text_ends_with(request->variations.items[v].key, ".preconditioner") ||
             ms_text_ends_with(request->variations.items[v].key, ".petsc_options");
  return found;
}

static bool seeks_reentry(const ms_case *settings)
{
  const ms_case_entry *interval = ms_case_given(settings, "output.filament_interval");
  return interval && interval->numbers[0] > 0;
}

static bool is_staged(const ms_case *settings)
{
  const ms_case_entry *name = ms_case_given(settings, "splitting.scheme");
  return name &&
         ((const ms_splitting *)ms_splittings(ms_family_index(ms_splittings, name->text)))->tableau;
}

static void finish_row(const ms_study *study, const ms_study_run *run, const json_t *previous,
                       json_t *row)
{
  (void)previous;
  const comparison *c = (const comparison *)study;
  const ms_study_run *first = study->runs.items[0];
  ms_json_put(row, "relative_time", ms_study_seconds(run) / ms_study_seconds(first));
  if (c->has_reentry) {
    const json_t *reentry = json_object_get(ms_study_summary(run), "reentry");
    ms_json_put(row, "period_ms", ms_json_get_number(reentry, "period_ms"));
    ms_json_put(row, "turns", ms_json_get_number(reentry, "turns"));
  }
  if (c->has_sweeps)
    ms_study_copy_number(run, "sweeps", row);
  ms_study_copy_number(run, "gmres_iterations", row);
  ms_study_copy_number(run, "cg_iterations", row);
  if (varies_preconditioner(study->request)) {
    ms_study_copy_number(run, "gmres_condition", row);
    ms_study_copy_number(run, "cg_condition", row);
  }
  ms_study_copy_number(run, "factorisations", row);
  ms_study_copy_number(run, "steps", row);
  ms_study_copy_number(run, "cut_steps", row);
}

ms_status ms_study_compare(const ms_study_request *request)
{
  comparison c = {0};
  MS_TRY(ms_study_create(request, "compare", &c.study));
  c.study.finish_row = finish_row;
  for (int k = 0; k < ms_study_combinations(&c.study); k++) {
    ms_study_run *run;
    MS_TRY(ms_study_add_run(&c.study, k, NAN, NULL, &run));
    run->reference = c.study.runs.items[0];
    c.has_reentry |= seeks_reentry(run->settings);
    c.has_sweeps |= is_staged(run->settings);
    /* Otherwise the age of the factors would blur the counts of Newton's iterations. */
    if (!ms_case_given(run->settings, "mechanics.linear_solves"))
      MS_TRY(
          ms_case_assign(run->settings, "mechanics.linear_solves", "exact", MS_PLACE_STUDY, NULL));
  }
  MS_TRY(ms_study_execute(&c.study));
  return ms_study_finish(&c.study);
}
