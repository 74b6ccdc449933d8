/* myosplit converge, compare and stability */
#include <string.h>

#include "base/text.h"
#include "cli/cli.h"
#include "output/folder.h"
#include "study/study.h"

enum { MOST_JOBS = 256 };

/* Semicolons part the values if there are any, so that a value may be a list with commas. */
static ms_status add_variation(ms_study_request *request, const ms_assignment *assignment)
{
  ms_variation variation = {.key = assignment->key};
  char *rest;
  for (int v = 0; v < request->variations.count; v++)
    if (ms_text_equal(request->variations.items[v].key, variation.key))
      return ms_fail(MS_ERROR_INPUT, "--vary: %s is varied twice; list its values once",
                     variation.key);
  MS_TRY(ms_text_copy(request->pool, assignment->value, &rest));
  for (const char *separator = strchr(rest, ';') ? ";" : ","; rest;)
    MS_APPEND(request->pool, variation.values, ms_text_trim(strsep(&rest, separator)));
  MS_APPEND(request->pool, request->variations, variation);
  return MS_OK;
}

/* The option that gives each kind of ladder, and the key as whose values its rungs are read. */
static const struct {
  ms_option option;
  const char *key;
} ladders[] = {[MS_LADDER_STEPS] = {MS_OPTION_STEPS, "time.dt"},
               [MS_LADDER_TOLERANCES] = {MS_OPTION_TOLERANCES, "time.tolerance"},
               [MS_LADDER_LEVELS] = {MS_OPTION_LEVELS, "mesh.subdivide"}};

static ms_status read_ladder(const ms_arguments *arguments, ms_ladder ladder,
                             ms_study_request *request)
{
  const ms_option option = ladders[ladder].option;
  const char *flag = ms_options[option].flag, *name = ladders[ladder].key;
  ms_key key;
  int index;
  char *rest;
  ms_key_name spelling;
  MS_TRY(ms_key_find(name, &key, &index, &spelling));
  MS_TRY(ms_text_copy(request->pool, arguments->values[option], &rest));
  for (int v = 0; v < request->variations.count; v++)
    if (ms_text_equal(request->variations.items[v].key, name))
      return ms_fail(MS_ERROR_INPUT, "%s already varies %s", flag, name);
  while (rest) {
    double rung;
    MS_TRY(ms_error_prefix(ms_key_parse(&key, strsep(&rest, ","), &rung), "%s", flag));
    for (int i = 0; i < request->ladder.count; i++)
      if (request->ladder.items[i] == rung)
        return ms_fail(MS_ERROR_INPUT, "%s: %g is listed twice", flag, rung);
    MS_APPEND(request->pool, request->ladder, rung);
  }
  return MS_OK;
}

typedef struct {
  ms_study_request request;
  ms_console console;
  ms_observer observer;
} session;

static ms_status open_session(const ms_arguments *arguments, const char *kind, session *s)
{
  ms_study_request *request = &s->request;
  s->observer = ms_console_observer(&s->console, arguments->values[MS_OPTION_QUIET] != NULL);
  s->console.unit = "runs";
  *request = (ms_study_request){.pool = arguments->pool,
                                .columns = arguments->values[MS_OPTION_OF],
                                .folder = arguments->values[MS_OPTION_OUT],
                                .resumes = arguments->values[MS_OPTION_RESUME] != NULL,
                                .observer = &s->observer,
                                .out = stdout,
                                .world = arguments->world};
  MS_TRY(ms_arguments_count(arguments, MS_OPTION_JOBS, 1, MOST_JOBS, &request->jobs));
  MS_TRY(ms_arguments_load_case(arguments, &request->settings));
  for (int v = 0; v < arguments->variations.count; v++)
    MS_TRY(add_variation(request, &arguments->variations.items[v]));
  ms_signals_catch(true);
  if (request->folder)
    return MS_OK;
  const char *name;
  MS_TRY(ms_pool_print(request->pool, &name, "%s-%s", request->settings->name, kind));
  return ms_folder_choose(request->pool, name, !request->resumes, &request->folder);
}

ms_status ms_command_converge(const ms_arguments *arguments)
{
  ms_ladder ladder = MS_LADDER_STEPS;
  int count = 0;
  for (int l = 0; l < MS_COUNT(ladders); l++) {
    if (arguments->values[ladders[l].option]) {
      ladder = (ms_ladder)l;
      count++;
    }
  }
  if (count != 1)
    return ms_fail(
        MS_ERROR_INPUT,
        "converge needs one of --steps 1,0.5,0.25, --levels 0,1,2 and --tolerances 1e-3,1e-4");
  session s;
  MS_TRY(open_session(arguments, "converge", &s));
  MS_TRY(read_ladder(arguments, ladder, &s.request));
  return ms_study_converge(&s.request, ladder);
}

ms_status ms_command_compare(const ms_arguments *arguments)
{
  if (arguments->variations.count == 0)
    return ms_fail(MS_ERROR_INPUT,
                   "compare needs a key to vary, as in --vary tension.update=grl,exp2");
  session s;
  MS_TRY(open_session(arguments, "compare", &s));
  return ms_study_compare(&s.request);
}

ms_status ms_command_stability(const ms_arguments *arguments)
{
  if (!arguments->values[MS_OPTION_STEPS])
    return ms_fail(MS_ERROR_INPUT, "stability needs the steps to try, as in --steps 1,0.5,0.25");
  session s;
  MS_TRY(open_session(arguments, "stability", &s));
  MS_TRY(read_ladder(arguments, MS_LADDER_STEPS, &s.request));
  return ms_study_stability(&s.request);
}
