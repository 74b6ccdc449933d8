#include "output/report.h"

#include <string.h>

#include "base/embedded.h"
#include "base/io/file.h"
#include "base/text.h"

extern const ms_embedded_file ms_report_files[];

/* No '<' is left, so nothing in a user's text can end the script element. */
static ms_status write_data(FILE *file, const json_t *data)
{
  MS_SCRATCH(scratch);
  char *text;
  MS_TRY(ms_json_dump(&scratch, data, JSON_COMPACT | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(7),
                      &text));
  for (const char *c = text; *c; c++) {
    if (*c == '<')
      fputs("\\u003c", file);
    else
      fputc(*c, file);
  }
  return MS_OK;
}

/* Copies an embedded file. Each "{{name}}" in it stands for another such file, or for the data. */
static ms_status expand(FILE *file, const char *name, size_t length, const char *script,
                        const json_t *data)
{
  if (ms_text_starts_with(name, "script}}"))
    return expand(file, script, strlen(script), script, data);
  const ms_embedded_file *part = ms_report_files;
  while (part->name && (strlen(part->name) != length || strncmp(part->name, name, length) != 0))
    part++;
  if (!part->name)
    return write_data(file, data);
  const char *text = part->text;
  for (const char *slot; (slot = strstr(text, "{{")); text = strstr(slot, "}}") + 2) {
    fwrite(text, 1, (size_t)(slot - text), file);
    MS_TRY(expand(file, slot + 2, strcspn(slot + 2, "}"), script, data));
  }
  fputs(text, file);
  return MS_OK;
}

ms_status ms_report_write(const char *path, const char *script, const json_t *data)
{
  FILE *file;
  MS_TRY(ms_file_draft(path, &file));
  return ms_file_publish(path, file, expand(file, "page", strlen("page"), script, data));
}

/* Marks the first row from `first` to `last` at which each column is least, and greatest. */
static void mark_extremes(const ms_table *table, int first, int last, bool *is_extreme)
{
  for (int c = 0; c < table->column_count; c++) {
    int least = first, greatest = first;
    for (int row = first + 1; row < last; row++) {
      const double value = ms_table_at(table, row, c);
      least = value < ms_table_at(table, least, c) ? row : least;
      greatest = value > ms_table_at(table, greatest, c) ? row : greatest;
    }
    is_extreme[least] = is_extreme[greatest] = true;
  }
}

/* Marks the extremes in each stretch of rows, and returns the number of marked rows. */
static size_t mark_stretches(const ms_table *table, int stretches, bool *is_extreme)
{
  const int rows = ms_table_rows(table), stretch = rows / stretches + 1;
  size_t count = 0;
  memset(is_extreme, 0, (size_t)rows * sizeof *is_extreme);
  for (int first = 0; first < rows; first += stretch)
    mark_extremes(table, first, first + stretch < rows ? first + stretch : rows, is_extreme);
  for (int row = 0; row < rows; row++)
    count += is_extreme[row];
  return count;
}

ms_status ms_report_put_table(json_t *object, const char *key, const ms_table *table, int stretches)
{
  enum { MOST_VALUES = 150000 };
  MS_SCRATCH(scratch);
  bool *is_extreme;
  MS_NEW(&scratch, is_extreme, ms_table_rows(table));
  while (mark_stretches(table, stretches, is_extreme) * table->column_count > MOST_VALUES &&
         stretches > 1)
    stretches /= 2;
  json_t *columns = ms_json_put_object(object, key);
  for (int c = 0; c < table->column_count; c++) {
    json_t *list = ms_json_put_array(columns, table->names[c]);
    for (int row = 0; row < ms_table_rows(table); row++)
      if (is_extreme[row])
        json_array_append_new(list, ms_json_number(ms_table_at(table, row, c)));
  }
  return MS_OK;
}
