/* What was passed over in a table: other columns, titles and comments. */
#include <string.h>

#include "base/io/csv/labels.h"
#include "base/io/csv/numerals.h"
#include "base/io/csv/reader.h"
#include "base/notice.h"
#include "base/text.h"

static ms_label_word first_name(const ms_column *column)
{
  ms_label_word name = {""};
  ms_text_append(name.text, sizeof name.text, "%.*s", (int)strcspn(column->names, " "),
                 column->names);
  return name;
}

static bool is_read(const ms_csv_reader *r, int place)
{
  for (int c = 0; c < r->table->count; c++)
    if (r->header.places[c] == place)
      return true;
  return false;
}

static bool is_remark(const char *label)
{
  return ms_text_index(label, "note notes comment comments remark remarks label name") >= 0;
}

static ms_status report_other_columns(const ms_csv_reader *r)
{
  const ms_csv_cells *labels = &r->header.labels;
  char others[400] = "", wanted[200] = "";
  bool *is_filled;
  int count = 0;
  MS_NEW(r->scratch, is_filled, labels->count);
  for (int row = 0; row < r->rows.count; row++)
    for (int i = 0; i < r->rows.items[row].count; i++)
      is_filled[i] |= *r->rows.items[row].items[i] != '\0';
  for (int i = 0; i < labels->count; i++) {
    if (!is_filled[i] || is_read(r, i) || is_remark(labels->items[i]))
      continue;
    ms_text_append(others, sizeof others, "%s", count++ ? ", " : "");
    if (*labels->items[i])
      ms_text_append(others, sizeof others, "'%s'", labels->items[i]);
    else
      ms_text_append(others, sizeof others, "number %d", i + 1);
  }
  for (int c = 0; c < r->table->count; c++)
    ms_text_append(wanted, sizeof wanted, "%s%s", c ? ", " : "",
                   first_name(&r->table->columns[c]).text);
  if (count > 0)
    ms_notify(r->table->observer,
              "%s: the %s %s %s passed over. Those that are read are named: %s.", r->path,
              count > 1 ? "columns" : "column", others, count > 1 ? "are" : "is", wanted);
  return MS_OK;
}

/* A column without a unit may have one in a title or a comment. */
static void report_other_unit(const ms_csv_reader *r, int c)
{
  const ms_column *column = &r->table->columns[c];
  for (int i = 0; i < r->lines.count; i++) {
    const ms_csv_line *line = &r->lines.items[i];
    if (i >= r->first_row && !line->is_comment)
      continue;
    const ms_label_word unit = ms_label_find_other_unit(line->text, column);
    if (!*unit.text)
      continue;
    ms_notify(r->table->observer,
              "%s:%d: this line speaks of '%s', but the %s is read in %s. State the unit in a "
              "header, as in '%s (%s)'.",
              r->path, line->number, unit.text, first_name(column).text, column->unit,
              first_name(column).text, unit.text);
    return;
  }
}

/* Sorting a sheet can put rows above its header. */
static ms_status report_stray_row(const ms_csv_reader *r)
{
  for (int i = 0; i < r->header.line; i++) {
    const ms_csv_line *line = &r->lines.items[i];
    ms_csv_cells cells;
    MS_TRY(ms_csv_split(r->scratch, line->text, r->header.separator, &cells));
    if (line->is_comment || !ms_numeral_is(ms_csv_cell(&cells, r->header.places[0])))
      continue;
    ms_notify(r->table->observer, "%s:%d: this line is above the header, so it is passed over.",
              r->path, line->number);
    break;
  }
  return MS_OK;
}

ms_status ms_csv_account(const ms_csv_reader *r)
{
  for (int c = 0; c < r->table->count; c++)
    if (r->header.places[c] >= 0 && r->factors[c] == 0)
      report_other_unit(r, c);
  MS_TRY(report_stray_row(r));
  return report_other_columns(r);
}
