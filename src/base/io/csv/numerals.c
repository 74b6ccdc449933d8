#include "base/io/csv/numerals.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { LONGEST = 400 };
static const char digits[] = "0123456789";

/* A numeral in ASCII: with a plain minus, and an apostrophe for any gap between thousands. */
typedef struct {
  char text[LONGEST];
} numeral;

static numeral in_ascii(const char *text)
{
  static const struct {
    const char *sign;
    char plain;
  } signs[] = {{"\u2212", '-'},  {"\u2013", '-'},  {"\u2019", '\''},
               {"\u2009", '\''}, {"\u202f", '\''}, {" ", '\''}};
  numeral result = {""};
  if (strlen(text) >= LONGEST)
    return result;
  for (char *to = result.text; *text; to++) {
    int s = isdigit((unsigned char)*text) ? MS_COUNT(signs) : 0;
    while (s < MS_COUNT(signs) && !ms_text_starts_with(text, signs[s].sign))
      s++;
    if (s < MS_COUNT(signs)) {
      *to = signs[s].plain;
      text += strlen(signs[s].sign);
    } else {
      *to = *text++;
    }
  }
  return result;
}

/* What follows the whole part, which may have `mark` or an apostrophe between its thousands. */
static const char *skip_whole_part(const char *c, char mark)
{
  const size_t first = strspn(c, digits);
  const bool may_group = first >= 1 && first <= 3 && *c != '0';
  c += first;
  while (may_group && (*c == mark || *c == '\'') && strspn(c + 1, digits) == 3)
    c += 4;
  return c;
}

/* Whether n is a number if `decimal` marks the decimals, and the other mark the thousands. */
static bool fits(const numeral *n, char decimal)
{
  const char *start = n->text + (*n->text == '-' || *n->text == '+');
  const char *c = skip_whole_part(start, decimal == '.' ? ',' : '.');
  const bool is_grouped = c != start + strspn(start, digits);
  if (*c == decimal)
    c += 1 + strspn(c + 1, digits);
  if (strcspn(start, digits) >= (size_t)(c - start))
    return false;
  if (is_grouped || tolower((unsigned char)*c) != 'e')
    return !*c;
  c += c[1] == '-' || c[1] == '+' ? 2 : 1;
  return *c && !c[strspn(c, digits)];
}

bool ms_numeral_is(const char *text)
{
  const numeral n = in_ascii(text);
  return fits(&n, '.') || fits(&n, ',');
}

bool ms_numeral_is_doubtful(const char *text)
{
  const numeral n = in_ascii(text);
  return strpbrk(text, ".,") && fits(&n, '.') && fits(&n, ',');
}

void ms_numeral_observe(const char *text, ms_numeral_style *style)
{
  const numeral n = in_ascii(text);
  const bool with_point = fits(&n, '.'), with_comma = fits(&n, ',');
  style->decimal_point |= with_point && !with_comma;
  style->decimal_comma |= with_comma && !with_point;
  style->comma_between_thousands |= with_point && !with_comma && strchr(text, ',');
}

/* The decimal mark of a doubtful numeral, or 0 if the style leaves it open. */
static char decimal_mark_of(const char *text, const ms_numeral_style *style)
{
  if (style->decimal_comma && !style->decimal_point)
    return ',';
  if (!style->decimal_comma && (strchr(text, '.') || style->comma_between_thousands))
    return '.';
  return '\0';
}

ms_status ms_numeral_read(const char *text, const ms_numeral_style *style, double *value)
{
  numeral n = in_ascii(text);
  char decimal = fits(&n, '.') ? '.' : ',', *to = n.text;
  if (ms_numeral_is_doubtful(text))
    decimal = decimal_mark_of(text, style);
  if (!decimal)
    return ms_fail(MS_ERROR_INPUT,
                   "the %s in '%s' could mark decimals or thousands; use a point for decimals "
                   "throughout, and nothing between thousands",
                   strchr(text, '.') ? "point" : "comma", text);
  for (const char *from = n.text; *from; from++) {
    if (*from == decimal)
      *to++ = '.';
    else if (!strchr(".,'", *from))
      *to++ = *from;
  }
  *to = '\0';
  *value = strtod(n.text, NULL);
  return isfinite(*value) ? MS_OK : ms_fail(MS_ERROR_INPUT, "'%.40s' is too large", text);
}
