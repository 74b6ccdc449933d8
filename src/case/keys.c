/* Finding a key by name, and checking a value against it. */
#include "case/keys.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "base/units.h"

/* The pattern, with its placeholder replaced by the matching part of `name`. */
static void instantiate(const char *pattern, const char *name, char *result, size_t size)
{
  const char *slot = strstr(pattern, "NAME"), *rest = name;
  const bool to_end = !slot;
  slot = slot ? slot : strstr(pattern, "PARAMETER");
  for (const char *c = pattern; slot && rest && c < slot; c++)
    if (*c == '.' && (rest = strchr(rest, '.')))
      rest++;
  if (!slot || !rest || !*rest || *rest == '.' || (!to_end && !strchr(rest, '.')))
    snprintf(result, size, "%s", pattern);
  else
    snprintf(result, size, "%.*s%.*s%s", (int)(slot - pattern), pattern,
             (int)strcspn(rest, to_end ? "" : "."), rest, to_end ? "" : slot + strlen("NAME"));
}

const char *ms_key_overridden(const char *name)
{
  const char *dot = strncasecmp(name, "region.", strlen("region.")) == 0
                        ? strchr(name + strlen("region."), '.')
                        : NULL;
  return dot && strchr(dot + 1, '.') ? dot + 1 : NULL;
}

static ms_status find_override(const char *name, ms_key *key, int *index, ms_key_name *spelling)
{
  const char *inner = ms_key_overridden(name), *region = name + strlen("region.");
  ms_key_name own;
  MS_TRY(ms_error_prefix(ms_key_find(inner, key, index, &own), "in [%.*s]", (int)(inner - name - 1),
                         name));
  *spelling = (ms_key_name){""};
  ms_text_append(spelling->text, sizeof spelling->text, "region.%.*s%s", (int)(inner - region),
                 region, own.text);
  return key->may_differ_by_region && !ms_key_overridden(inner)
             ? MS_OK
             : ms_fail(MS_ERROR_INPUT,
                       "%s cannot differ by region; cell types and parameters, conductivities, the "
                       "material and the tension can",
                       own.text);
}

ms_status ms_key_find(const char *name, ms_key *key, int *index, ms_key_name *spelling)
{
  const char *last_word = strrchr(name, '.');
  ms_suggestion near = {.word = name}, elsewhere = {.word = name};
  if (ms_key_overridden(name))
    return find_override(name, key, index, spelling);
  for (*index = 0; ms_key_at(*index, key); ++*index) {
    if (strncasecmp(key->pattern, name, strcspn(key->pattern, ".") + 1) != 0)
      continue;
    instantiate(key->pattern, name, spelling->text, sizeof spelling->text);
    if (ms_text_alike(spelling->text, name))
      return MS_OK;
  }
  for (*index = 0; ms_key_at(*index, key); ++*index) {
    instantiate(key->pattern, name, spelling->text, sizeof spelling->text);
    ms_suggestion_offer(&near, spelling->text);
    const bool same_section = strncmp(name, key->pattern, strcspn(name, ".") + 1) == 0;
    if (last_word && (same_section || !elsewhere.hint[0]) &&
        ms_text_ends_with(key->pattern, last_word))
      snprintf(elsewhere.hint, sizeof elsewhere.hint, "; did you mean '%s'?", key->pattern);
  }
  const char *hint =
      elsewhere.hint[0] && (!near.hint[0] || near.distance > 2) ? elsewhere.hint : near.hint;
  return ms_fail(MS_ERROR_INPUT, "unknown key '%s'%s", name,
                 *hint ? hint : "; 'myosplit list keys' shows them all");
}

ms_key ms_key_named(const char *name)
{
  ms_key key;
  ms_key_name spelling;
  const ms_status status = ms_key_find(name, &key, &(int){0}, &spelling);
  ms_error_free(status);
  return status ? (ms_key){0} : key;
}

