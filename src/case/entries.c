/* A JSON object serves as the hash table. It maps each key to the index of its entry. */
#include "case/entries.h"

#include <ctype.h>
#include <jansson.h>
#include <string.h>

#include "base/text.h"

/* A section's name, as in stimulus.NAME.start, means the same in any letter case. The names of a
 * model's variables and of a formula's parameters may differ by letter case alone. */
static ms_key_name normal_form(const char *key)
{
  ms_key_name name = {""};
  ms_text_append(name.text, sizeof name.text, "%s", key);
  const bool has_named_section = strchr(key, '.') != strrchr(key, '.');
  if (has_named_section && !strstr(key, ".parameter.") && !ms_text_starts_with(key, "initial."))
    for (char *c = name.text; *c; c++)
      *c = (char)tolower((unsigned char)*c);
  return name;
}

ms_case_entry *ms_entries_find(const ms_case *settings, const char *key)
{
  const json_t *index = json_object_get(settings->indices, normal_form(key).text);
  return index ? &settings->entries.items[json_integer_value(index)] : NULL;
}

ms_status ms_entries_add(ms_case *settings, const ms_case_entry *entry)
{
  MS_APPEND(&settings->pool, settings->entries, *entry);
  if (json_object_set_new_nocheck(settings->indices, normal_form(entry->key).text,
                                  json_integer(settings->entries.count - 1)) == 0)
    return MS_OK;
  settings->entries.count--;
  return ms_fail_memory();
}

void ms_entries_remove(ms_case *settings, ms_case_entry *entry)
{
  const ms_case_entry *last = &settings->entries.items[--settings->entries.count];
  json_integer_set(json_object_get(settings->indices, normal_form(last->key).text),
                   entry - settings->entries.items);
  json_object_del(settings->indices, normal_form(entry->key).text);
  *entry = *last;
}
