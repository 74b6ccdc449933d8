/* Finding a table's header, and the columns that it names. */
#include <string.h>

#include "base/io/csv/labels.h"
#include "base/io/csv/numerals.h"
#include "base/io/csv/reader.h"
#include "base/notice.h"
#include "base/text.h"

static bool names_a_column(const ms_columns *table, const char *label)
{
  for (int c = 0; c < table->count; c++)
    if (ms_label_after_name(label, &table->columns[c]))
      return true;
  return false;
}

/* Whether the two words are one name, as in "start time", or a name and its unit. */
static bool are_one_label(const ms_columns *table, const char *first, const char *second)
{
  char both[200] = "";
  ms_text_append(both, sizeof both, "%s %s", first, second);
  for (int c = 0; c < table->count; c++) {
    const char *rest = ms_label_after_name(both, &table->columns[c]);
    if (rest && (!*rest || ms_label_factor(rest, &table->columns[c]) != 0))
      return true;
  }
  return false;
}

/* Whether the label is unfinished, as "time /", "time in" or "time (s" is. */
static bool awaits_more(const char *label)
{
  const char *bracket = strpbrk(label, "([");
  return ms_text_ends_with(label, "/") || ms_text_ends_with(label, " in") ||
         (bracket && !strpbrk(bracket, ")]"));
}

/* Between spaces, one label may be several words: "time (s)", "time / s" or "time in s". So may
 * "time s" be, while there are more words than a row's `width`. */
static ms_status join_words(const ms_csv_reader *r, int width, ms_csv_cells *labels)
{
  enum { LONGEST_LABEL = 100 };
  int count = labels->count > 0;
  for (int i = 1; i < labels->count; i++) {
    const char *word = labels->items[i], *last = labels->items[count - 1];
    const bool is_unit = *word && strchr("([/", *word) && !names_a_column(r->table, word);
    const bool is_spare = count + labels->count - i > width && are_one_label(r->table, last, word);
    const bool continues = is_unit || is_spare || awaits_more(last) || ms_text_equal(word, "in");
    if (continues && strlen(last) <= LONGEST_LABEL)
      MS_TRY(ms_pool_print(r->scratch, &labels->items[count - 1], "%s %s", last, word));
    else
      labels->items[count++] = word;
  }
  labels->count = count;
  return MS_OK;
}

/* A label whose ending is no unit, as "ca_error", gives way to one that has a unit or no ending. */
static void place_column(const ms_column *column, const ms_csv_cells *labels, int *place,
                         int *rival)
{
  int best = 0;
  *place = *rival = -1;
  for (int i = 0; i < labels->count; i++) {
    const char *rest = ms_label_after_name(labels->items[i], column);
    if (!rest)
      continue;
    const bool has_odd_ending = *rest && !strpbrk(rest, "([") && ms_label_factor(rest, column) == 0;
    const int merit = has_odd_ending ? 1 : 2;
    if (merit == best)
      *rival = i;
    if (merit > best) {
      *place = i;
      *rival = -1;
      best = merit;
    }
  }
}

static bool are_numerals(const ms_csv_cells *cells)
{
  for (int i = 0; i < cells->count; i++)
    if (!ms_numeral_is(cells->items[i]))
      return false;
  return cells->count > 0;
}

/* Reads a line as if it were a header over rows of `width` cells. */
static ms_status read_labels(const ms_csv_reader *r, int line, int width, ms_csv_header *header)
{
  const char *text = r->lines.items[line].text;
  *header = (ms_csv_header){.line = line, .separator = ms_csv_separator(text)};
  MS_TRY(ms_csv_split(r->scratch, text, header->separator, &header->labels));
  if (header->separator == ' ')
    MS_TRY(join_words(r, width, &header->labels));
  for (int c = 0; c < r->table->count; c++)
    place_column(&r->table->columns[c], &header->labels, &header->places[c], &header->rivals[c]);
  return MS_OK;
}

/* Whether the header names each required column among its first `width` labels. */
static bool names_required(const ms_csv_reader *r, const ms_csv_header *header, int width)
{
  for (int c = 0; c < r->table->required; c++)
    if (header->places[c] < 0 || header->places[c] >= width)
      return false;
  return true;
}

/* The separator of the rows under a header. Under a single label, a comma is a decimal one. NumPy
 * writes its header as a comment, which may have another separator than the rows. */
static char separator_under(const ms_csv_reader *r, const ms_csv_header *header, const char *row)
{
  if (r->lines.items[header->line].is_comment && header->labels.count > 1)
    return ms_csv_separator(row);
  if (header->labels.count == 1 && (header->separator == ' ' || !strchr(row, header->separator)))
    return ';';
  return header->separator;
}

