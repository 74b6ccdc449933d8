#include "base/units.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { METRE, KILOGRAM, SECOND, AMPERE, MOLE, KELVIN, RADIAN, DIMENSIONS };

/* A unit is scale * 10^decade times a product of powers of the SI's base units. */
typedef struct {
  double scale;
  int decade; /* kept apart from the scale, so that 1 cm is exactly 10 mm */
  int powers[DIMENSIONS];
} unit;

static const struct {
  const char *name;
  unit value;
} named_units[] = {
    {"m", {1, 0, {1}}},
    {"g", {1, -3, {0, 1}}},
    {"s", {1, 0, {0, 0, 1}}},
    {"min", {60, 0, {0, 0, 1}}},
    {"A", {1, 0, {0, 0, 0, 1}}},
    {"mol", {1, 0, {[MOLE] = 1}}},
    {"K", {1, 0, {[KELVIN] = 1}}},
    {"rad", {1, 0, {[RADIAN] = 1}}},
    {"deg", {M_PI / 180, 0, {[RADIAN] = 1}}},
    {"°", {M_PI / 180, 0, {[RADIAN] = 1}}},
    {"%", {1, -2, {0}}},
    {"L", {1, -3, {3}}},
    {"l", {1, -3, {3}}},
    {"M", {1, 3, {-3, [MOLE] = 1}}},
    {"N", {1, 0, {1, 1, -2}}},
    {"J", {1, 0, {2, 1, -2}}},
    {"Pa", {1, 0, {-1, 1, -2}}},
    {"mmHg", {MS_MMHG_IN_PA, 0, {-1, 1, -2}}},
    {"cmH2O", {98.0665, 0, {-1, 1, -2}}},
    {"C", {1, 0, {0, 0, 1, 1}}},
    {"V", {1, 0, {2, 1, -3, -1}}},
    {"S", {1, 0, {-2, -1, 3, 2}}},
    {"F", {1, 0, {-2, -1, 4, 2}}},
    {"Hz", {1, 0, {0, 0, -1}}},
    {"sec", {1, 0, {0, 0, 1}}},
    {"Ohm", {1, 0, {2, 1, -3, -2}}},
    {"ohm", {1, 0, {2, 1, -3, -2}}},
    {"W", {1, 0, {2, 1, -3}}},
};

static const struct {
  const char *name;
  int decade;
} prefixes[] = {{"", 0},   {"f", -15}, {"p", -12}, {"n", -9}, {"u", -6}, {"µ", -6}, {"μ", -6},
                {"m", -3}, {"c", -2},  {"d", -1},  {"h", 2},  {"k", 3},  {"M", 6}};

/* These units are understood in any letter case, if the text as it stands does not convert. */
static const char usual_units[] = "ms s min m cm mm um µm Pa kPa mmHg mL mV A/F uA uM µM mM nM deg "
                                  "rad S/m mS/cm uF/cm^2 1/mm 1/cm mL/mmHg mmHg*s/mL kg/m^3";

/* Reads the longest prefixed name at `*text`, and moves past it. */
static bool read_name(const char **text, unit *found)
{
  size_t longest = 0;
  for (int p = 0; p < MS_COUNT(prefixes); p++) {
    if (!ms_text_starts_with(*text, prefixes[p].name))
      continue;
    const size_t skipped = strlen(prefixes[p].name);
    for (int u = 0; u < MS_COUNT(named_units); u++) {
      const size_t length = skipped + strlen(named_units[u].name);
      if (length <= longest || !ms_text_starts_with(*text + skipped, named_units[u].name))
        continue;
      longest = length;
      *found = named_units[u].value;
      found->decade += prefixes[p].decade;
    }
  }
  *text += longest;
  return longest > 0 && !isalpha((unsigned char)**text);
}

/* Reads an exponent such as "^-1", "2" or "²", and moves past it. Without one the power is 1. */
static int read_power(const char **text)
{
  if (ms_text_starts_with(*text, "²") || ms_text_starts_with(*text, "³")) {
    *text += 2;
    return (*text)[-1] == "²"[1] ? 2 : 3;
  }
  const char *digits = *text + (**text == '^');
  if (!isdigit((unsigned char)digits[*digits == '-']))
    return 1;
  char *end;
  const long power = strtol(digits, &end, 10);
  if (power < -9 || power > 9)
    return 1; /* the digits stay unread, and fail as a name */
  *text = end;
  return (int)power;
}

static bool parse(const char *text, unit *result)
{
  *result = (unit){.scale = 1};
  if (text[0] == '1' && strchr("/(*", text[1 + strspn(text + 1, " ")])) /* as in "1/cm" */
    text++;
  while (*(text += strspn(text, " *"))) {
    if (*text == '(') { /* Myokit's multiplier, as in "m (0.0254)" */
      char *end;
      result->scale *= strtod(text + 1, &end);
      return result->scale > 0 && isfinite(result->scale) && ms_text_equal(end, ")");
    }
    const int sign = *text == '/' ? -1 : 1;
    text += sign < 0;
    text += strspn(text, " ");
    unit term = {0};
    if (!read_name(&text, &term))
      return false;
    const int power = sign * read_power(&text);
    result->scale *= pow(term.scale, power);
    result->decade += term.decade * power;
    for (int d = 0; d < DIMENSIONS; d++)
      result->powers[d] += term.powers[d] * power;
  }
  return true;
}

static bool have_same_dimension(const unit *a, const unit *b)
{
  return memcmp(a->powers, b->powers, sizeof a->powers) == 0;
}

ms_status ms_unit_factor(const char *from, const char *to, double *factor)
{
  unit source, target;
  if (!parse(to, &target))
    return ms_fail(MS_ERROR_INPUT, "unknown unit '%s'", to);
  bool known = parse(from, &source);
  for (const char *word = usual_units; *word; word += strspn(word, " ")) {
    char spelling[16] = "";
    ms_text_append(spelling, sizeof spelling, "%.*s", (int)strcspn(word, " "), word);
    word += strlen(spelling);
    if (ms_text_alike(from, spelling) && (!known || !have_same_dimension(&source, &target)))
      known = parse(spelling, &source);
  }
  if (!known || !have_same_dimension(&source, &target))
    return ms_fail(MS_ERROR_INPUT, "%s unit '%s'; expected %s%s", known ? "wrong" : "unknown", from,
                   *to ? "one that converts to " : "a plain number", to);
  *factor = source.scale / target.scale * pow(10, source.decade - target.decade);
  return MS_OK;
}
