#include "case/case.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/io/file.h"
#include "base/plain_locale.h"
#include "base/text.h"
#include "case/entries.h"

ms_status ms_case_create(const char *name, ms_case **result)
{
  ms_case *settings = calloc(1, sizeof *settings);
  *result = NULL;
  if (!settings)
    return ms_fail_memory();
  settings->indices = json_object();
  if (!settings->indices ||
      !ms_succeeds(ms_pool_print(&settings->pool, &settings->name, "%s", name))) {
    ms_case_free(settings);
    return ms_fail_memory();
  }
  settings->source = settings->name;
  *result = settings;
  return MS_OK;
}

void ms_case_free(ms_case *settings)
{
  if (!settings)
    return;
  json_decref(settings->indices);
  ms_pool_clear(&settings->pool);
  free(settings);
}

void ms_case_release(void *settings)
{
  ms_case_free(settings);
}

const ms_case_entry *ms_case_given(const ms_case *settings, const char *key)
{
  const ms_case_entry *entry = ms_entries_find(settings, key);
  return entry && entry->place ? entry : NULL;
}

/* Paths are kept absolute, so that a written case runs from anywhere. */
static ms_status resolve_path(ms_pool *pool, const char *folder, const char **path)
{
  if (**path != '/' && folder)
    MS_TRY(ms_pool_print(pool, path, "%s/%s", folder, *path));
  char *absolute = realpath(*path, NULL);
  if (!absolute)
    return MS_OK; /* whoever opens it says what is wrong */
  MS_TRY(ms_pool_defer(pool, free, absolute));
  *path = absolute;
  return MS_OK;
}

/* Makes the files in a list of surfaces absolute. A word is a file, perhaps with ":TAG" after it,
 * if it has a dot or a slash and that file exists. */
static ms_status resolve_surfaces(ms_pool *pool, const char *folder, const char **text)
{
  char *rest;
  MS_TRY(ms_text_copy(pool, *text, &rest));
  for (*text = ""; rest;) {
    const char *word = ms_text_trim(strsep(&rest, ","));
    const char *path = word, *colon = strrchr(word, ':'), *tag = "";
    MS_TRY(resolve_path(pool, folder, &path));
    if (!ms_file_exists(path) && colon) {
      MS_TRY(ms_pool_print(pool, &path, "%.*s", (int)(colon - word), word));
      MS_TRY(resolve_path(pool, folder, &path));
      tag = colon;
    }
    const bool is_file = strpbrk(word, "./") && ms_file_exists(path);
    if (!is_file && strchr(word, '/'))
      return ms_fail(MS_ERROR_INPUT, "there is no file '%s'", path);
    if (is_file && strchr(path, ','))
      return ms_fail(MS_ERROR_INPUT,
                     "the path '%s' holds a comma, which parts surfaces; move the file", path);
    MS_TRY(ms_pool_print(pool, text, "%s%s%s%s", *text, **text ? ", " : "", is_file ? path : word,
                         is_file ? tag : ""));
  }
  return MS_OK;
}

/* Gives a value the form in which it is kept: paths absolute, and choices in the table's case. */
static ms_status resolve_text(ms_pool *pool, const ms_key *key, const char *folder,
                              const char **text)
{
  if (key->type == MS_KEY_SURFACES)
    return resolve_surfaces(pool, folder, text);
  if (key->choices && *ms_key_choice(key, *text).text)
    return ms_pool_print(pool, text, "%s", ms_key_choice(key, *text).text);
  const char *path = *text;
  if (key->type == MS_KEY_PATH || key->type == MS_KEY_MODEL)
    MS_TRY(resolve_path(pool, folder, &path));
  if (key->type == MS_KEY_PATH || strpbrk(*text, "./") || ms_file_exists(path))
    *text = path;
  return MS_OK;
}

