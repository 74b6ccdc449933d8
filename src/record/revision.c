#include "record/revision.h"

#include <stdlib.h>
#include <string.h>

#include "base/io/file.h"
#include "base/text.h"
#include "output/json.h"

typedef struct {
  ms_pool *pool;
  const ms_case *settings;
  ms_case *old;
  json_t *values;  /* by key: each one in force, as ms_case_write spells it */
  json_t *missing; /* by section's header: the lines that the file lacks */
  FILE *file;
} revision;

static ms_status write_in_memory(ms_pool *pool, const ms_case *settings, char **text)
{
  size_t bytes;
  FILE *memory = open_memstream(text, &bytes);
  if (!memory)
    return ms_fail_memory();
  ms_status status = ms_case_write(settings, memory);
  status = ms_error_first(status, ms_file_close("the case", memory));
  return ms_error_first(status, ms_pool_defer(pool, free, *text));
}

static ms_status list_line(revision *r, const char *header, const char *line)
{
  const char *key, *equals = strstr(line, " = ");
  MS_TRY(ms_pool_print(r->pool, &key, "%.*s.%.*s", (int)strlen(header) - 2, header + 1,
                       (int)(equals - line), line));
  if (json_object_set_new_nocheck(r->values, key, json_string_nocheck(equals + 3)))
    return ms_fail_memory();
  if (ms_case_given(r->old, key))
    return MS_OK;
  if (!json_object_get(r->missing, header))
    json_object_set_new_nocheck(r->missing, header, json_array());
  return json_array_append_new(json_object_get(r->missing, header), json_string_nocheck(line))
             ? ms_fail_memory()
             : MS_OK;
}

static ms_status list_settings(revision *r)
{
  char *rest = NULL;
  MS_TRY(ms_pool_defer(r->pool, ms_json_release, r->values = json_object()));
  MS_TRY(ms_pool_defer(r->pool, ms_json_release, r->missing = json_object()));
  MS_TRY(write_in_memory(r->pool, r->settings, &rest));
  for (const char *header = NULL; rest;) {
    const char *line = strsep(&rest, "\n");
    if (*line == '[')
      header = line;
    else if (header && strstr(line, " = "))
      MS_TRY(list_line(r, header, line));
  }
  return MS_OK;
}

static void write_lines(const json_t *lines, FILE *file)
{
  for (size_t i = 0; i < json_array_size(lines); i++)
    fprintf(file, "%s\n", json_string_value(json_array_get(lines, i)));
}

/* What follows a value that starts here, with the spaces before it. */
static const char *comment_after(const char *value)
{
  const char *end = value;
  while ((*value == '"' || *value == '\'') && *end == *value && strchr(end + 1, *value))
    end = strchr(end + 1, *value) + 1;
  for (; *end; end++) {
    const size_t spaces = strspn(end, " \t");
    if (spaces > 0 && (end[spaces] == '#' || end[spaces] == ';'))
      break;
  }
  return end;
}

static void revise_entry(const revision *r, const ms_case_entry *old, const char *line)
{
  const ms_case_entry *given = ms_case_given(r->settings, old->key);
  const char *value = json_string_value(json_object_get(r->values, old->key));
  if ((given && ms_text_equal(given->text, old->text)) || ms_text_equal(value, old->text)) {
    fprintf(r->file, "%s\n", line);
  } else if (!value) {
    fprintf(r->file, "# %s\n", line);
  } else {
    const char *start = line + strcspn(line, "=:") + 1;
    start += strspn(start, " \t");
    fprintf(r->file, "%.*s%s%s\n", (int)(start - line), line, value, comment_after(start));
  }
}

/* A section's missing keys go just below its header. */
static void copy_line(const revision *r, const char *line)
{
  const char *header = line + strspn(line, " \t");
  fprintf(r->file, "%s\n", line);
  if (*header != '[' || !strchr(header, ']'))
    return;
  const size_t length = strcspn(header, "]") + 1;
  write_lines(json_object_getn(r->missing, header, length), r->file);
  json_object_deln(r->missing, header, length);
}

static ms_status revise_lines(revision *r, char *text)
{
  const ms_case_entry **entries; /* by line */
  size_t count = 1;
  for (const char *c = text; *c; c++)
    count += *c == '\n';
  MS_NEW(r->pool, entries, count + 1);
  for (int i = 0; i < r->old->entries.count; i++) {
    const ms_case_entry *entry = &r->old->entries.items[i];
    const char *colon = entry->place ? strrchr(entry->place, ':') : NULL;
    const size_t number = colon ? strtoul(colon + 1, NULL, 10) : 0;
    entries[number <= count ? number : 0] = entry;
  }
  for (size_t number = 1; text && *text; number++) {
    const char *line = strsep(&text, "\n");
    if (entries[number])
      revise_entry(r, entries[number], line);
    else
      copy_line(r, line);
  }
  return MS_OK;
}

ms_status ms_case_revise(const ms_case *settings, const char *path, FILE *file)
{
  MS_SCRATCH(scratch);
  revision r = {.pool = &scratch, .settings = settings, .file = file};
  const char *header;
  const json_t *lines;
  char *text;
  MS_TRY(ms_file_read_text(&scratch, path, &text));
  MS_TRY(ms_case_new(&r.old));
  MS_TRY(ms_pool_defer(&scratch, ms_case_release, r.old));
  for (int i = 0; i < settings->registered.count; i++)
    MS_TRY(ms_case_register(r.old, &settings->registered.items[i]));
  MS_TRY(ms_case_read(r.old, path));
  MS_TRY(list_settings(&r));
  MS_TRY(revise_lines(&r, text));
  json_object_foreach(r.missing, header, lines) {
    fprintf(file, "\n%s\n", header);
    write_lines(lines, file);
  }
  return MS_OK;
}