/* Finds the first row: a line of numbers alone, or with one under the first column of a header. */
static ms_status find_numbers(const ms_csv_reader *r, int *first)
{
  ms_csv_header above = {.line = -1}, trial;
  for (*first = 0; *first < r->lines.count; ++*first) {
    const ms_csv_line *line = &r->lines.items[*first];
    ms_csv_cells cells;
    MS_TRY(ms_csv_split(r->scratch, line->text, ms_csv_separator(line->text), &cells));
    if (!line->is_comment && are_numerals(&cells))
      return MS_OK;
    if (!line->is_comment && above.line >= 0) {
      MS_TRY(ms_csv_split(r->scratch, line->text, separator_under(r, &above, line->text), &cells));
      if (ms_numeral_is(ms_csv_cell(&cells, above.places[0])))
        return MS_OK;
    }
    MS_TRY(read_labels(r, *first, 0, &trial));
    if (names_required(r, &trial, trial.labels.count) &&
        (!line->is_comment || above.line < 0 || r->lines.items[above.line].is_comment))
      above = trial;
  }
  return MS_OK;
}

/* A title or a comment may hold a column's name too, so the header is the line that best suits a
 * first row of `width` cells. A merit of 0 rules a line out. */
static int merit_of(const ms_csv_reader *r, const ms_csv_header *header, int width)
{
  const bool is_comment = r->lines.items[header->line].is_comment;
  if (!names_required(r, header, width))
    return !is_comment && names_required(r, header, header->labels.count) ? 1 : 0;
  if (!is_comment)
    return 4;
  return header->labels.count == width ? 3 : 2;
}

static ms_status fail_header(const ms_csv_reader *r, const ms_csv_line *line)
{
  const ms_column *columns = r->table->columns;
  const bool needs_two = r->table->required > 1;
  return ms_fail(MS_ERROR_INPUT, "%s:%d: the header needs a column named one of: %s%s%s", r->path,
                 line->number, columns[0].names, needs_two ? "; and one of: " : "",
                 needs_two ? columns[1].names : "");
}

/* A comment seems meant as a header if it has the right length, and a unit or a known name. */
static bool seems_header(const ms_csv_reader *r, const ms_csv_header *header)
{
  bool seems = strpbrk(r->lines.items[header->line].text, "([") != NULL;
  for (int c = 0; c < r->table->count; c++)
    seems |= header->places[c] >= 0;
  return seems && header->labels.count == r->table->required;
}

/* Without a header, the rows may stand under comments, but not under names that are unknown. */
static ms_status check_bare_rows(const ms_csv_reader *r)
{
  const int first = r->first_numbers;
  if (first == r->lines.count) {
    for (int i = 0; i < first; i++)
      if (!r->lines.items[i].is_comment)
        return fail_header(r, &r->lines.items[i]);
    return MS_OK;
  }
  for (int i = first - 1; i >= 0; i--) {
    const ms_csv_line *line = &r->lines.items[i];
    ms_csv_header trial;
    MS_TRY(read_labels(r, i, r->table->required, &trial));
    if (line->is_comment && !seems_header(r, &trial))
      continue;
    bool has_other_unit = false;
    for (int c = 0; c < r->table->required; c++)
      has_other_unit |= *ms_label_find_other_unit(line->text, &r->table->columns[c]).text != '\0';
    if (has_other_unit || (!line->is_comment && i == first - 1))
      return fail_header(r, line);
    ms_notify(r->table->observer,
              "%s:%d: this line does not name the columns that are needed, so they are taken in "
              "their usual order, with the time first and in ms.",
              r->path, line->number);
    break;
  }
  return MS_OK;
}

static ms_status assume_order(ms_csv_reader *r, const char *row)
{
  r->header = (ms_csv_header){.line = -1, .separator = ms_csv_separator(row)};
  for (int c = 0; c < r->table->count; c++)
    r->header.places[c] = c < r->table->required ? c : -1;
  for (int c = 0; c < r->table->required; c++)
    MS_APPEND(r->scratch, r->header.labels, "");
  return check_bare_rows(r);
}

ms_status ms_csv_find_header(ms_csv_reader *r)
{
  int best = 0;
  ms_csv_cells own_cells, cells;
  MS_TRY(find_numbers(r, &r->first_numbers));
  const char *row = r->first_numbers < r->lines.count ? r->lines.items[r->first_numbers].text : "";
  MS_TRY(ms_csv_split(r->scratch, row, ms_csv_separator(row), &own_cells));
  for (int i = r->first_numbers - 1; i >= 0; i--) {
    ms_csv_header trial;
    MS_TRY(read_labels(r, i, own_cells.count, &trial));
    trial.separator = separator_under(r, &trial, row);
    MS_TRY(ms_csv_split(r->scratch, row, trial.separator, &cells));
    const int merit = merit_of(r, &trial, cells.count);
    if (merit > best) {
      best = merit;
      r->header = trial;
    }
  }
  return best > 0 ? MS_OK : assume_order(r, row);
}
