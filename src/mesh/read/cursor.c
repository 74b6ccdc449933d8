#include "mesh/read/cursor.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

ms_cursor ms_cursor_over(const char *path, const char *bytes, size_t size)
{
  return (ms_cursor){.path = path, .start = bytes, .at = bytes, .end = bytes + size};
}

ms_status ms_cursor_blame(const ms_cursor *cursor, ms_status status)
{
  if (!status || !cursor->path)
    return status;
  if (cursor->binary)
    return ms_error_prefix(status, "%s, at byte %td", cursor->path, cursor->at - cursor->start);
  long line = 1;
  for (const char *c = cursor->start; c < cursor->at; c++)
    line += *c == '\n';
  return ms_error_prefix(status, "%s:%ld", cursor->path, line);
}

ms_status ms_cursor_fail(const ms_cursor *cursor, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  const ms_status blamed = ms_cursor_blame(cursor, ms_fail_list(MS_ERROR_INPUT, format, arguments));
  va_end(arguments);
  return blamed ? blamed : ms_fail_memory();
}

ms_status ms_cursor_expected(const ms_cursor *cursor, const char *what)
{
  ms_cursor ahead = *cursor;
  ms_word found = ms_cursor_word(&ahead);
  for (char *c = found.text; *c; c++)
    if (!isprint((unsigned char)*c))
      *c = '?';
  if (*found.text || ahead.at < ahead.end)
    return ms_cursor_fail(cursor, "expected %s, not '%.30s'", what, found.text);
  return ms_cursor_fail(cursor, "expected %s, but the %s", what,
                        cursor->is_line && *cursor->end ? "line ends"
                                                        : "data ends: was it cut short?");
}

bool ms_cursor_holds(const ms_cursor *cursor, const char *mark)
{
  return memmem(cursor->start, (size_t)(cursor->end - cursor->start), mark, strlen(mark)) != NULL;
}

static bool is_blank(char c)
{
  return c == ' ' || (c >= '\t' && c <= '\r');
}

void ms_cursor_finish_line(ms_cursor *cursor)
{
  const char *newline = memchr(cursor->at, '\n', (size_t)(cursor->end - cursor->at));
  cursor->at = newline ? newline + 1 : cursor->end;
}

static bool ends_word(const ms_cursor *cursor, const char *c)
{
  return c >= cursor->end || is_blank(*c) ||
         (cursor->comment && ms_text_starts_with(c, cursor->comment));
}

bool ms_cursor_more(ms_cursor *cursor)
{
  while (cursor->at < cursor->end && ends_word(cursor, cursor->at)) {
    if (is_blank(*cursor->at))
      cursor->at++;
    else
      ms_cursor_finish_line(cursor);
  }
  return cursor->at < cursor->end;
}

ms_cursor ms_cursor_line(ms_cursor *cursor)
{
  ms_cursor_more(cursor);
  ms_cursor line = *cursor;
  ms_cursor_finish_line(cursor);
  line.end = cursor->at - (cursor->at > line.at && cursor->at[-1] == '\n');
  line.is_line = true;
  return line;
}

ms_word ms_cursor_word(ms_cursor *cursor)
{
  ms_word word;
  size_t length = 0;
  for (ms_cursor_more(cursor); !ends_word(cursor, cursor->at); cursor->at++)
    if (length + 1 < sizeof word.text)
      word.text[length++] = *cursor->at;
  word.text[length] = '\0';
  return word;
}

bool ms_cursor_accept(ms_cursor *cursor, const char *word)
{
  ms_cursor ahead = *cursor;
  if (!ms_text_alike(ms_cursor_word(&ahead).text, word))
    return false;
  *cursor = ahead;
  return true;
}

ms_status ms_cursor_expect(ms_cursor *cursor, const char *word)
{
  ms_cursor_more(cursor);
  return ms_cursor_accept(cursor, word) ? MS_OK : ms_cursor_expected(cursor, word);
}

ms_status ms_cursor_real(ms_cursor *cursor, const char *what, double *value)
{
  char *end = NULL;
  *value = ms_cursor_more(cursor) ? strtod(cursor->at, &end) : 0;
  if (!end || end == cursor->at || !ends_word(cursor, end))
    return ms_cursor_expected(cursor, what);
  cursor->at = end;
  return MS_OK;
}

ms_status ms_cursor_integer(ms_cursor *cursor, const char *what, long *value)
{
  ms_cursor_more(cursor);
  const ms_cursor before = *cursor;
  double number = 0;
  MS_TRY(ms_cursor_real(cursor, what, &number));
  if (!(fabs(number) < 0x1p53) || number != floor(number))
    return ms_cursor_expected(&before, what);
  *value = (long)number;
  return MS_OK;
}

ms_status ms_cursor_check_count(const ms_cursor *cursor, const char *what, double count,
                                double bytes)
{
  const char *end = cursor->is_line ? cursor->end + strlen(cursor->end) : cursor->end;
  if (count >= 0 && count <= INT_MAX && count * bytes <= (double)(end - cursor->at + 1))
    return MS_OK;
  return ms_cursor_fail(cursor,
                        "%s is %.15g, which the rest of the file cannot hold; was it cut short?",
                        what, count);
}

ms_status ms_cursor_count(ms_cursor *cursor, const char *what, int *count)
{
  long number = 0;
  MS_TRY(ms_cursor_integer(cursor, what, &number));
  *count = (int)number;
  return ms_cursor_check_count(cursor, what, (double)number, 1);
}

static double decode(const unsigned char *bytes, ms_number_type type, bool big_endian)
{
  union {
    uint64_t bits;
    double real;
  } wide = {0};
  union {
    uint32_t bits;
    float real;
  } narrow;
  for (int i = 0; i < type.size; i++)
    wide.bits = wide.bits << 8 | bytes[big_endian ? i : type.size - 1 - i];
  narrow.bits = (uint32_t)wide.bits;
  if (type.kind == 'f')
    return type.size == 8 ? wide.real : narrow.real;
  /* Flipping the sign bit and subtracting it extends the sign to 64 bits. */
  const uint64_t sign = type.kind == 'i' && type.size > 0 ? (uint64_t)1 << (8 * type.size - 1) : 0;
  return wide.bits & sign ? (double)(int64_t)((wide.bits ^ sign) - sign) : (double)wide.bits;
}

ms_status ms_cursor_values(ms_cursor *cursor, const char *what, ms_number_type type, size_t count,
                           double *values)
{
  if (!cursor->binary) {
    for (size_t i = 0; i < count; i++)
      MS_TRY(ms_cursor_real(cursor, what, &values[i]));
    return MS_OK;
  }
  if (count * type.size > (size_t)(cursor->end - cursor->at))
    return ms_cursor_fail(cursor, "expected %s, but the data ends: was it cut short?", what);
  for (size_t i = 0; i < count; i++, cursor->at += type.size)
    values[i] = decode((const unsigned char *)cursor->at, type, cursor->big_endian);
  return MS_OK;
}

ms_status ms_cursor_array(ms_pool *pool, ms_cursor *cursor, const char *what, ms_number_type type,
                          double count, double **values)
{
  MS_TRY(
      ms_cursor_check_count(cursor, "the number of values", count, cursor->binary ? type.size : 1));
  MS_NEW(pool, *values, count);
  return ms_cursor_values(cursor, what, type, (size_t)count, *values);
}
