/* CellML's units, reduced to SI. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "model/cellml/cellml.h"

enum { METRE, KILOGRAM, SECOND, AMPERE, MOLE, KELVIN, CANDELA, OWN };
enum { DEEPEST_UNIT = 32, MOST_TERMS = 4000 };

static const struct {
  const char *names;
  ms_cellml_unit unit;
} standard[] = {{"dimensionless radian steradian", {1, 0, {0}}},
                {"metre meter", {1, 0, {1}}},
                {"litre liter", {1e-3, 0, {3}}},
                {"kilogram", {1, 0, {0, 1}}},
                {"gram", {1e-3, 0, {0, 1}}},
                {"second", {1, 0, {0, 0, 1}}},
                {"hertz becquerel", {1, 0, {0, 0, -1}}},
                {"ampere", {1, 0, {0, 0, 0, 1}}},
                {"mole", {1, 0, {[MOLE] = 1}}},
                {"katal", {1, 0, {[SECOND] = -1, [MOLE] = 1}}},
                {"kelvin", {1, 0, {[KELVIN] = 1}}},
                {"celsius", {1, 273.15, {[KELVIN] = 1}}},
                {"candela lumen", {1, 0, {[CANDELA] = 1}}},
                {"lux", {1, 0, {-2, [CANDELA] = 1}}},
                {"newton", {1, 0, {1, 1, -2}}},
                {"pascal", {1, 0, {-1, 1, -2}}},
                {"joule", {1, 0, {2, 1, -2}}},
                {"watt", {1, 0, {2, 1, -3}}},
                {"gray sievert", {1, 0, {2, 0, -2}}},
                {"coulomb", {1, 0, {0, 0, 1, 1}}},
                {"volt", {1, 0, {2, 1, -3, -1}}},
                {"ohm", {1, 0, {2, 1, -3, -2}}},
                {"siemens", {1, 0, {-2, -1, 3, 2}}},
                {"farad", {1, 0, {-2, -1, 4, 2}}},
                {"henry", {1, 0, {2, 1, -2, -2}}},
                {"weber", {1, 0, {2, 1, -2, -1}}},
                {"tesla", {1, 0, {0, 1, -2, -1}}}};

static ms_status read_prefix(const xmlNode *term, double *decade)
{
  const char *text = ms_xml_attribute(term, "prefix");
  *decade = 0;
  if (!text)
    return MS_OK;
  const int thousands = ms_text_index(text, "yocto zepto atto femto pico nano micro milli - kilo "
                                            "mega giga tera peta exa zetta yotta");
  const int tens =
      ms_text_index(ms_text_equal(text, "deka") ? "deca" : text, "centi deci - deca hecto");
  *decade = thousands >= 0 ? 3 * (thousands - 8) : tens - 2;
  return thousands >= 0 || tens >= 0 ? MS_OK : ms_xml_number(term, "prefix", decade);
}

static ms_status optional_number(const xmlNode *node, const char *name, double *value)
{
  return ms_xml_attribute(node, name) ? ms_xml_number(node, name, value) : MS_OK;
}

typedef struct {
  int depth, terms;
} budget;

static ms_status find(const ms_cellml_file *file, const xmlNode *node, const char *name, budget *b,
                      ms_cellml_unit *unit);

static ms_status reduce(const ms_cellml_file *file, const xmlNode *definition, budget *b,
                        ms_cellml_unit *unit)
{
  const xmlNode *first = ms_xml_child(definition, "unit");
  *unit = (ms_cellml_unit){.scale = 1};
  if (!first) /* a base unit of the file's own, whose power is a hash of its name */
    for (const char *c = ms_xml_attribute(definition, "name"); *c; c++)
      unit->powers[OWN] = fmod(unit->powers[OWN] * 131.7 + *c, 997) + 1;
  MS_FOR_CHILDREN(term, definition, "unit") {
    const char *name;
    double decade, exponent = 1, multiplier = 1, offset = 0;
    ms_cellml_unit base = {0};
    MS_TRY(ms_xml_need_attribute(term, "units", &name));
    MS_TRY(read_prefix(term, &decade));
    MS_TRY(optional_number(term, "exponent", &exponent));
    MS_TRY(optional_number(term, "multiplier", &multiplier));
    MS_TRY(optional_number(term, "offset", &offset));
    MS_TRY(find(file, term, name, b, &base));
    unit->scale *= multiplier * pow(pow(10, decade) * base.scale, exponent);
    for (int d = 0; d < MS_CELLML_DIMENSIONS; d++)
      unit->powers[d] += exponent * base.powers[d];
    if (term == first && !ms_xml_next(term, "unit") && exponent == 1)
      unit->offset = base.offset - offset * unit->scale;
  }
  return isfinite(unit->scale) && unit->scale > 0
             ? MS_OK
             : ms_xml_fail(definition, "the unit's size is not a positive number");
}

static ms_status find_here(const ms_cellml_file *file, const xmlNode *node, const char *name,
                           budget *b, ms_cellml_unit *unit)
{
  for (const xmlNode *scope = node; scope && scope->type == XML_ELEMENT_NODE; scope = scope->parent)
    if (ms_xml_named(scope, "units", name))
      return reduce(file, ms_xml_named(scope, "units", name), b, unit);
  MS_FOR_CHILDREN(import, file->root, "import") {
    const ms_cellml_file *other = ms_cellml_imported(file, import);
    if (!ms_xml_named(import, "units", name))
      continue;
    MS_TRY(ms_xml_need_attribute(ms_xml_named(import, "units", name), "units_ref", &name));
    return find(other, other->root, name, b, unit);
  }
  for (int i = 0; i < MS_COUNT(standard); i++) {
    *unit = standard[i].unit;
    if (ms_text_index(name, standard[i].names) >= 0)
      return MS_OK;
  }
  return ms_xml_fail(node, "the unit '%s' is not defined", name);
}

static ms_status find(const ms_cellml_file *file, const xmlNode *node, const char *name, budget *b,
                      ms_cellml_unit *unit)
{
  if (++b->depth > DEEPEST_UNIT || ++b->terms > MOST_TERMS)
    return ms_xml_fail(node, "the unit '%s' is defined by itself, or by too many others", name);
  MS_TRY(find_here(file, node, name, b, unit));
  b->depth--;
  return MS_OK;
}

ms_status ms_cellml_find_unit(const ms_cellml_file *file, const xmlNode *node, const char *name,
                              ms_cellml_unit *unit)
{
  return find(file, node, name, &(budget){0}, unit);
}

bool ms_cellml_units_agree(const ms_cellml_unit *a, const ms_cellml_unit *b)
{
  for (int d = 0; d < MS_CELLML_DIMENSIONS; d++)
    if (fabs(a->powers[d] - b->powers[d]) > 1e-9)
      return false;
  return true;
}

ms_status ms_cellml_unit_text(ms_pool *pool, const ms_cellml_unit *unit, const char **text)
{
  static const char *const bases[] = {"m", "kg", "s", "A", "mol", "K", "cd", "own"};
  char words[300] = "1";
  for (int d = 0; d < MS_CELLML_DIMENSIONS; d++)
    if (fabs(unit->powers[d]) > 1e-9)
      ms_text_append(words, sizeof words, "*%s^%g", bases[d], unit->powers[d]);
  if (unit->scale != 1)
    ms_text_append(words, sizeof words, " (%.15g)", unit->scale);
  return ms_pool_print(pool, text, "%s", words);
}
