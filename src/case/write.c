/* The settings in force, as INI text that gives the same run. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "case/case.h"

typedef struct {
  const ms_case_entry *entry;
  char section[256];
  const char *field;
  int group; /* the index of the first key in the table with the same first word */
} line;

static line place_entry(const ms_case_entry *entry)
{
  line result = {.entry = entry, .field = strrchr(entry->key, '.') + 1};
  ms_key key;
  ms_key_at(entry->order, &key);
  const char *parameter = strstr(key.pattern, "PARAMETER");
  if (ms_key_overridden(entry->key))
    result.field = ms_key_overridden(entry->key);
  else if (parameter)
    result.field = entry->key + (parameter - key.pattern);
  ms_text_append(result.section, sizeof result.section, "%.*s",
                 (int)(result.field - entry->key - 1), entry->key);
  while (ms_key_at(result.group, &key) &&
         strncmp(key.pattern, entry->key, strcspn(entry->key, ".") + 1) != 0)
    result.group++;
  return result;
}

static int compare_lines(const void *first, const void *second)
{
  const line *a = first, *b = second;
  if (a->group != b->group)
    return a->group - b->group;
  if (!ms_text_equal(a->section, b->section))
    return ms_text_order(a->section, b->section);
  if (a->entry->order != b->entry->order)
    return a->entry->order - b->entry->order;
  return strcmp(a->field, b->field);
}

static void write_value(const ms_case_entry *entry, FILE *file)
{
  const char *text = entry->text;
  if (strpbrk(text, "#;\"'") || *text == ' ' || ms_text_ends_with(text, " ")) {
    fputc('"', file);
    for (; *text; text++)
      fprintf(file, *text == '"' ? "%c\"" : "%c", *text);
    fputs("\"\n", file);
    return;
  }
  ms_key key;
  ms_key_at(entry->order, &key);
  const bool bare = *key.unit && text[strspn(text, "0123456789+-.eE, ")] == '\0';
  fprintf(file, "%s%s%s\n", text, bare ? " " : "", bare ? key.unit : "");
}

ms_status ms_case_write(const ms_case *settings, FILE *file)
{
  MS_SCRATCH(scratch);
  line *lines;
  int count = 0;
  MS_NEW(&scratch, lines, settings->entries.count);
  for (int i = 0; i < settings->entries.count; i++)
    if (settings->entries.items[i].used)
      lines[count++] = place_entry(&settings->entries.items[i]);
  qsort(lines, (size_t)count, sizeof *lines, compare_lines);
  fprintf(file, "# Every setting in force, as myosplit %s resolved them.\n", ms_version());
  for (int i = 0; i < count; i++) {
    if (i == 0 || !ms_text_equal(lines[i].section, lines[i - 1].section))
      fprintf(file, "\n[%s]\n", lines[i].section);
    fprintf(file, "%s = ", lines[i].field);
    write_value(lines[i].entry, file);
  }
  return settings->exhausted ? ms_fail_memory() : MS_OK;
}
