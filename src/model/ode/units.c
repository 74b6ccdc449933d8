#include "model/ode/units.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "base/units.h"

const char *ms_ode_unit(char *text)
{
  char *to = text;
  for (const char *from = text; *from; from++) {
    if (ms_text_starts_with(from, "**")) {
      *to++ = '^';
      from++;
    } else if (*from != 'e' || to - text < 3 || strncmp(to - 3, "mol", 3) != 0) {
      *to++ = *from;
    }
  }
  *to = '\0';
  text = ms_text_trim(text);
  return *text ? text : NULL;
}

ms_status ms_ode_unit_in_comment(const ms_scanner *scanner, const char **unit)
{
  const char *sign =
      memchr(scanner->line_start, '#', (size_t)(scanner->cursor - scanner->line_start));
  char *comment;
  double factor;
  if (!sign)
    return MS_OK;
  MS_TRY(ms_scanner_copy(scanner, sign + 1, scanner->cursor, &comment));
  const char *text = ms_ode_unit(comment);
  const ms_status status = text ? ms_unit_factor(text, text, &factor) : MS_OK;
  *unit = status ? NULL : text;
  ms_error_free(status);
  return MS_OK;
}

static bool has_factor(const char *unit, const char *factor)
{
  const size_t length = strlen(factor);
  for (const char *c = unit; c && (c = strstr(c, factor)); c++)
    if ((c == unit || !isalpha((unsigned char)c[-1])) && !isalpha((unsigned char)c[length]))
      return true;
  return false;
}

const char *ms_ode_likely_time_unit(const ms_source *source)
{
  int in_ms = 0, in_seconds = 0;
  for (int v = 0; v < source->variables.count; v++) {
    in_ms += has_factor(source->variables.items[v].unit, "ms");
    in_seconds += has_factor(source->variables.items[v].unit, "s");
  }
  return in_seconds > in_ms ? "s" : NULL;
}
