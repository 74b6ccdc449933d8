#include "base/text.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NAME = 120 };
static const char digits[] = "0123456789";

bool ms_text_equal(const char *a, const char *b)
{
  return a && b && strcmp(a, b) == 0;
}

bool ms_text_alike(const char *a, const char *b)
{
  return a && b && strcasecmp(a, b) == 0;
}

int ms_text_index(const char *word, const char *words)
{
  if (!word)
    return -1;
  for (int index = 0; *words; index++) {
    const size_t length = strcspn(words, " ");
    if (strlen(word) == length && strncasecmp(word, words, length) == 0)
      return index;
    words += length + (words[length] == ' ');
  }
  return -1;
}

/* Columns and checkpoints follow this order, so it must stay that of GNU's version sort, in which
 * leading zeros make a fraction: 000, 00, 01, 010, 09, 0, 1, 9, 10. */
int ms_text_order(const char *a, const char *b)
{
  size_t same = 0;
  while (a[same] && a[same] == b[same])
    same++;
  size_t number = same; /* where the digits around the first difference start */
  while (number > 0 && isdigit((unsigned char)a[number - 1]))
    number--;
  const int a_length = (int)strspn(a + number, digits), b_length = (int)strspn(b + number, digits),
            shared = (int)(same - number);
  const bool are_whole = a_length > 0 && b_length > 0 && a[number] != '0' && b[number] != '0';
  if (are_whole && a_length != b_length)
    return a_length - b_length;
  const bool share_only_zeros = shared > 0 && (int)strspn(a + number, "0") >= shared;
  if (share_only_zeros && (a_length == shared) != (b_length == shared))
    return b_length - a_length;
  return (unsigned char)a[same] - (unsigned char)b[same];
}

bool ms_text_starts_with(const char *text, const char *start)
{
  return strncmp(text, start, strlen(start)) == 0;
}

bool ms_text_ends_with(const char *text, const char *end)
{
  const size_t length = strlen(text), tail = strlen(end);
  return length >= tail && strcmp(text + length - tail, end) == 0;
}

char *ms_text_trim(char *text)
{
  while (isspace((unsigned char)*text))
    text++;
  for (size_t end = strlen(text); end > 0 && isspace((unsigned char)text[end - 1]); end--)
    text[end - 1] = '\0';
  return text;
}

ms_status ms_text_copy(ms_pool *pool, const char *text, char **copy)
{
  const size_t size = strlen(text) + 1;
  MS_NEW(pool, *copy, size);
  memcpy(*copy, text, size);
  return MS_OK;
}

void ms_text_append(char *buffer, size_t size, const char *format, ...)
{
  const size_t used = strlen(buffer);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(buffer + used, size - used, format, arguments);
  va_end(arguments);
}

ms_status ms_text_settle_decimals(char *text)
{
  for (char *comma = strchr(text, ','); comma; comma = strchr(comma + 1, ',')) {
    const char *start = comma, *end = comma + 1 + strspn(comma + 1, digits);
    while (start > text && isdigit((unsigned char)start[-1]))
      start--;
    if (!isdigit((unsigned char)comma[1]) || start == comma)
      continue;
    const bool has_other_mark = (start > text && start[-1] == '.') || *end == '.' ||
                                (*end == ',' && isdigit((unsigned char)end[1]));
    const bool suits_thousands = end - comma == 4 && comma - start <= 3 && *start != '0' &&
                                 tolower((unsigned char)*end) != 'e';
    if (has_other_mark || suits_thousands)
      return ms_fail(MS_ERROR_INPUT,
                     "the comma in '%.*s' could mark decimals or thousands; use a point, and "
                     "nothing between thousands",
                     (int)(end - start), start);
    *comma = '.';
  }
  return MS_OK;
}

static int smaller(int a, int b)
{
  return a < b ? a : b;
}

/* The Damerau-Levenshtein distance between names of m and n letters, ignoring letter case. */
static int edit_distance(const char *a, int m, const char *b, int n)
{
  int rows[3][LONGEST_NAME + 1] = {{0}};
  for (int i = 0; i <= m; i++) {
    int *row = rows[i % 3];
    const int *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
    for (int j = 0; j <= n; j++) {
      if (i == 0 || j == 0) {
        row[j] = i + j;
        continue;
      }
      const int differs = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
      row[j] = smaller(above[j - 1] + differs, 1 + smaller(above[j], row[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = smaller(row[j], two_above[j - 2] + 1);
    }
  }
  return rows[m % 3][n];
}

void ms_suggestion_offer(ms_suggestion *suggestion, const char *name)
{
  const int m = (int)strlen(suggestion->word), n = (int)strlen(name);
  if (m > LONGEST_NAME || n > LONGEST_NAME)
    return;
  const int limit = smaller(1 + m / 4, 4);
  int distance = edit_distance(suggestion->word, m, name, n);
  if (m >= 2 &&
      (ms_text_starts_with(name, suggestion->word) || ms_text_ends_with(name, suggestion->word)))
    distance = smaller(distance, limit);
  if (distance > limit || (suggestion->hint[0] && distance >= suggestion->distance))
    return;
  suggestion->distance = distance;
  snprintf(suggestion->hint, sizeof suggestion->hint, "; did you mean '%s'?", name);
}
