/* The names and the files that a case's keys hold, in an order that its lines do not change. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "case/case.h"

typedef struct {
  const char *text;
  int entry;
} name_in_key;

static int compare_names(const void *a, const void *b)
{
  return ms_text_order(*(const char *const *)a, *(const char *const *)b);
}

/* Brings the spellings of one name together, with the case's first one first. */
static int compare_spellings(const void *first, const void *second)
{
  const name_in_key *a = first, *b = second;
  const int by_letters = strcasecmp(a->text, b->text);
  return by_letters ? by_letters : a->entry - b->entry;
}

ms_status ms_case_names(ms_pool *pool, const ms_case *settings, const char *prefix, bool whole,
                        const char ***names, int *count)
{
  MS_SCRATCH(scratch);
  MS_LIST(name_in_key) found = {0};
  for (int i = 0; i < settings->entries.count; i++) {
    const ms_case_entry *entry = &settings->entries.items[i];
    if (!entry->place || !ms_text_starts_with(entry->key, prefix))
      continue;
    const char *rest = entry->key + strlen(prefix), *name;
    MS_TRY(ms_pool_print(pool, &name, "%.*s", (int)strcspn(rest, whole ? "" : "."), rest));
    MS_APPEND(&scratch, found, (name_in_key){name, i});
  }
  MS_NEW(pool, *names, found.count);
  *count = 0;
  if (found.count == 0)
    return MS_OK;
  qsort(found.items, (size_t)found.count, sizeof *found.items, compare_spellings);
  for (int i = 0; i < found.count; i++)
    if (whole || i == 0 || !ms_text_alike(found.items[i].text, found.items[i - 1].text))
      (*names)[(*count)++] = found.items[i].text;
  qsort(*names, (size_t)*count, sizeof **names, compare_names);
  return MS_OK;
}

ms_status ms_case_surface_files(ms_pool *pool, const ms_case *settings, const char ***paths,
                                int *count)
{
  MS_LIST(const char *) files = {0};
  for (int i = 0; i < settings->entries.count; i++) {
    ms_key key;
    char *rest = NULL;
    if (ms_key_at(settings->entries.items[i].order, &key) && key.type == MS_KEY_SURFACES)
      MS_TRY(ms_text_copy(pool, settings->entries.items[i].text, &rest));
    while (rest) {
      const char *word = ms_text_trim(strsep(&rest, ","));
      bool is_new_file = *word == '/';
      for (int f = 0; f < files.count; f++)
        is_new_file &= !ms_text_equal(files.items[f], word);
      if (is_new_file)
        MS_APPEND(pool, files, word);
    }
  }
  if (files.count)
    qsort(files.items, (size_t)files.count, sizeof *files.items, compare_names);
  *paths = files.items;
  *count = files.count;
  return MS_OK;
}
