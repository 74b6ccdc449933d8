/* The notices of a study: its own, and those of its runs, each said once for all that have it. */
#include "base/text.h"
#include "study/runs.h"

void ms_study_add_notice(void *context, const char *text)
{
  const ms_study *study = context;
  json_t *string = ms_json_text(text);
  if (!string || !json_object_get(study->notices, json_string_value(string))) {
    json_object_set(study->notices, json_string_value(string), string);
    ms_notify(study->request->observer, "%s", text);
  }
  json_decref(string);
}

static json_t *notices_of(const ms_study_run *run)
{
  return json_object_get(ms_study_summary(run), "notices");
}

/* Whether a reference's notice is worth passing on. It has other schemes than the case, so some of
 * its keys are bound to have no effect; and the study may have said the same already. */
static bool is_news_of_reference(const ms_study *study, const char *text)
{
  return text && !ms_text_starts_with(text, "These keys have no effect") &&
         !json_object_get(study->notices, text);
}

static bool has_news(const ms_study *study, const ms_study_run *reference)
{
  const json_t *notices = notices_of(reference);
  for (size_t i = 0; i < json_array_size(notices); i++)
    if (is_news_of_reference(study, json_string_value(json_array_get(notices, i))))
      return true;
  return false;
}

json_t *ms_study_run_notices(const ms_study *study, const ms_study_run *run)
{
  const ms_study_run *reference = run->reference;
  json_t *notices = json_array();
  json_array_extend(notices, notices_of(run));
  if (!run->done || !run->is_row || !reference || reference == run || !reference->done)
    return notices;
  if (ms_text_equal(reference->status, "failed"))
    json_array_append_new(notices, json_sprintf("No error is given, since its reference, the run "
                                                "'%s', failed.",
                                                reference->name));
  else if (!reference->is_row && has_news(study, reference))
    json_array_append_new(notices, json_sprintf("The error may mislead, since its reference, the "
                                                "run '%s', has notices of its own.",
                                                reference->name));
  return notices;
}

/* Appends to the array under `text`, which is made if need be. Takes over `member`. */
static void add_to_group(json_t *groups, const char *text, json_t *member)
{
  if (text && !json_object_get(groups, text))
    ms_json_put_array(groups, text);
  json_array_append_new(json_object_get(groups, text), member);
}

/* Writes rising whole numbers in the form "1 to 4, 7". */
static ms_status list_numbers(ms_pool *pool, const json_t *numbers, const char **text)
{
  enum { WIDEST = 16 };
  const size_t count = json_array_size(numbers);
  char *end;
  MS_NEW(pool, end, WIDEST * count + 1);
  *text = end;
  for (size_t first = 0, last = 0; first < count; first = ++last) {
    const long number = (long)json_integer_value(json_array_get(numbers, first));
    while (json_integer_value(json_array_get(numbers, last + 1)) ==
           number + (long)(last + 1 - first))
      last++;
    end += snprintf(end, WIDEST, "%s%ld", first ? ", " : "", number);
    if (last > first)
      end += snprintf(end, WIDEST, "%s%ld", last > first + 1 ? " to " : ", ",
                      number + (long)(last - first));
  }
  return MS_OK;
}

ms_status ms_study_group_notices(const ms_study *study, const json_t *rows, json_t *lines)
{
  MS_SCRATCH(scratch);
  json_t *groups = json_object(), *numbers;
  const char *text, *list;
  MS_TRY(ms_pool_defer(&scratch, ms_json_release, groups));
  for (size_t r = 0; r < json_array_size(rows); r++) {
    const json_t *notices = json_object_get(json_array_get(rows, r), "notices");
    for (size_t i = 0; i < json_array_size(notices); i++)
      add_to_group(groups, json_string_value(json_array_get(notices, i)),
                   json_integer((json_int_t)r + 1));
  }
  json_object_foreach(groups, text, numbers) {
    if (json_object_get(study->notices, text) && json_array_size(numbers) == json_array_size(rows))
      continue;
    MS_TRY(list_numbers(&scratch, numbers, &list));
    json_array_append_new(
        lines, json_sprintf("Row%s %s: %s", json_array_size(numbers) > 1 ? "s" : "", list, text));
  }
  return MS_OK;
}

void ms_study_tell_of_references(ms_study *study)
{
  json_t *groups = json_object(), *names;
  const char *text;
  for (int r = 0; r < study->runs.count; r++) {
    const ms_study_run *run = study->runs.items[r];
    if (run->is_row)
      continue;
    for (size_t i = 0; i < json_array_size(notices_of(run)); i++) {
      text = json_string_value(json_array_get(notices_of(run), i));
      if (is_news_of_reference(study, text))
        add_to_group(groups, text, json_string(run->name));
    }
  }
  json_object_foreach(groups, text, names) {
    const char *first = json_string_value(json_array_get(names, 0));
    if (json_array_size(names) > 1)
      ms_study_notify(study, "The run '%s', and %zu more of the references: %s", first,
                      json_array_size(names) - 1, text);
    else if (first)
      ms_study_notify(study, "The run '%s': %s", first, text);
  }
  json_decref(groups);
}
