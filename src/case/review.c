/* What a case holds that is passed over, or that could mean something else. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/io/csv/numerals.h"
#include "base/notice.h"
#include "base/text.h"
#include "case/case.h"

/* Whether the key is a mesh generator's, which a mesh file has replaced. That needs no notice. */
static bool is_replaced_by_mesh_file(const ms_case *settings, const char *key)
{
  return ms_case_given(settings, "mesh.file") && ms_text_starts_with(key, "mesh.") &&
         ms_text_index(key, "mesh.scale mesh.ep_refine mesh.ep_unit") < 0;
}

static void report_unused_keys(const ms_case *settings, bool only_set, const ms_observer *observer)
{
  char keys[900] = "";
  int more = 0;
  for (int i = 0; i < settings->entries.count; i++) {
    const ms_case_entry *entry = &settings->entries.items[i];
    const bool expected = only_set || is_replaced_by_mesh_file(settings, entry->key);
    if (entry->used || ms_text_equal(entry->place, MS_PLACE_STUDY) ||
        (expected && !ms_text_starts_with(entry->place, "--")))
      continue;
    if (strlen(keys) + sizeof(ms_key_name) < sizeof keys)
      ms_text_append(keys, sizeof keys, "%s%s", *keys ? ", " : "", entry->key);
    else
      more++;
  }
  if (more)
    ms_notify(observer, "These keys have no effect here: %s, and %d more.", keys, more);
  else if (*keys)
    ms_notify(observer, "These keys have no effect here: %s.", keys);
}

static bool is_given_single_number(const ms_case_entry *entry)
{
  ms_key key;
  return entry->place && ms_key_at(entry->order, &key) && key.count == 1 &&
         (key.type == MS_KEY_NUMBER || key.type == MS_KEY_INTEGER);
}

/* Whoever writes 0,5 for a half may write 1.000 for a thousand. */
static void report_doubtful_points(const ms_case *settings, const ms_observer *observer)
{
  const ms_case_entry *comma = NULL, *point = NULL;
  for (int i = 0; i < settings->entries.count; i++) {
    const ms_case_entry *entry = &settings->entries.items[i];
    char number[40] = "";
    if (!is_given_single_number(entry))
      continue;
    ms_text_append(number, sizeof number, "%.*s", (int)strspn(entry->text, "+-.,0123456789"),
                   entry->text);
    if (strchr(number, ','))
      comma = entry;
    else if (entry->used && ms_numeral_is_doubtful(number) && ms_text_ends_with(number, "0"))
      point = entry;
  }
  if (comma && point)
    ms_notify(observer,
              "%s: the point in %s = %s is taken to mark decimals, although %s has a decimal "
              "comma. If it marks thousands, remove it.",
              point->place, point->key, point->text, comma->key);
}

void ms_case_report_unused(const ms_case *settings, bool only_set, const ms_observer *observer)
{
  report_unused_keys(settings, only_set, observer);
  report_doubtful_points(settings, observer);
  for (int i = 0; i < settings->entries.count; i++) {
    const ms_case_entry *entry = &settings->entries.items[i];
    if (entry->used && entry->has_numbers_in_comment)
      ms_notify(observer,
                "%s: %s is only %s, since a semicolon after a space starts a comment. Part a list "
                "by commas.",
                entry->place, entry->key, entry->text);
  }
}

int ms_case_list_length(ms_case *settings, const char *key)
{
  double numbers[MS_MAX_KEY_NUMBERS];
  const ms_case_entry *entry = ms_case_given(settings, key);
  ms_key row;
  int count = 0;
  if (!entry || !ms_key_at(entry->order, &row))
    return 0;
  ms_case_numbers(settings, key, MS_MAX_KEY_NUMBERS, numbers);
  while (count < abs(row.count) && !isnan(numbers[count]))
    count++;
  return count;
}

ms_status ms_case_fail_commas(const ms_case *settings, const char *key)
{
  return ms_case_fail(settings, key,
                      "a comma in '%s' could mark decimals or part two numbers; use a point for "
                      "decimals, and a comma and a space between numbers",
                      ms_case_given(settings, key)->text);
}

ms_status ms_case_check_axes(ms_case *settings, const char *key, const ms_axis_list *list,
                             const ms_observer *observer)
{
  const ms_case_entry *entry = ms_case_given(settings, key);
  const int count = ms_case_list_length(settings, key);
  if (count == 0)
    return MS_OK;
  const int with_decimals = ms_key_count_with_decimal_commas(entry->text);
  if (with_decimals > 0 && with_decimals < count &&
      (with_decimals == list->axes || (with_decimals == 1 && list->takes_one)))
    return ms_case_fail_commas(settings, key);
  bool drops = false;
  for (int i = list->axes; i < count; i++)
    drops |= entry->numbers[i] != list->beyond;
  if (drops)
    ms_notify(observer, "%s has %d lengths, and this mesh has %d %s, so the rest are passed over.",
              key, count, list->axes, list->axes > 1 ? "axes" : "axis");
  if (count > 1 && count < list->axes)
    ms_notify(observer, "%s has %d lengths for %d axes, so the last serves the rest.", key, count,
              list->axes);
  return MS_OK;
}
