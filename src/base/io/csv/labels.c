#include "base/io/csv/labels.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "base/units.h"

const char *ms_label_after_name(const char *label, const ms_column *column)
{
  const char *best = NULL;
  for (const char *name = column->names; *name; name += strspn(name, " ")) {
    const size_t length = strcspn(name, " ");
    size_t same = 0;
    while (same < length && (tolower((unsigned char)label[same]) == name[same] ||
                             (name[same] == '_' && label[same] == ' ')))
      same++;
    if (same == length && strchr("_ ([/,\n", label[same]) && (!best || label + same > best))
      best = label + same;
    name += length;
  }
  return best;
}

static const char *symbol_of(const char *unit)
{
  static const char *const spelt_out[][2] = {{"second seconds secs", "s"},
                                             {"millisecond milliseconds", "ms"},
                                             {"microsecond microseconds", "us"},
                                             {"minute minutes", "min"},
                                             {"millimolar", "mM"},
                                             {"micromolar", "uM"},
                                             {"nanomolar", "nM"},
                                             {"micron microns", "um"},
                                             {"A_per_F", "A/F"}};
  for (int i = 0; i < MS_COUNT(spelt_out); i++)
    if (ms_text_index(unit, spelt_out[i][0]) >= 0)
      return spelt_out[i][1];
  return unit;
}

ms_status ms_label_read_unit(const char *text, const ms_column *column, ms_label_unit *unit)
{
  char name[100] = "";
  text += strspn(text, "_ ([/,\n");
  if (ms_text_starts_with(text, "in ") || ms_text_starts_with(text, "in_"))
    text += strlen("in ");
  text += strspn(text, " ([");
  const size_t length = strcspn(text, ")]");
  *unit = (ms_label_unit){.rest = text + length + strspn(text + length, ")] ")};
  ms_text_append(name, sizeof name, "%.*s", (int)length, text);
  const char *symbol = symbol_of(ms_text_trim(name));
  return *symbol ? ms_unit_factor(symbol, column->unit, &unit->factor) : MS_OK;
}

double ms_label_factor(const char *text, const ms_column *column)
{
  ms_label_unit unit;
  ms_error_free(ms_label_read_unit(text, column, &unit));
  return unit.factor;
}

ms_label_word ms_label_find_other_unit(const char *text, const ms_column *column)
{
  static const char gaps[] = " \t\n,;:.=_|\"()[]";
  while (*(text += strspn(text, gaps))) {
    ms_label_word word = {""};
    const size_t length = strcspn(text, gaps);
    ms_text_append(word.text, sizeof word.text, "%.*s", (int)length, text);
    const double factor = ms_label_factor(word.text, column);
    if (factor != 0 && fabs(factor - 1) > 1e-9)
      return word;
    text += length;
  }
  return (ms_label_word){""};
}
