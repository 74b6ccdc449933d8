/* myosplit run */
#include <math.h>

#include "base/io/file.h"
#include "base/units.h"
#include "case/case.h"
#include "cli/cli.h"
#include "output/folder.h"
#include "output/json.h"
#include "run/run.h"

/* The number under `key`, or 0. */
static double number(const json_t *object, const char *key)
{
  return json_number_value(json_object_get(object, key));
}

/* Small volumes get more decimals, since a mouse's ventricle holds 0.05 mL. */
static void print_cavity(const char *name, const json_t *cavity)
{
  const double edv = number(cavity, "edv_mL");
  const int digits = edv > 0 ? (int)fmax(1, 2 - floor(log10(edv))) : 1;
  if (json_array_size(json_object_get(cavity, "beats")) == 0)
    printf("%s: no outflow valve opened, largest volume %.*f mL", name, digits, edv);
  else if (isnan(ms_json_get_number(cavity, "esv_mL")))
    printf("%s: still ejecting at the end, from an EDV of %.*f mL", name, digits, edv);
  else
    printf("%s: EDV %.*f mL, ESV %.*f mL, ejection fraction %.1f %%", name, digits, edv, digits,
           number(cavity, "esv_mL"), 100 * number(cavity, "ejection_fraction"));
  printf(", peak %.1f mmHg\n", number(cavity, "peak_pressure_kPa") / MS_MMHG_IN_PA * 1000);
}

static void print_findings(json_t *summary)
{
  const json_t *potential = json_object_get(summary, "action_potential");
  const char *name;
  json_t *cavity;
  printf("%g ms in %.0f steps (%.0f cut), %.0f Newton iterations, %.3g s\n",
         number(summary, "end_ms"), number(summary, "steps"), number(summary, "cut_steps"),
         number(summary, "newton_iterations"), number(summary, "wall_s"));
  if (number(potential, "apd90_ms") > 0) {
    printf("APD90 %.2f ms, peak %.2f mV", number(potential, "apd90_ms"),
           number(potential, "peak_mV"));
    printf(number(potential, "peak_cai_uM") > 0 ? ", peak calcium %.5g uM\n" : "\n",
           number(potential, "peak_cai_uM"));
  }
  if (number(potential, "cycle_ms") > 0)
    printf("%zu beats, the last cycle %.2f ms\n",
           json_array_size(json_object_get(potential, "beats")), number(potential, "cycle_ms"));
  if (number(potential, "failed_stimuli") > 0)
    printf("Stimuli that did not capture: %.0f\n", number(potential, "failed_stimuli"));
  if (json_object_get(summary, "mesh") && number(summary, "activated_fraction") > 0)
    printf("%.4g %% activated, from %.1f to %.1f ms\n", 100 * number(summary, "activated_fraction"),
           number(summary, "first_activation_ms"), number(summary, "last_activation_ms"));
  const json_t *reentry = json_object_get(summary, "reentry");
  if (number(reentry, "turns") > 0)
    printf("Re-entry: %.1f turns of %.1f ms; filaments at the end: %.0f\n",
           number(reentry, "turns"), number(reentry, "period_ms"), number(reentry, "filaments"));
  else if (reentry)
    puts("Nothing re-entered after the last stimulus");
  const json_t *closure = json_object_get(summary, "closure"),
               *unloading = json_object_get(summary, "unloading");
  if (unloading)
    printf("The unloaded shape, inflated, is within %.2g mm of the image\n",
           number(unloading, "distance_mm"));
  if (number(closure, "beats") > 0)
    printf("Beat %.0f changed no volume or pressure by more than %.2g %%\n",
           number(closure, "beats"), 100 * number(closure, "change"));
  json_object_foreach(json_object_get(summary, "cavities"), name, cavity) {
    print_cavity(name, cavity);
  }
}

static void print_probes(json_t *summary)
{
  const char *name;
  json_t *item;
  json_object_foreach(json_object_get(summary, "probes"), name, item) {
    const json_t *position = json_object_get(item, "position_mm");
    printf("%s: at (%.6g, %.6g, %.6g) mm", name, json_number_value(json_array_get(position, 0)),
           json_number_value(json_array_get(position, 1)),
           json_number_value(json_array_get(position, 2)));
    printf(isnan(ms_json_get_number(item, "activation_ms")) ? "\n" : ", activated at %.2f ms\n",
           number(item, "activation_ms"));
  }
  json_object_foreach(json_object_get(summary, "errors"), name, item) {
    printf("%s: error %.4g in L2 and %.4g in H1\n", name, ms_json_get_number(item, "l2"),
           ms_json_get_number(item, "h1"));
  }
}

static ms_status print_results(ms_pool *pool, const char *folder)
{
  const char *path;
  MS_TRY(ms_pool_print(pool, &path, "%s/summary.json", folder));
  json_t *summary = json_load_file(path, 0, NULL);
  print_findings(summary);
  print_probes(summary);
  json_decref(summary);
  printf("Report: %s/report.html\n", folder);
  return MS_OK;
}

ms_status ms_command_run(const ms_arguments *arguments)
{
  const char *folder = arguments->values[MS_OPTION_OUT];
  ms_case *settings;
  ms_console console;
  MS_TRY(ms_arguments_load_case(arguments, &settings));
  const bool resumes = arguments->values[MS_OPTION_RESUME] != NULL;
  if (!folder)
    MS_TRY(ms_folder_choose(arguments->pool, settings->name, !resumes, &folder));
  const ms_observer observer =
      ms_console_observer(&console, arguments->values[MS_OPTION_QUIET] != NULL);
  ms_signals_catch(true);
  const ms_status status = ms_run_sharing(
      settings, folder, &observer,
      &(ms_run_share){.resumes = resumes, .heeds_signals = true, .world = arguments->world});
  ms_console_end_line(&console);
  if (status && ms_error_kind_of(status) != MS_ERROR_INPUT && ms_file_is_folder(folder))
    printf("The results so far are in %s%s\n", folder,
           ms_error_cause_of(status) == MS_CAUSE_INTERRUPTION
               ? "; the same command with --resume continues"
               : "");
  return status ? status : print_results(arguments->pool, folder);
}
