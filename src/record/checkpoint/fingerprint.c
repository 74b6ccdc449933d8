#include "record/checkpoint/fingerprint.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/io/file.h"
#include "base/text.h"

static const char checksum_line[] = "the checksum of mesh and models = ";
static const char imports_key[] = "the models' imports";

/* A file stands for what it holds, so that a folder of inputs may be moved. */
static ms_status describe_value(ms_pool *pool, const ms_case_entry *entry, const char **text)
{
  MS_SCRATCH(scratch);
  ms_key key;
  char numbers[200] = "", *rest, *bytes;
  size_t size;
  ms_key_at(entry->order, &key);
  for (int i = 0;
       i < (key.type == MS_KEY_BOOLEAN || key.type == MS_KEY_LENGTH_UNIT ? 1 : abs(key.count)); i++)
    if (!isnan(entry->numbers[i]))
      ms_text_append(numbers, sizeof numbers, "%s%.15g", i ? ", " : "", entry->numbers[i]);
  MS_TRY(ms_pool_print(pool, text, "%s", numbers));
  MS_TRY(ms_text_copy(&scratch, entry->text, &rest));
  while (!*numbers && rest) {
    const char *word = ms_text_trim(strsep(&rest, key.type == MS_KEY_SURFACES ? "," : ""));
    if (*word == '/' && ms_file_exists(word)) {
      MS_TRY(ms_file_read(&scratch, word, &bytes, &size));
      MS_TRY(ms_pool_print(&scratch, &word, "a file with the checksum %08lx",
                           crc32_z(0, (const Bytef *)bytes, size)));
    }
    MS_TRY(ms_pool_print(pool, text, "%s%s%s", *text, word, rest ? ", " : ""));
  }
  return MS_OK;
}