void ms_key_list_choices(const ms_key *key, char *text, size_t size)
{
  *text = '\0';
  for (int i = 0; key->family && key->family(i); i++)
    ms_text_append(text, size, "%s%s", *text ? ", " : "", key->family(i)->name);
  for (const char *word = key->choices; *word; word += strspn(word, " ")) {
    const int length = (int)strcspn(word, " ");
    ms_text_append(text, size, "%s%.*s", *text ? ", " : "", length, word);
    word += length;
  }
}

ms_key_name ms_key_choice(const ms_key *key, const char *text)
{
  char words[400], *rest = words;
  ms_key_name choice = {""};
  ms_key_list_choices(key, words, sizeof words);
  while (rest) {
    const char *word = ms_text_trim(strsep(&rest, ","));
    if (ms_text_alike(word, text))
      ms_text_append(choice.text, sizeof choice.text, "%s", word);
  }
  return choice;
}

static ms_status parse_choice(const ms_key *key, const char *text)
{
  char listed[400], words[400], *rest = words;
  ms_suggestion suggestion = {.word = text};
  ms_key_list_choices(key, listed, sizeof listed);
  memcpy(words, listed, sizeof words);
  while (rest) {
    const char *word = ms_text_trim(strsep(&rest, ","));
    if (ms_text_equal(word, text))
      return MS_OK;
    ms_suggestion_offer(&suggestion, word);
  }
  return ms_fail(MS_ERROR_INPUT, "'%s' is %s one of: %s%s", text,
                 key->type == MS_KEY_MODEL ? "no file, and not" : "not", listed, suggestion.hint);
}

static ms_status parse_boolean(const char *text, double *value)
{
  static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
  for (int i = 0; i < MS_COUNT(words); i++) {
    *value = i % 2;
    if (strcasecmp(text, words[i]) == 0)
      return MS_OK;
  }
  return ms_fail(MS_ERROR_INPUT, "expected true or false, not '%s'", text);
}

static ms_status check_range(const ms_key *key, double value)
{
  const struct {
    bool holds;
    const char *wanted;
  } ranges[] = {[MS_RANGE_ANY] = {true, ""},
                [MS_RANGE_POSITIVE] = {value > 0, "above zero"},
                [MS_RANGE_NOT_NEGATIVE] = {value >= 0, "zero or more"},
                [MS_RANGE_FRACTION] = {value >= 0 && value <= 1, "from 0 to 1"},
                [MS_RANGE_TOLERANCE] = {value >= 1e-14 && value <= 0.1, "from 1e-14 to 0.1"}};
  if (!isfinite(value))
    return ms_fail(MS_ERROR_INPUT, "the value must be finite");
  if (key->type == MS_KEY_INTEGER && (value != floor(value) || fabs(value) > 1e9))
    return ms_fail(MS_ERROR_INPUT, "expected a whole number up to 1e9, not %g", value);
  if (!ranges[key->range].holds)
    return ms_fail(MS_ERROR_INPUT, "the value must be %s, not %g", ranges[key->range].wanted,
                   value);
  return MS_OK;
}

/* Reads one number. `unit` is what follows it up to a comma, or empty if another number follows. */
static ms_status read_quantity(char **cursor, bool in_list, double *value, const char **unit)
{
  char *end, *next;
  *value = strtod(*cursor, &end);
  if (end == *cursor)
    return ms_fail(MS_ERROR_INPUT, "expected a number, not '%s'", ms_text_trim(*cursor));
  *unit = "";
  *cursor = end;
  if (in_list && isspace((unsigned char)*end) && (strtod(end, &next), next != end) && *next != '/')
    return MS_OK;
  *unit = ms_text_trim(strsep(cursor, ","));
  return MS_OK;
}

