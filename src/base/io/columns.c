#include "base/io/columns.h"

#include <math.h>
#include <string.h>

#include "base/io/csv/numerals.h"
#include "base/io/csv/reader.h"
#include "base/notice.h"

/* Between spaces an empty cell leaves no trace, so it could shift a column that is read. */
static int fewest_cells(const ms_csv_reader *r)
{
  int count = 0, last = 0;
  for (int c = 0; c < r->table->count; c++) {
    count += r->header.places[c] >= 0;
    last = r->header.places[c] > last ? r->header.places[c] : last;
  }
  return r->header.separator == ' ' && last >= count ? r->header.labels.count : 0;
}

static ms_status split_row(const ms_csv_reader *r, const ms_csv_line *line, ms_csv_cells *cells)
{
  const int width = r->header.labels.count;
  MS_TRY(ms_csv_split(r->scratch, line->text, r->header.separator, cells));
  if (cells->count > width || cells->count < fewest_cells(r))
    return ms_fail(MS_ERROR_INPUT,
                   "%s:%d: there are %d values, not %d; name each column in a header, and with "
                   "decimal commas part the values by semicolons",
                   r->path, line->number, cells->count, width);
  return MS_OK;
}

static ms_status split_rows(ms_pool *pool, ms_csv_reader *r)
{
  MS_NEW(pool, r->table->lines, r->lines.count);
  for (int i = r->first_row; i < r->lines.count; i++) {
    ms_csv_cells cells;
    if (r->lines.items[i].is_comment)
      continue;
    MS_TRY(split_row(r, &r->lines.items[i], &cells));
    r->table->lines[r->rows.count] = r->lines.items[i].number;
    MS_APPEND(r->scratch, r->rows, cells);
  }
  r->table->row_count = r->rows.count;
  return r->rows.count > 0 ? MS_OK
                           : ms_fail(MS_ERROR_INPUT, "%s: there is no row of numbers", r->path);
}

static bool is_known(const ms_numeral_style *style)
{
  return style->decimal_point || style->decimal_comma;
}

/* How a column writes its numerals; where it does not show that, how the whole table does. */
static ms_numeral_style style_of(const ms_csv_reader *r, int place)
{
  ms_numeral_style style = {0};
  for (int row = 0; row < r->rows.count; row++)
    ms_numeral_observe(ms_csv_cell(&r->rows.items[row], place), &style);
  if (is_known(&style))
    return style;
  for (int row = 0; row < r->rows.count; row++)
    for (int i = 0; i < r->rows.items[row].count; i++)
      ms_numeral_observe(r->rows.items[row].items[i], &style);
  return style;
}

static ms_status read_cell(const ms_csv_reader *r, const char *text, int c,
                           const ms_numeral_style *style, double *value)
{
  /* Under a single label, "10 200" is more likely two columns than thousands. */
  if (!ms_numeral_is(text) || (r->header.labels.count == 1 && strchr(text, ' ')))
    return ms_fail(MS_ERROR_INPUT, "column %d holds '%.40s', which is no number",
                   r->header.places[c] + 1, text);
  MS_TRY(ms_numeral_read(text, style, value));
  *value *= r->factors[c] != 0 ? r->factors[c] : 1;
  return isfinite(*value) ? MS_OK : ms_fail(MS_ERROR_INPUT, "'%.40s' is too large", text);
}

/* A point in "1.000" may mark thousands. Two things suggest so: semicolons between the cells, and
 * other numbers in the column that have no point. */
static void note_doubtful_point(const ms_csv_reader *r, int place)
{
  int doubtful = -1, whole = 0;
  for (int row = r->rows.count - 1; row >= 0; row--) {
    const char *text = ms_csv_cell(&r->rows.items[row], place);
    doubtful = ms_numeral_is_doubtful(text) ? row : doubtful;
    whole += !strchr(text, '.');
  }
  if (doubtful >= 0 && (whole > 0 || (r->header.separator == ';' && r->header.labels.count > 1)))
    ms_notify(
        r->table->observer,
        "%s:%d: the point in '%s' is taken to mark decimals. If it marks thousands, remove it.",
        r->path, r->table->lines[doubtful], r->rows.items[doubtful].items[place]);
}

static ms_status read_column(ms_pool *pool, const ms_csv_reader *r, int c)
{
  const int place = r->header.places[c];
  const ms_numeral_style style = style_of(r, place);
  ms_column *column = &r->table->columns[c];
  MS_NEW(pool, column->values, r->rows.count);
  for (int row = 0; row < r->rows.count; row++) {
    const char *text = ms_csv_cell(&r->rows.items[row], place);
    MS_TRY(ms_error_prefix(read_cell(r, text, c, &style, &column->values[row]), "%s:%d", r->path,
                           r->table->lines[row]));
  }
  if (!is_known(&style))
    note_doubtful_point(r, place);
  return MS_OK;
}

ms_status ms_columns_read(ms_pool *pool, const char *path, ms_columns *table)
{
  MS_SCRATCH(scratch);
  ms_csv_reader r = {.scratch = &scratch, .path = path, .table = table};
  MS_TRY(ms_csv_read_lines(&scratch, path, &r.lines));
  MS_TRY(ms_csv_find_header(&r));
  MS_TRY(ms_csv_read_units(&r));
  MS_TRY(split_rows(pool, &r));
  for (int c = 0; c < table->count; c++)
    if (r.header.places[c] >= 0)
      MS_TRY(read_column(pool, &r, c));
  return ms_csv_account(&r);
}