static int compare_lines(const void *a, const void *b)
{
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* The index of the parameter into which the run writes the cardiac phase, or -1. */
static int phase_parameter(const ms_problem *problem, const ms_model *code)
{
  if (!problem->tension || problem->tension->split->phase < 0 ||
      !problem->circulation.model->has_valves)
    return -1;
  return code->parameter_count - code->tension_parameter_count + problem->tension->split->phase;
}

/* Files may name other files, so what came of them counts too. `phase` stands in for the one
 * parameter that changes. */
static unsigned long checksum_of_inputs(const ms_simulation *simulation, double phase)
{
  const ms_cells *cells = simulation->problem.cells;
  unsigned long sum = 0;
  for (int g = 0; cells && g < cells->groups.count; g++) {
    const ms_cell_model *model = cells->groups.items[g].model;
    const int changing = phase_parameter(&simulation->problem, model->code);
    for (int p = 0; p < model->code->parameter_count; p++)
      sum = crc32_z(sum, (const Bytef *)(p == changing ? &phase : &model->parameters[p]),
                    sizeof(double));
  }
  return simulation->geometry ? sum ^ simulation->geometry->checksum : sum;
}

typedef struct {
  bool has_files, has_folded_quotients;
  unsigned long imports; /* a checksum */
} model_files;

static model_files survey_model_files(const ms_simulation *simulation)
{
  model_files files = {0};
  for (int i = 0; i < 2 * simulation->models.count; i++) {
    const ms_system *system = simulation->models.items[i / 2].system;
    const ms_source *source = i % 2 ? system->tension_model : system->membrane;
    if (!source || source->is_built_in)
      continue;
    files.has_files = true;
    files.has_folded_quotients |= source->graph->has_folded_quotient;
    files.imports = crc32_z(files.imports, (const Bytef *)&source->imports_checksum,
                            sizeof source->imports_checksum);
  }
  return files;
}

static ms_status join_lines(ms_pool *pool, int count, const char **lines, const char **text)
{
  size_t bytes = 1;
  char *next;
  for (int i = 0; i < count; i++)
    bytes += strlen(lines[i]);
  MS_NEW(pool, next, bytes);
  *text = next;
  for (int i = 0; i < count; i++)
    next = stpcpy(next, lines[i]);
  return MS_OK;
}

ms_status ms_fingerprint_make(ms_pool *pool, const ms_simulation *simulation, const char **text)
{
  MS_SCRATCH(scratch);
  const ms_case *settings = simulation->settings;
  const char **lines, *value;
  int count = 0;
  MS_NEW(&scratch, lines, settings->entries.count + 2);
  for (int i = 0; i < settings->entries.count; i++) {
    const ms_case_entry *entry = &settings->entries.items[i];
    if (!entry->used || ms_text_starts_with(entry->key, "checkpoint."))
      continue;
    MS_TRY(describe_value(&scratch, entry, &value));
    MS_TRY(ms_pool_print(&scratch, &lines[count++], "%s = %s\n", entry->key, value));
  }
  const model_files files = survey_model_files(simulation);
  if (files.has_files)
    MS_TRY(ms_pool_print(&scratch, &lines[count++], "%s = files with the checksum %08lx\n",
                         imports_key, files.imports));
  qsort(lines, (size_t)count, sizeof *lines, compare_lines);
  MS_TRY(ms_pool_print(&scratch, &lines[count++], "%s%08lx\n", checksum_line,
                       checksum_of_inputs(simulation, MS_PHASE_CONTRACTION)));
  return join_lines(pool, count, lines, text);
}

static int line_length(const char *line)
{
  return (int)strcspn(line, "\n");
}

static const char *next_line(const char *line)
{
  line += line_length(line);
  return *line ? line + 1 : line;
}

static bool is_same_line(const char *a, const char *b)
{
  return strncmp(a, b, (size_t)line_length(a) + 1) == 0;
}

static bool is_past_keys(const char *line)
{
  return !*line || ms_text_starts_with(line, checksum_line);
}

static ms_key_name key_of(const char *line)
{
  ms_key_name key = {""};
  const char *equals = line + strcspn(line, "=\n");
  ms_text_append(key.text, sizeof key.text, "%.*s", (int)(equals - line) - (equals > line), line);
  return key;
}

/* Negative if the first line's key comes first, and 0 if the two have the same. */
static int compare_keys(const char *a, const char *b)
{
  if (is_past_keys(a) || is_past_keys(b))
    return is_past_keys(a) - is_past_keys(b);
  return strncmp(a, b, strcspn(a, "=\n") + 1);
}

static bool may_change(const ms_simulation *simulation, const char *line)
{
  const ms_key_name key = key_of(line);
  if (ms_text_equal(key.text, "time.end"))
    return !simulation->problem.circulation.depends_on_end;
  if (ms_text_equal(key.text, "tissue.solver")) /* spectral is another discretisation */
    return !ms_text_starts_with(line, "tissue.solver = spectral");
  return ms_key_named(key.text).may_change_on_resume;
}

/* A key that a later release adds does by default what the earlier one did. A case.ini that has
 * been brought up to date states that default. */
static bool has_default(const ms_simulation *simulation, const char *line)
{
  const ms_case_entry *given = ms_case_given(simulation->settings, key_of(line).text);
  double numbers[MS_MAX_KEY_NUMBERS];
  ms_key key;
  if (!given)
    return true;
  ms_key_at(given->order, &key);
  if (ms_text_equal(given->text, key.fallback))
    return true;
  if (!key.fallback || key.type != MS_KEY_NUMBER || key.count > 1)
    return false;
  const ms_status status = ms_key_parse(&key, key.fallback, numbers);
  ms_error_free(status);
  return !status && numbers[0] == given->numbers[0];
}

static ms_status refuse(const ms_simulation *simulation, const char *path, const char *had,
                        const char *has)
{
  return ms_fail(MS_ERROR_INPUT,
                 "the checkpoint '%s' is of another case: it has '%.*s', and this has '%.*s'. Only "
                 "the solvers (but not their tolerances), output.interval, output.field_interval, "
                 "output.fields%s",
                 path, line_length(had), had, line_length(has), has,
                 simulation->problem.circulation.depends_on_end
                     ? " and [checkpoint] may change, since time.end sets the slope of the ramp"
                     : ", [checkpoint] and time.end may change");
}

/* The checksums of release 0.1.0 cover the phase in which a run wrote its first checkpoint. */
static bool has_same_inputs(const ms_simulation *simulation, const char *line)
{
  for (ms_phase phase = MS_PHASE_CONTRACTION; *line && phase <= MS_PHASE_FILLING; phase++)
    if (strtoul(line + strlen(checksum_line), NULL, 16) == checksum_of_inputs(simulation, phase))
      return true;
  return false;
}

ms_status ms_fingerprint_check(const ms_simulation *simulation, const char *then, const char *now,
                               const char *path)
{
  static const char absent[] = "no such key";
  /* Release 0.1.0 had no line for imports, and rounded a parameter such as 5 / 7 otherwise. */
  const bool has_other_rounding =
      !strstr(then, imports_key) && survey_model_files(simulation).has_folded_quotients;
  while (!is_past_keys(then) || !is_past_keys(now)) {
    const int order = compare_keys(then, now);
    if (order < 0 && !may_change(simulation, then))
      return refuse(simulation, path, then, absent);
    if (order > 0 && !may_change(simulation, now) && !has_default(simulation, now))
      return refuse(simulation, path, absent, now);
    if (order == 0 && !is_same_line(then, now) &&
        !(may_change(simulation, then) && may_change(simulation, now)))
      return refuse(simulation, path, then, now);
    then = order <= 0 ? next_line(then) : then;
    now = order >= 0 ? next_line(now) : now;
  }
  if (has_other_rounding || has_same_inputs(simulation, then))
    return MS_OK;
  return refuse(simulation, path, then, now);
}

static const char *find_line(const char *fingerprint, const char *key)
{
  while (*fingerprint && !ms_text_equal(key_of(fingerprint).text, key))
    fingerprint = next_line(fingerprint);
  return fingerprint;
}

bool ms_fingerprint_differs(const char *then, const char *now, const char *key)
{
  return !is_same_line(find_line(then, key), find_line(now, key));
}
