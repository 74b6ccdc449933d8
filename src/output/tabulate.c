#include "output/tabulate.h"

#include <stdlib.h>
#include <string.h>

/* Quotes follow RFC 4180. An apostrophe in front stops a spreadsheet running text as a formula. */
void ms_csv_write_text(FILE *file, const char *text)
{
  const char *quote = strpbrk(text, ",\"\n") ? "\"" : "";
  char *end;
  strtod(text, &end);
  fprintf(file, "%s%s", quote, *end && strchr("=+-@", *text) ? "'" : "");
  for (; *text; text++)
    fprintf(file, *text == '"' ? "%c\"" : "%c", *text);
  fputs(quote, file);
}

static void write_escaped(FILE *file, ms_notation notation, const char *text)
{
  for (; *text; text++) {
    const bool markdown = notation == MS_NOTATION_MARKDOWN;
    if (markdown ? strchr("\\`*_[]<>|&~$", *text) : strchr("#$%&_{}", *text))
      fprintf(file, "\\%c", *text);
    else if (!markdown && strchr("\\^~<>|[*", *text))
      fprintf(file, "\\texttt{\\char%d}", *text);
    else
      fputc(*text == '\n' ? ' ' : *text, file);
  }
}

typedef struct {
  char digits[32];
} number_text;

static const char *text_of(const json_t *value, ms_notation notation, number_text *room)
{
  if (!json_is_number(value))
    return json_is_string(value) ? json_string_value(value) : "";
  const double number = json_number_value(value);
  const bool is_csv = notation == MS_NOTATION_CSV;
  if (json_is_integer(value) || (!is_csv && number >= 100 && number < 1e9))
    snprintf(room->digits, sizeof room->digits, "%.0f", number);
  else
    snprintf(room->digits, sizeof room->digits, "%.*g", is_csv ? 12 : 3, number);
  return room->digits;
}

/* The width of a column's widest cell or of its name; 0 if all its cells are empty. */
static int width_of(const json_t *rows, const char *column)
{
  size_t width = 0;
  number_text room;
  for (size_t r = 0; r < json_array_size(rows); r++) {
    const size_t length =
        strlen(text_of(json_object_get(json_array_get(rows, r), column), MS_NOTATION_TEXT, &room));
    width = length > width ? length : width;
  }
  return (int)(width && width < strlen(column) ? strlen(column) : width);
}

/* Writes a row. Without one it writes `filler` in every cell, and without that the header. */
static void write_row(json_t *widths, const json_t *row, const char *filler, ms_notation notation,
                      FILE *file)
{
  /* For each notation: what stands before the first cell, between cells, and after the last. */
  static const char *const marks[][3] = {
      {"", "  ", "\n"}, {"", ",", "\n"}, {"| ", " | ", " |\n"}, {"", " & ", " \\\\\n"}};
  const char *column;
  const json_t *widest;
  int count = 0, padding = 0;
  json_object_foreach(widths, column, widest) {
    number_text room;
    const char *text = filler ? filler : column;
    if (row)
      text = text_of(json_object_get(row, column), notation, &room);
    const int width = (int)json_integer_value(widest);
    if (width == 0 && notation != MS_NOTATION_CSV)
      continue;
    fprintf(file, "%*s%s", padding, "", marks[notation][count++ > 0]);
    if (notation == MS_NOTATION_TEXT)
      padding = width - fprintf(file, "%s", text);
    else if (notation == MS_NOTATION_CSV)
      ms_csv_write_text(file, text);
    else
      write_escaped(file, notation, text);
  }
  fputs(marks[notation][2], file);
}

void ms_tabulate(const json_t *rows, ms_notation notation, FILE *file)
{
  json_t *widths = json_object();
  const char *column;
  const json_t *first;
  json_object_foreach(json_array_get(rows, 0), column, first) {
    ms_json_put_count(widths, column, width_of(rows, column));
  }
  if (notation == MS_NOTATION_LATEX) {
    fputs("\\begin{tabular}{", file);
    json_object_foreach(json_array_get(rows, 0), column, first) {
      if (width_of(rows, column))
        fputc(json_is_string(first) ? 'l' : 'r', file);
    }
    fputs("}\n\\hline\n", file);
  }
  write_row(widths, NULL, NULL, notation, file);
  if (notation == MS_NOTATION_MARKDOWN)
    write_row(widths, NULL, "---", notation, file);
  if (notation == MS_NOTATION_LATEX)
    fputs("\\hline\n", file);
  for (size_t r = 0; r < json_array_size(rows); r++)
    write_row(widths, json_array_get(rows, r), NULL, notation, file);
  if (notation == MS_NOTATION_LATEX)
    fputs("\\hline\n\\end{tabular}\n", file);
  json_decref(widths);
}
