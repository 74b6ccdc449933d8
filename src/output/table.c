#include "output/table.h"

#include <string.h>

#include "base/file.h"

/* Quoted as in RFC 4180. A leading apostrophe keeps a spreadsheet from running a name as a formula.
 */
static void write_name(FILE *file, const char *name)
{
  const char *quote = strpbrk(name, ",\"") ? "\"" : "";
  fprintf(file, "%s%s", quote, *name && strchr("=+-@", *name) ? "'" : "");
  for (; *name; name++)
    fprintf(file, *name == '"' ? "%c\"" : "%c", *name);
  fputs(quote, file);
}

ms_status ms_table_open(ms_pool *pool, const char *path, int column_count, const char *const *names,
                        ms_table *table)
{
  *table = (ms_table){.pool = pool, .column_count = column_count, .names = names, .path = path};
  MS_TRY(ms_file_create(path, &table->file));
  setvbuf(table->file, NULL, _IOLBF, 0); /* a killed run keeps its whole rows */
  for (int c = 0; c < column_count; c++) {
    write_name(table->file, names[c]);
    fputc(c + 1 < column_count ? ',' : '\n', table->file);
  }
  return MS_OK;
}

ms_status ms_table_add(ms_table *table, const double *row)
{
  for (int c = 0; c < table->column_count; c++) {
    MS_APPEND(table->pool, table->values, row[c]);
    fprintf(table->file, "%.12g%c", row[c], c + 1 < table->column_count ? ',' : '\n');
  }
  return ferror(table->file) ? ms_table_close(table) : MS_OK;
}

ms_status ms_table_close(ms_table *table)
{
  FILE *file = table->file;
  table->file = NULL;
  return file ? ms_file_close(table->path, file) : MS_OK;
}
