/* Errors and observed orders, against a reference that the study computes and checks. */
#include "base/text.h"
#include "study/runs.h"

/* A row's error is trusted if it is this many times the reference's own, and the tolerances'. */
static const double margin = 5;

typedef struct {
  int combination;                      /* the first that uses this reference */
  ms_study_run *fine, *coarser, *loose; /* the last is `coarser` with the case's own tolerances */
} reference;

typedef struct {
  ms_study study; /* first, so that a row can find the rest */
  ms_ladder ladder;
  MS_LIST(reference) references;
  int *chosen; /* for each combination, the index of its reference */
} convergence;

/* In space the step is not refined, so there every key makes a solution of its own. */
static bool same_solution(const convergence *c, int a, int b)
{
  const ms_study_request *request = c->study.request;
  for (int v = 0; v < request->variations.count; v++)
    if ((c->ladder == MS_LADDER_LEVELS ||
         !ms_key_named(request->variations.items[v].key).is_numerical) &&
        ms_study_value(&c->study, a, v) != ms_study_value(&c->study, b, v))
      return false;
  return true;
}

static ms_status set_word(ms_study_run *run, const char *key, const char *word)
{
  return ms_case_assign(run->settings, key, word, MS_PLACE_STUDY, NULL);
}

/* The electrophysiology's step keeps its ratio to the step, unless the command line fixed it. */
static ms_status set_step(const convergence *c, ms_study_run *run, double dt)
{
  const ms_case_entry *given = ms_case_given(run->settings, "time.ep_dt");
  const double ratio = ms_case_number(run->settings, "time.ep_dt") /
                       ms_case_number(c->study.request->settings, "time.dt");
  if (!given || !ms_text_starts_with(given->place, "--"))
    MS_TRY(ms_study_set_number(run, "time.ep_dt", dt * fmin(ratio, 1)));
  MS_TRY(set_word(run, "time.tolerance", ""));
  return ms_study_set_number(run, "time.dt", dt);
}

/* A failed step is a result, so no even one is cut. The error is taken at the end of every step. */
static ms_status add_run(convergence *c, int combination, double rung, const char *name,
                         ms_study_run **run)
{
  MS_TRY(ms_study_add_run(&c->study, combination, rung, name, run));
  MS_TRY(set_word(*run, "time.max_cuts", "0"));
  MS_TRY(set_word(*run, "output.interval", "0"));
  MS_TRY(set_word(*run, "output.field_interval", "0"));
  if (c->ladder == MS_LADDER_LEVELS)
    return ms_study_set_level(*run, rung);
  if (c->ladder == MS_LADDER_TOLERANCES && !name)
    return ms_study_set_number(*run, "time.tolerance", rung);
  return set_step(c, *run, rung);
}

static ms_status tighten(ms_study_run *run)
{
  const struct {
    const char *key;
    double floor;
  } keys[] = {{"cell.tolerance", 1e-10},
              {"tissue.tolerance", 1e-7},
              {"splitting.tolerance", 1e-9},
              {"mechanics.tolerance", 1e-7},
              {"mechanics.absolute_tolerance", 1e-9}};
  for (int i = 0; i < MS_COUNT(keys); i++) {
    const double own = ms_case_number(run->settings, keys[i].key);
    MS_TRY(ms_study_set_number(run, keys[i].key, fmin(own, fmax(own / 100, keys[i].floor))));
  }
  return set_word(run, "cell.integrator", "sdirk3");
}

/* The keys and values, in turn, of the most accurate method for the case's equations. */
static const char *const *reference_keys(ms_case *settings)
{
  static const char *const usual[] = {"tissue.stepping",
                                      "implicit",
                                      "tissue.potentials",
                                      "coupled",
                                      "mechanics.rates",
                                      "bdf2",
                                      "tension.update",
                                      "exp2",
                                      "splitting.scheme",
                                      "strang",
                                      NULL};
  const ms_splitting *scheme = (const ms_splitting *)ms_case_scheme(settings, "splitting.scheme");
  ms_simulation holder = {.settings = settings};
  const ms_key_reader keys = ms_setup_key_reader(&holder);
  const char *const *own = scheme->reference_keys ? scheme->reference_keys(&keys) : NULL;
  return own ? own : usual;
}

static ms_status add_reference_run(convergence *c, int combination, double rung, const char *suffix,
                                   ms_study_run **run)
{
  const char *name;
  MS_TRY(ms_pool_print(c->study.pool, &name, "reference-%d%s", c->references.count + 1, suffix));
  MS_TRY(add_run(c, combination, rung, name, run));
  MS_TRY(set_word(*run, "mechanics.linearisation", "first"));
  MS_TRY(set_word(*run, "mechanics.derivatives", "analytic"));
  if (c->ladder == MS_LADDER_LEVELS)
    return MS_OK;
  for (const char *const *pair = reference_keys((*run)->settings); *pair; pair += 2)
    MS_TRY(set_word(*run, pair[0], pair[1]));
  return MS_OK;
}

