/* The units of a table's columns, which stand in its header, in a row under that, or in both. */
#include <math.h>
#include <string.h>

#include "base/io/csv/labels.h"
#include "base/io/csv/numerals.h"
#include "base/io/csv/reader.h"
#include "base/notice.h"

/* Sets the factor of column c from the unit in `text`, which must agree with any earlier one. */
static ms_status take_unit(ms_csv_reader *r, const ms_csv_line *line, int c, const char *text)
{
  const int place = r->header.places[c];
  ms_label_unit unit;
  MS_TRY(ms_error_prefix(ms_label_read_unit(text, &r->table->columns[c], &unit), "%s:%d: column %d",
                         r->path, line->number, place + 1));
  if (*unit.rest)
    ms_notify(r->table->observer, "%s:%d: '%.40s', after the unit of column %d, is passed over.",
              r->path, line->number, unit.rest, place + 1);
  if (unit.factor == 0)
    return MS_OK;
  if (r->factors[c] != 0 && fabs(unit.factor / r->factors[c] - 1) > 1e-9)
    return ms_fail(MS_ERROR_INPUT,
                   "%s:%d: '%s' is not the unit that '%s' already has; keep the right one", r->path,
                   line->number, text, r->header.labels.items[place]);
  r->factors[c] = unit.factor;
  return MS_OK;
}

static ms_status read_header(ms_csv_reader *r)
{
  const ms_csv_header *header = &r->header;
  const ms_csv_line *line = &r->lines.items[header->line];
  for (int c = 0; c < r->table->count; c++) {
    if (header->places[c] < 0)
      continue;
    const char *label = header->labels.items[header->places[c]];
    if (header->rivals[c] >= 0)
      return ms_fail(MS_ERROR_INPUT, "%s:%d: '%s' and '%s' could both be meant; keep one", r->path,
                     line->number, label, header->labels.items[header->rivals[c]]);
    MS_TRY(take_unit(r, line, c, ms_label_after_name(label, &r->table->columns[c])));
  }
  return MS_OK;
}

/* A dash stands for no unit, and a row of them may underline the header. */
static bool holds_units(const ms_csv_reader *r, const ms_csv_line *line, const ms_csv_cells *cells)
{
  bool found = !line->is_comment && !line->text[strspn(line->text, "- \t;,|")];
  if (line->is_comment && cells->count > r->header.labels.count)
    return false;
  for (int c = 0; c < r->table->count; c++) {
    const char *cell = ms_csv_cell(cells, r->header.places[c]);
    if (ms_numeral_is(cell))
      return false;
    found |= ms_label_factor(cell, &r->table->columns[c]) != 0 ||
             ((*cell == '(' || *cell == '[') && strpbrk(cell, ")]") && !line->is_comment);
  }
  return found;
}

static ms_status try_row_of_units(ms_csv_reader *r, const ms_csv_line *line, bool *found)
{
  char separator = r->header.separator;
  ms_csv_cells cells;
  if (line->is_comment)
    separator = ms_csv_separator(line->text);
  MS_TRY(ms_csv_split(r->scratch, line->text, separator, &cells));
  *found = holds_units(r, line, &cells);
  if (!*found)
    return MS_OK;
  if (cells.count > r->header.labels.count)
    return ms_fail(MS_ERROR_INPUT, "%s:%d: there are %d units, but %d columns", r->path,
                   line->number, cells.count, r->header.labels.count);
  if (separator == ' ' && cells.count < r->header.labels.count)
    ms_notify(r->table->observer,
              "%s:%d: there are fewer units than columns, so they are taken for the first ones.",
              r->path, line->number);
  for (int c = 0; c < r->table->count; c++) {
    const char *cell = ms_csv_cell(&cells, r->header.places[c]);
    if (cell[strspn(cell, "-")])
      MS_TRY(take_unit(r, line, c, cell));
  }
  return MS_OK;
}

ms_status ms_csv_read_units(ms_csv_reader *r)
{
  r->first_row = r->first_numbers;
  if (r->header.line < 0)
    return MS_OK;
  MS_TRY(read_header(r));
  for (r->first_row = r->header.line + 1; r->first_row < r->first_numbers; r->first_row++) {
    const ms_csv_line *line = &r->lines.items[r->first_row];
    bool found;
    MS_TRY(try_row_of_units(r, line, &found));
    if (!found && !line->is_comment)
      break;
  }
  return MS_OK;
}
