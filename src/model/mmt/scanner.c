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

ms_source_place ms_scanner_place(ms_scanner *scanner)
{
  for (;;) {
    scanner->cursor += strspn(scanner->cursor, " \t");
    if (*scanner->cursor == '#')
      scanner->cursor += strcspn(scanner->cursor, "\n");
    if (ms_text_starts_with(scanner->cursor, "\\\n"))
      scanner->cursor++;
    else if (*scanner->cursor != '\n' || scanner->open_brackets == 0)
      break;
    ms_scanner_step(scanner);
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

ms_status ms_scanner_name(ms_scanner *scanner, const char **name)
{
  const ms_source_place place = ms_scanner_place(scanner);
  const char *start = scanner->cursor;
  if (!isalpha((unsigned char)*start))
    return ms_source_fail(place, "expected a name");
  while (is_name_character(*scanner->cursor))
    scanner->cursor++;
  return ms_pool_print(scanner->pool, name, "%.*s", (int)(scanner->cursor - start), start);
}

ms_status ms_scanner_unit(ms_scanner *scanner, const char **unit)
{
  const char *start = scanner->cursor;
  const int length = (int)strcspn(start, "]\n");
  scanner->cursor += length;
  MS_TRY(ms_scanner_expect(scanner, "]"));
  return ms_pool_print(scanner->pool, unit, "%.*s", length, start);
}