static ms_status check_entry(ms_case *settings, const char *folder, ms_case_entry *entry)
{
  ms_key key;
  ms_key_name spelling;
  MS_TRY(ms_key_find(entry->key, &key, &entry->order, &spelling));
  MS_TRY(ms_pool_print(&settings->pool, &entry->key, "%s", spelling.text));
  if (strpbrk(entry->key, "]\n\r") || strpbrk(entry->text, "\n\r"))
    return ms_fail(MS_ERROR_INPUT,
                   "%s: a name cannot hold ']', and neither it nor a value a line end", entry->key);
  if (!*entry->text || ms_case_registered(settings, key.family, entry->text))
    return MS_OK;
  if (ms_text_equal(entry->key, "case.format") && strtod(entry->text, NULL) > MS_CASE_FORMAT)
    return ms_fail(
        MS_ERROR_INPUT,
        "the case has format %s, and this myosplit reads up to format %d; it needs a later release",
        entry->text, MS_CASE_FORMAT);
  MS_TRY(
      ms_error_prefix(resolve_text(&settings->pool, &key, folder, &entry->text), "%s", entry->key));
  return ms_error_prefix(ms_key_parse(&key, entry->text, entry->numbers), "%s", entry->key);
}

ms_status ms_case_assign(ms_case *settings, const char *key, const char *value, const char *place,
                         const char *folder)
{
  ms_case_entry entry = {.key = key, .place = place};
  MS_TRY(ms_pool_print(&settings->pool, &entry.text, "%s", value));
  MS_TRY(ms_error_prefix(check_entry(settings, folder, &entry), "%s", place ? place : "default"));
  ms_case_entry *earlier = ms_entries_find(settings, entry.key);
  if (earlier)
    ms_entries_remove(settings, earlier);
  return *value ? ms_entries_add(settings, &entry) : MS_OK;
}

static ms_status copy_entry(const ms_case_entry *entry, ms_case *copy)
{
  ms_case_entry own = *entry;
  own.used = false;
  MS_TRY(ms_pool_print(&copy->pool, &own.key, "%s", entry->key));
  MS_TRY(ms_pool_print(&copy->pool, &own.text, "%s", entry->text));
  MS_TRY(ms_pool_print(&copy->pool, &own.place, "%s", entry->place));
  return ms_entries_add(copy, &own);
}

ms_status ms_case_copy_some(ms_pool *pool, const ms_case *settings, ms_key_filter *keeps,
                            ms_case **result)
{
  MS_TRY(ms_case_create(settings->name, result));
  ms_case *copy = *result;
  MS_TRY(ms_pool_defer(pool, ms_case_release, copy));
  MS_TRY(ms_pool_print(&copy->pool, &copy->source, "%s", settings->source));
  for (int i = 0; i < settings->registered.count; i++)
    MS_TRY(ms_case_register(copy, &settings->registered.items[i]));
  for (int i = 0; i < settings->entries.count; i++) {
    const ms_case_entry *entry = &settings->entries.items[i];
    if (entry->place && (!keeps || keeps(entry->key)))
      MS_TRY(copy_entry(entry, copy));
  }
  return MS_OK;
}

ms_status ms_case_copy_in(ms_pool *pool, const ms_case *settings, ms_case **result)
{
  return ms_case_copy_some(pool, settings, NULL, result);
}

ms_status ms_case_set(ms_case *settings, const char *key, const char *value)
{
  MS_PLAIN_LOCALE;
  return ms_case_assign(settings, key, value, "--set", NULL);
}

/* Returns the entry of an absent key's default, or NULL if it has none. Without the memory to
 * record the default, its reader still gets it, and the set-up fails at its end. */