/* The highest level or the shortest step. Rows of tolerances are judged against time.dt. */
static double finest_rung(const convergence *c)
{
  const ms_study_request *request = c->study.request;
  if (c->ladder == MS_LADDER_TOLERANCES)
    return ms_case_number(request->settings, "time.dt");
  double finest = request->ladder.items[0];
  for (int i = 1; i < request->ladder.count; i++)
    finest = (c->ladder == MS_LADDER_LEVELS ? fmax : fmin)(finest, request->ladder.items[i]);
  return finest;
}

static ms_status add_reference(convergence *c, int combination)
{
  const bool in_space = c->ladder == MS_LADDER_LEVELS;
  const double finest = finest_rung(c);
  reference r = {.combination = combination};
  MS_TRY(add_reference_run(c, combination, in_space ? finest + 1 : finest / 4, "", &r.fine));
  MS_TRY(add_reference_run(c, combination, in_space ? finest : finest / 2, "-coarser", &r.coarser));
  MS_TRY(add_reference_run(c, combination, r.coarser->rung, "-coarser-loose", &r.loose));
  r.loose->reference = r.coarser;
  r.coarser->reference = r.fine;
  MS_TRY(tighten(r.fine));
  MS_TRY(tighten(r.coarser));
  MS_APPEND(c->study.pool, c->references, r);
  return MS_OK;
}

/* The index of the reference that suits the combination, or their count if none does. */
static int find_reference(const convergence *c, int combination)
{
  int i = 0;
  while (i < c->references.count &&
         !same_solution(c, c->references.items[i].combination, combination))
    i++;
  return i;
}

static const reference *reference_of(const convergence *c, int combination)
{
  return &c->references.items[c->chosen[combination]];
}

/* By Richardson, a second-order reference's error is a third of its distance from the coarser. */
static double reference_floor(const reference *r)
{
  return r->coarser->error / 3;
}

static const char *limit_of(const convergence *c, const ms_study_run *run)
{
  const reference *r = reference_of(c, run->combination);
  if (run->error < margin * r->loose->error)
    return "tolerance";
  return run->error < margin * reference_floor(r) ? "reference" : "";
}

static void finish_row(const ms_study *study, const ms_study_run *run, const json_t *previous,
                       json_t *row)
{
  const convergence *c = (const convergence *)study;
  if (c->ladder != MS_LADDER_STEPS)
    ms_json_put(row, c->ladder == MS_LADDER_LEVELS ? "level" : "tolerance", run->rung);
  const double refinement =
      c->ladder == MS_LADDER_LEVELS
          ? pow(2, run->rung - ms_json_get_number(previous, "level"))
          : ms_json_get_number(previous, "dt") / ms_json_get_number(row, "dt");
  const double gain = ms_json_get_number(previous, "error") / ms_json_get_number(row, "error");
  if (run->rung != study->request->ladder.items[0])
    ms_json_put(row, "order", log(gain) / log(refinement));
  json_object_set_new(row, "limited_by", json_string(limit_of(c, run)));
}

static void review(convergence *c)
{
  for (int i = 0; i < c->study.runs.count; i++) {
    const ms_study_run *run = c->study.runs.items[i];
    const reference *r = reference_of(c, run->combination);
    if (!run->is_row && ms_text_equal(run->status, "failed"))
      ms_study_notify(&c->study, "The run '%s' failed, so errors are %s: %s", run->name,
                      run == r->fine ? "missing" : "unchecked", run->message);
    else if (run->is_row && ms_text_equal(limit_of(c, run), "tolerance"))
      ms_study_notify(&c->study,
                      "The solvers' tolerances alone give an error of %.1e, which limits the rows "
                      "so marked. Tighten cell.tolerance, tissue.tolerance or mechanics.tolerance.",
                      r->loose->error);
    else if (run->is_row && *limit_of(c, run))
      ms_study_notify(&c->study,
                      "The reference's own error is about %.1e, which limits the rows so marked.",
                      reference_floor(r));
  }
}

static ms_status plan(convergence *c)
{
  const ms_study_request *request = c->study.request;
  MS_NEW(c->study.pool, c->chosen, ms_study_combinations(&c->study));
  for (int k = 0; k < ms_study_combinations(&c->study); k++) {
    c->chosen[k] = find_reference(c, k);
    if (c->chosen[k] == c->references.count)
      MS_TRY(add_reference(c, k));
  }
  for (int k = 0; k < ms_study_combinations(&c->study); k++) {
    for (int i = 0; i < request->ladder.count; i++) {
      ms_study_run *run;
      MS_TRY(add_run(c, k, request->ladder.items[i], NULL, &run));
      run->reference = reference_of(c, k)->fine;
    }
  }
  return MS_OK;
}

ms_status ms_study_converge(const ms_study_request *request, ms_ladder ladder)
{
  const char **exact;
  int exact_count;
  MS_TRY(ms_case_names(request->pool, request->settings, "exact.", true, &exact, &exact_count));
  if (ladder == MS_LADDER_LEVELS && exact_count)
    return ms_study_converge_exact(request);
  convergence c = {.ladder = ladder};
  MS_TRY(ms_study_create(request, "converge", &c.study));
  c.study.finish_row = finish_row;
  MS_TRY(plan(&c));
  MS_TRY(ms_study_execute(&c.study));
  review(&c);
  return ms_study_finish(&c.study);
}
