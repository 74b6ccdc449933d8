#include "record/notices.h"

#include <ctype.h>
#include <string.h>

#include "cell/loading/load.h"

enum { MOST_OF_A_KIND = 20 };

typedef struct {
  char text[400];
} notice_kind;

/* Notices are of one kind if they have the same letters, apart from those of exponents. */
static notice_kind kind_of(const char *text)
{
  notice_kind kind = {""};
  size_t length = 0;
  for (bool follows_digit = false; *text && length + 1 < sizeof kind.text; text++) {
    const unsigned char letter = (unsigned char)*text;
    if (letter < 128 && isalpha(letter) && !(follows_digit && letter == 'e'))
      kind.text[length++] = *text;
    follows_digit = isdigit(letter);
  }
  return kind;
}

ms_status ms_notices_create(ms_pool *pool, ms_notices *notices)
{
  json_t *all = json_object();
  MS_TRY(ms_pool_defer(pool, ms_json_release, all));
  *notices = (ms_notices){ms_json_put_array(all, "kept"), ms_json_put_object(all, "kinds"),
                          ms_json_put_object(all, "omitted")};
  return notices->kept && notices->kinds && notices->omitted ? MS_OK : ms_fail_memory();
}

static void count_omitted(const ms_notices *notices, const char *kind, json_t *text)
{
  const json_int_t count =
      json_integer_value(json_object_get(json_object_get(notices->omitted, kind), "count"));
  json_object_set_new(notices->omitted, kind,
                      json_pack("{s:I,s:O}", "count", count + 1, "last", text));
}

static void add(const ms_notices *notices, json_t *text)
{
  if (!json_is_string(text))
    return;
  const notice_kind kind = kind_of(json_string_value(text));
  json_t *alike = json_object_get(notices->kinds, kind.text);
  if (!alike)
    alike = ms_json_put_array(notices->kinds, kind.text);
  if (ms_json_holds(alike, text))
    return;
  if (json_array_size(alike) == MOST_OF_A_KIND) {
    count_omitted(notices, kind.text, text);
    return;
  }
  json_array_append(alike, text);
  json_array_append(notices->kept, text);
}

void ms_notices_add(void *notices, const char *text)
{
  /* A notice of compiling is about the machine's cache, and would differ between two runs of one
   * case. */
  if (ms_notice_is_of_compiling(text))
    return;
  json_t *string = ms_json_text(text);
  add(notices, string);
  json_decref(string);
}

void ms_notices_restore(ms_notices *notices, const json_t *kept, json_t *omitted)
{
  json_t *fresh = json_copy(notices->kept);
  json_array_clear(notices->kept);
  json_object_clear(notices->kinds);
  json_object_update(notices->omitted, omitted);
  for (size_t i = 0; i < json_array_size(kept); i++)
    add(notices, json_array_get(kept, i));
  for (size_t i = 0; i < json_array_size(fresh); i++)
    add(notices, json_array_get(fresh, i));
  json_decref(fresh);
}

json_t *ms_notices_list(const ms_notices *notices)
{
  json_t *list = json_copy(notices->kept), *rest;
  const char *kind;
  json_object_foreach(notices->omitted, kind, rest) {
    const char *last = json_string_value(json_object_get(rest, "last"));
    json_array_append_new(
        list,
        json_sprintf("Further notices of one kind are left out, %.0f in all. The last was: %s",
                     ms_json_get_number(rest, "count"), last ? last : ""));
  }
  return list;
}