static ms_case_entry *add_default(ms_case *settings, const char *name)
{
  ms_key key;
  ms_key_name spelling;
  int order;
  const bool is_known = ms_succeeds(ms_key_find(name, &key, &order, &spelling));
  settings->exhausted |= !is_known;
  if (!is_known || !key.fallback)
    return NULL;
  if (ms_succeeds(ms_case_assign(settings, name, key.fallback, NULL, NULL)))
    return ms_entries_find(settings, name);
  settings->exhausted = true;
  settings->unrecorded = (ms_case_entry){.key = key.pattern, .text = key.fallback, .order = order};
  ms_error_free(ms_key_parse(&key, key.fallback, settings->unrecorded.numbers));
  return &settings->unrecorded;
}

static const ms_case_entry *use(ms_case *settings, const char *name)
{
  ms_case_entry *entry = ms_entries_find(settings, name);
  if (!entry)
    entry = add_default(settings, name);
  if (entry)
    entry->used = true;
  return entry;
}

ms_status ms_case_assign_number(ms_case *settings, const char *key, double value, const char *place)
{
  char text[32];
  snprintf(text, sizeof text, "%.15g", value);
  return ms_case_assign(settings, key, text, place, NULL);
}

ms_status ms_case_resolve(ms_case *settings, const char *key, double value)
{
  MS_TRY(ms_case_assign_number(settings, key, value, NULL));
  use(settings, key);
  return MS_OK;
}

const char *ms_case_text(ms_case *settings, const char *key)
{
  const ms_case_entry *entry = use(settings, key);
  return entry ? entry->text : NULL;
}

void ms_case_numbers(ms_case *settings, const char *key, int count, double *numbers)
{
  const ms_case_entry *entry = use(settings, key);
  for (int i = 0; i < count; i++)
    numbers[i] = entry ? entry->numbers[i] : NAN;
}

double ms_case_number(ms_case *settings, const char *key)
{
  double number;
  ms_case_numbers(settings, key, 1, &number);
  return number;
}

int ms_case_integer(ms_case *settings, const char *key)
{
  const double number = ms_case_number(settings, key);
  return isnan(number) ? 0 : (int)number;
}

bool ms_case_is(ms_case *settings, const char *key, const char *word)
{
  return ms_text_alike(ms_case_text(settings, key), word);
}

bool ms_case_has(ms_case *settings, const char *key)
{
  return !ms_case_is(settings, key, "none");
}

const ms_scheme *ms_case_entry_scheme(const ms_case *settings, const ms_case_entry *entry)
{
  ms_key key;
  if (!entry || !ms_key_at(entry->order, &key) || !key.family)
    return NULL;
  const int index = ms_family_index(key.family, entry->text);
  return index < 0 ? ms_case_registered(settings, key.family, entry->text) : key.family(index);
}

const ms_scheme *ms_case_scheme(ms_case *settings, const char *key)
{
  return ms_case_entry_scheme(settings, use(settings, key));
}

ms_status ms_case_require(ms_case *settings, const char *key, double *number)
{
  *number = ms_case_number(settings, key);
  if (!isnan(*number))
    return MS_OK;
  const char *field = strrchr(key, '.') + 1;
  return ms_fail(MS_ERROR_INPUT, "%s: %s is missing; add '%s = ...' under [%.*s]", settings->source,
                 key, field, (int)(field - key - 1), key);
}

ms_key_name ms_key_in(const char *section, const char *name, const char *field)
{
  ms_key_name key = {{0}};
  ms_text_append(key.text, sizeof key.text, "%s.%s%s%s", section, name, *field ? "." : "", field);
  return key;
}

ms_status ms_case_blame(const ms_case *settings, const char *key, ms_status status)
{
  const ms_case_entry *entry = ms_case_given(settings, key);
  return ms_error_prefix(status, "%s: %s", entry ? entry->place : settings->source, key);
}

ms_status ms_case_fail(const ms_case *settings, const char *key, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  const ms_status cause = ms_fail_list(MS_ERROR_INPUT, format, arguments);
  va_end(arguments);
  const ms_status blamed = ms_case_blame(settings, key, cause);
  return blamed ? blamed : ms_fail_memory();
}
