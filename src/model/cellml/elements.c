/* Which elements may stand where. Those of other namespaces, such as RDF and documentation, and
 * those that hold only text, do not bear on the equations. */
#include <string.h>

#include "base/text.h"
#include "model/cellml/cellml.h"

/* Reactions and resets are refused when their component is used. */
static const char *const contents[][2] = {
    {"model", "import units component connection group encapsulation"},
    {"import", "units component"},
    {"units", "unit"},
    {"unit", ""},
    {"component", "units variable math reaction reset"},
    {"variable", ""},
    {"connection", "map_components map_variables"},
    {"map_components", ""},
    {"map_variables", ""},
    {"group", "relationship_ref component_ref"},
    {"encapsulation", "component_ref"},
    {"component_ref", "component_ref"}};

static bool bears_on_equations(const xmlNode *node)
{
  const char *space = node->ns ? (const char *)node->ns->href : NULL;
  const bool is_remark = !node->properties && !ms_xml_child(node, NULL);
  return space && !is_remark &&
         (ms_text_starts_with(space, "http://www.cellml.org/cellml/") || strstr(space, "MathML"));
}

static bool is_listed(const xmlNode *node, const char *names)
{
  const char *name = (const char *)node->name;
  return ms_text_index(name, names) >= 0 && strstr(names, name); /* in this very letter case */
}

ms_status ms_cellml_check_elements(const xmlNode *parent)
{
  const char *allowed = NULL;
  for (int i = 0; i < MS_COUNT(contents); i++)
    if (ms_xml_is(parent, contents[i][0]))
      allowed = contents[i][1];
  if (!allowed)
    return MS_OK;
  MS_FOR_CHILDREN(child, parent, NULL) {
    if (is_listed(child, allowed))
      MS_TRY(ms_cellml_check_elements(child));
    else if (bears_on_equations(child) && !ms_xml_is(child, "documentation") &&
             !ms_xml_is(child, "RDF"))
      return ms_xml_fail(child, "CellML has no element '%s' in '%s'", (const char *)child->name,
                         (const char *)parent->name);
  }
  return MS_OK;
}