int ms_key_count_with_decimal_commas(const char *text)
{
  static const char digits[] = "0123456789";
  int count = 0;
  bool has_fraction = false;
  if (strchr(text, '.'))
    return 0;
  for (const char *c = text + strcspn(text, digits); *c; c += strcspn(c, digits)) {
    const char *start = c;
    count += c == text || !(c[-1] == 'e' || (c > text + 1 && c[-2] == 'e'));
    c += strspn(c, digits);
    if (*c != ',' || !isdigit((unsigned char)c[1]))
      continue;
    const size_t places = strspn(c + 1, digits), zeros = strspn(c + 1, "0");
    const bool is_two_large_numbers = places >= 3 && c - start >= 3;
    has_fraction |= zeros < places && !is_two_large_numbers;
    c += 1 + places;
    if (*c == ',' && isdigit((unsigned char)c[1]))
      return 0;
  }
  return has_fraction ? count : 0;
}

/* A comma between digits is a decimal one if the key takes one number, if a list could not start
 * with that 0, or if the numbers are parted in another way. Semicolons then become commas. */
static ms_status settle_commas(const ms_key *key, char *text)
{
  int tight = 0, parted = 0;
  for (const char *c = text + 1; *text && *c; c++) {
    const bool digits = *c == ',' && isdigit((unsigned char)c[-1]) && isdigit((unsigned char)c[1]);
    tight += digits;
    parted += !digits && (*c == ',' || *c == ';' ||
                          (isspace((unsigned char)*c) && isdigit((unsigned char)c[-1]) &&
                           strchr("+-0123456789", c[strspn(c, " \t")])));
  }
  const bool is_no_list =
      key->count < 0 && key->range == MS_RANGE_POSITIVE && ms_text_starts_with(text, "0,");
  const bool decimal = key->count == 1 || is_no_list || strchr(text, ';') ||
                       (parted > 0 && !strchr(text, '.') && parted + 1 == abs(key->count));
  if (decimal && tight)
    MS_TRY(ms_text_settle_decimals(text));
  for (char *c = text; (c = strchr(c, ';'));)
    *c = ',';
  return MS_OK;
}

/* A unit after the last number serves those that have none. */
static ms_status parse_numbers(const ms_key *key, const char *text, double *numbers)
{
  MS_SCRATCH(scratch);
  const char *units[MS_MAX_KEY_NUMBERS] = {"", "", "", "", "", ""};
  char *cursor;
  int count = 0;
  MS_TRY(ms_text_copy(&scratch, text, &cursor));
  MS_TRY(settle_commas(key, cursor));
  for (int i = 0; i < abs(key->count); i++)
    numbers[i] = NAN;
  for (; cursor && count < abs(key->count); count++)
    MS_TRY(read_quantity(&cursor, key->count != 1, &numbers[count], &units[count]));
  if (key->count == 1 && cursor)
    return ms_fail(MS_ERROR_INPUT, "expected one number, not '%s'", text);
  if (cursor || count < key->count)
    return ms_fail(MS_ERROR_INPUT, "expected %s%d numbers with commas between, not '%s'",
                   key->count < 0 ? "up to " : "", abs(key->count), text);
  for (int i = 0; i < count; i++) {
    const char *unit = *units[i] ? units[i] : units[count - 1];
    double factor = 1;
    if (*unit)
      MS_TRY(ms_unit_factor(unit, key->unit, &factor));
    numbers[i] *= factor;
    MS_TRY(check_range(key, numbers[i]));
  }
  return MS_OK;
}

ms_status ms_key_parse(const ms_key *key, const char *text, double *numbers)
{
  switch (key->type) {
  case MS_KEY_NUMBER:
  case MS_KEY_INTEGER:
    return parse_numbers(key, text, numbers);
  case MS_KEY_BOOLEAN:
    return parse_boolean(text, numbers);
  case MS_KEY_MODEL:
    return strpbrk(text, "./") ? MS_OK : parse_choice(key, text);
  case MS_KEY_CHOICE:
    return parse_choice(key, text);
  case MS_KEY_LENGTH_UNIT:
    return ms_unit_factor(text, "mm", numbers);
  default:
    return MS_OK;
  }
}
