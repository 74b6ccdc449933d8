#include "output/table.h"

#include "base/io/file.h"
#include "base/machine.h"
#include "base/text.h"
#include "output/tabulate.h"

/* The buffer has room for a batch and one more row, so only whole rows reach the file. */
enum { BATCH_BYTES = 4096, WIDEST_NUMBER = 24 };

/* Returns the number of bytes written. */
static int write_row(const ms_table *table, const double *row)
{
  int bytes = 0;
  for (int c = 0; c < table->column_count; c++)
    bytes += fprintf(table->file, "%.12g%c", row[c], c + 1 < table->column_count ? ',' : '\n');
  return bytes;
}

static void abandon(void *table)
{
  ms_error_free(ms_table_close(table));
}

ms_status ms_table_open(ms_table *table, const char *path)
{
  const size_t room = BATCH_BYTES + (size_t)WIDEST_NUMBER * table->column_count;
  char *buffer;
  MS_NEW(table->pool, buffer, room);
  table->path = path;
  MS_TRY(ms_pool_defer(table->pool, abandon, table));
  MS_TRY(ms_file_draft(path, &table->file));
  setvbuf(table->file, buffer, _IOFBF, room);
  for (int c = 0; c < table->column_count; c++) {
    ms_csv_write_text(table->file, table->names[c]);
    fputc(c + 1 < table->column_count ? ',' : '\n', table->file);
  }
  for (int row = 0; row < ms_table_rows(table); row++)
    write_row(table, table->values.items + (size_t)row * table->column_count);
  return ms_file_reveal(path, table->file);
}

ms_status ms_table_add(ms_table *table, const double *row)
{
  for (int c = 0; c < table->column_count; c++)
    MS_APPEND(table->pool, table->values, row[c]);
  if (!table->file)
    return MS_OK;
  table->unwritten += write_row(table, row);
  /* Often enough to follow a run, and to lose little if it is killed. */
  if (table->unwritten >= BATCH_BYTES || ms_machine_seconds() > table->flushed + 0.2) {
    fflush(table->file);
    table->unwritten = 0;
    table->flushed = ms_machine_seconds();
  }
  return ferror(table->file) ? ms_table_close(table) : MS_OK;
}

ms_status ms_table_copy(ms_pool *pool, const ms_table *table, ms_table *copy)
{
  const char **names;
  MS_NEW(pool, names, table->column_count);
  for (int c = 0; c < table->column_count; c++)
    MS_TRY(ms_pool_print(pool, &names[c], "%s", table->names[c]));
  *copy = (ms_table){.pool = pool, .column_count = table->column_count, .names = names};
  for (int i = 0; i < table->values.count; i++)
    MS_APPEND(pool, copy->values, table->values.items[i]);
  return MS_OK;
}

ms_status ms_table_close(ms_table *table)
{
  FILE *file = table->file;
  if (!file)
    return MS_OK;
  table->file = NULL;
  const ms_status status = ms_file_close(table->path, file);
  if (status)
    ms_file_cut_to_lines(table->path);
  return status;
}

int ms_table_column(const ms_table *table, const char *name)
{
  for (int c = 0; c < table->column_count; c++)
    if (ms_text_equal(table->names[c], name))
      return c;
  return -1;
}
