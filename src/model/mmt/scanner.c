#include "model/mmt/scanner.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"

static bool is_name_character(char c)
{
  return isalnum((unsigned char)c) || c == '_' || c == '.';
}

void ms_scanner_step(ms_scanner *scanner)
{
  if (*scanner->cursor++ == '\n') {
    scanner->line++;
    scanner->line_start = scanner->cursor;
  }
}

/* The end of the line, if only spaces and a comment come before it; or NULL. */
static const char *blank_rest(const char *text)
{
  text += strspn(text, " \t");
  if (*text == '#')
    text += strcspn(text, "\n");
  return *text == '\n' ? text : NULL;
}

/* A backslash joins the next line that is more than a comment. */
static void skip_line_break(ms_scanner *scanner)
{
  do {
    scanner->cursor += strcspn(scanner->cursor, "\n");
    ms_scanner_step(scanner);
  } while (scanner->cursor[strspn(scanner->cursor, " \t")] == '#' && blank_rest(scanner->cursor));
}

/* Triple quotes at the start of a line open a comment. */
static bool skip_block_comment(ms_scanner *scanner)
{
  static const char quotes[] = "\"\"\"";
  if (scanner->cursor != scanner->line_start || !ms_text_starts_with(scanner->cursor, quotes))
    return false;
  const char *end = strstr(scanner->cursor + strlen(quotes), quotes);
  if (!end)
    return false;
  while (scanner->cursor < end + strlen(quotes))
    ms_scanner_step(scanner);
  scanner->line_start = scanner->cursor;
  return true;
}

ms_source_place ms_scanner_place(ms_scanner *scanner)
{
  for (;;) {
    if (skip_block_comment(scanner))
      continue;
    scanner->cursor += strspn(scanner->cursor, " \t");
    if (*scanner->cursor == '#')
      scanner->cursor += strcspn(scanner->cursor, "\n");
    if (*scanner->cursor == '\\' && blank_rest(scanner->cursor + 1))
      skip_line_break(scanner);
    else if (*scanner->cursor == '\n' && scanner->open_brackets > 0)
      ms_scanner_step(scanner);
    else
      break;
  }
  return (ms_source_place){scanner->source->path, scanner->line,
                           (int)(scanner->cursor - scanner->line_start), scanner->line_start};
}

bool ms_scanner_accept(ms_scanner *scanner, const char *token)
{
  ms_scanner_place(scanner);
  const size_t length = strlen(token);
  if (!ms_text_starts_with(scanner->cursor, token) ||
      (is_name_character(token[0]) && is_name_character(scanner->cursor[length])))
    return false;
  scanner->cursor += length;
  scanner->open_brackets += (token[0] == '(') - (token[0] == ')');
  return true;
}

ms_status ms_scanner_expect(ms_scanner *scanner, const char *token)
{
  if (ms_scanner_accept(scanner, token))
    return MS_OK;
  return ms_source_fail(ms_scanner_place(scanner), "expected '%s'", token);
}

void ms_scanner_skip_empty_lines(ms_scanner *scanner)
{
  for (ms_scanner_place(scanner); *scanner->cursor == '\n'; ms_scanner_place(scanner))
    ms_scanner_step(scanner);
}

ms_status ms_scanner_end_line(ms_scanner *scanner)
{
  const ms_source_place rest = ms_scanner_place(scanner);
  if (*scanner->cursor && *scanner->cursor != '\n')
    return ms_source_fail(rest, "expected the end of the line");
  return MS_OK;
}

bool ms_scanner_is_at_name(const ms_scanner *scanner)
{
  return isalpha((unsigned char)*scanner->cursor) ||
         (scanner->is_python && *scanner->cursor == '_');
}

ms_status ms_scanner_name(ms_scanner *scanner, const char **name)
{
  const ms_source_place place = ms_scanner_place(scanner);
  const char *start = scanner->cursor;
  if (ms_text_starts_with(start, "\"\"\""))
    return ms_source_fail(place, "this comment is never closed, or does not start its line");
  if (!ms_scanner_is_at_name(scanner))
    return ms_source_fail(place, "expected a name");
  while (is_name_character(*scanner->cursor))
    scanner->cursor++;
  return ms_pool_print(scanner->pool, name, "%.*s", (int)(scanner->cursor - start), start);
}

ms_status ms_scanner_copy(const ms_scanner *scanner, const char *start, const char *end,
                          char **text)
{
  MS_NEW(scanner->pool, *text, end - start + 1);
  memcpy(*text, start, (size_t)(end - start));
  return MS_OK;
}

ms_status ms_scanner_unit(ms_scanner *scanner, const char **unit)
{
  const char *start = scanner->cursor;
  const int length = (int)strcspn(start, "]\n");
  scanner->cursor += length;
  MS_TRY(ms_scanner_expect(scanner, "]"));
  return ms_pool_print(scanner->pool, unit, "%.*s", length, start);
}
