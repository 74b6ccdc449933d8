#include "base/io/csv/lines.h"

#include <ctype.h>
#include <string.h>

#include "base/io/file.h"
#include "base/text.h"

static bool is_blank(const char *line)
{
  return !line[strspn(line, " \t;,|\"")] || ms_text_starts_with(line, "```"); /* as pasted */
}

/* A spreadsheet saves a cell that it cannot compute as #N/A, #DIV/0! or the like, in its own
 * language, and one that it cannot show as a run of #. */
static bool starts_with_failed_cell(const char *line)
{
  const size_t marks = strspn(line, "#"), length = strcspn(line, " \t;,|");
  if (marks == length)
    return marks > 2 && line[length] != ' ' && !is_blank(line + length);
  for (size_t i = 0; i < length; i++)
    if (islower((unsigned char)line[i]))
      return false;
  const size_t letters = strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
  return marks == 1 && (ms_text_starts_with(line, "#NV") || (letters == 1 && line[2] == '/') ||
                        strchr("!?", line[length - 1]));
}

/* A line ends at a line feed, unless that is in a quoted cell, as a spreadsheet's notes may be. */
static char *end_of_line(char *line, int *feeds)
{
  char *c = line;
  for (; *c && *c != '\n'; c++) {
    if (*c != '"' || (c > line && !strchr(";,\t", c[-1])) || *line == '#')
      continue;
    char *close = strchr(c + 1, '"');
    while (close && close[1] == '"')
      close = strchr(close + 2, '"');
    if (!close || !strchr(";,\t\n", close[1]) || strchr(";,\t", close[-1]))
      continue;
    for (; c < close; c++)
      *feeds += *c == '\n';
  }
  return c;
}

/* After a row of plain numbers, a # between spaces starts a comment. */
static void cut_comment(char *line)
{
  char *mark = line + strspn(line, "0123456789+-.,;eE \t");
  if (mark > line && *mark == '#' && isspace((unsigned char)mark[-1]) && mark[1] == ' ' &&
      line + strcspn(line, "0123456789") < mark)
    *mark = '\0';
}

ms_status ms_csv_read_lines(ms_pool *pool, const char *path, ms_csv_lines *lines)
{
  char *text;
  MS_TRY(ms_file_read_text(pool, path, &text));
  for (int number = 1; *text; number++) {
    ms_csv_line line = {text + strspn(text, " "), number, false};
    char *end = end_of_line(text, &number);
    char *next = *end ? end + 1 : end;
    *end = '\0';
    cut_comment(text);
    text = next;
    line.is_comment =
        *line.text == '%' || (*line.text == '#' && !starts_with_failed_cell(line.text));
    if (line.is_comment)
      line.text += strspn(line.text, "#% \t");
    if (!is_blank(line.text))
      MS_APPEND(pool, *lines, line);
  }
  return MS_OK;
}

/* The first of the marks that stands outside quotes, or 0. */
static char find_mark(const char *line, const char *marks)
{
  for (; *marks; marks++) {
    bool quoted = false;
    for (const char *c = line; *c; c++) {
      quoted ^= *c == '"';
      if (*c == *marks && !quoted)
        return *marks;
    }
  }
  return '\0';
}

/* Whether the line is like "0,5 1,25". */
static bool has_spaces_and_decimal_commas(const char *line)
{
  const char *space = strchr(line, ' ');
  return space && !is_blank(space) && !strstr(line, ", ") && !strstr(line, " ,") &&
         !line[strspn(line, "0123456789+-.,eE \"")];
}

char ms_csv_separator(const char *line)
{
  const char mark = find_mark(line, ";\t,|");
  if (!mark || (mark == ',' && has_spaces_and_decimal_commas(line)))
    return ' ';
  return mark;
}

/* Copies one cell over itself without its quotes, and returns what follows it, or NULL. */
static char *cut_cell(char *from, char separator)
{
  char *to = from;
  bool quoted = false;
  for (; *from && (quoted || *from != separator); from++) {
    if (*from == '"')
      quoted = !quoted;
    else
      *to++ = *from;
  }
  char *rest = *from ? from + 1 : NULL;
  *to = '\0';
  return rest;
}

ms_status ms_csv_split(ms_pool *pool, const char *line, char separator, ms_csv_cells *cells)
{
  char *rest;
  MS_TRY(ms_text_copy(pool, line, &rest));
  *cells = (ms_csv_cells){0};
  while (rest) {
    char *cell = rest + strspn(rest, " ");
    rest = cut_cell(cell, separator);
    MS_APPEND(pool, *cells, ms_text_trim(cell));
  }
  while (cells->count > 0 && !*cells->items[cells->count - 1])
    cells->count--;
  return MS_OK;
}
