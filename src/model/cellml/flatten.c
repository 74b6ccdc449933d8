/* Components, those that they bring with them from other files, and their connections. Interfaces
 * are not read: a set of connected variables has one value, wherever that is defined. */
#include <string.h>

#include "base/text.h"
#include "model/cellml/cellml.h"

enum { MOST_COMPONENTS = 5000, MOST_DECLARATIONS = 100000 };

typedef struct {
  const char *name; /* in its file */
  int component;
} member;

/* What one use of a file brings in. */
typedef struct {
  ms_cellml_model *model;
  const ms_cellml_file *file;
  MS_LIST(member) members;
} scope;

static ms_status read_name(const xmlNode *node, const char **name)
{
  MS_TRY(ms_xml_need_attribute(node, "name", name));
  const size_t good =
      strspn(*name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");
  return good > 0 && good <= 100 && !(*name)[good]
             ? MS_OK
             : ms_xml_fail(node, "'%.100s' is no name: up to 100 letters, digits and underscores",
                           *name);
}

static int local_variable(const ms_cellml_model *model, int first, int last, const char *name)
{
  for (int v = first; v < last; v++)
    if (ms_text_equal(model->variables.items[v].name, name))
      return v;
  return -1;
}

ms_status ms_cellml_find_variable(const ms_cellml_model *model, int component, const xmlNode *node,
                                  const char *name, int *variable)
{
  const ms_cellml_component *owner = &model->components.items[component];
  ms_suggestion suggestion = {.word = name};
  *variable = local_variable(model, owner->first, owner->last, name);
  if (*variable >= 0)
    return MS_OK;
  for (int v = owner->first; v < owner->last; v++)
    ms_suggestion_offer(&suggestion, model->variables.items[v].name);
  return ms_xml_fail(node, "the component '%s' has no variable '%s'%s", owner->name, name,
                     suggestion.hint);
}

static ms_status unused_name(const ms_cellml_model *model, const char *proposed_dt,
                             const char **name)
{
  int uses = 1;
  *name = proposed_dt;
  for (int c = 0; c < model->components.count; c++)
    if (ms_text_equal(model->components.items[c].name, *name))
      MS_TRY(ms_pool_print(model->pool, name, "%s_%d", proposed_dt, ++uses));
  return MS_OK;
}

static ms_status add_component(const scope *s, xmlNode *node, const char *name)
{
  ms_cellml_model *model = s->model;
  ms_cellml_component component = {s->file, node, NULL, model->variables.count, 0};
  const xmlNode *unread =
      ms_xml_child(node, "reaction") ? ms_xml_child(node, "reaction") : ms_xml_child(node, "reset");
  if (unread)
    return ms_xml_fail(unread, "a %s cannot be run; the model must be plain equations",
                       (const char *)unread->name);
  MS_TRY(unused_name(model, name, &component.name));
  MS_FOR_CHILDREN(child, node, "variable") {
    ms_cellml_variable variable = {
        .node = child, .component = model->components.count, .head = model->variables.count};
    const char *unit;
    MS_TRY(read_name(child, &variable.name));
    if (local_variable(model, component.first, model->variables.count, variable.name) >= 0)
      return ms_xml_fail(child, "'%s' is declared twice", variable.name);
    if (model->variables.count == MOST_DECLARATIONS)
      return ms_xml_fail(child, "a model may declare %d variables", MOST_DECLARATIONS);
    MS_TRY(ms_xml_need_attribute(child, "units", &unit));
    MS_TRY(ms_cellml_find_unit(s->file, child, unit, &variable.unit));
    MS_APPEND(model->pool, model->variables, variable);
  }
  if (model->components.count == MOST_COMPONENTS)
    return ms_xml_fail(node, "a model may have %d components, with its imports", MOST_COMPONENTS);
  component.last = model->variables.count;
  MS_APPEND(model->pool, model->components, component);
  return MS_OK;
}

static int find_member(const scope *s, const char *name)
{
  for (int m = 0; m < s->members.count; m++)
    if (ms_text_equal(s->members.items[m].name, name))
      return s->members.items[m].component;
  return -1;
}

static xmlNode *declaration(const ms_cellml_file *file, const char *name)
{
  xmlNode *node = ms_xml_named(file->root, "component", name);
  MS_FOR_CHILDREN(import, file->root, "import")
    node = node ? node : ms_xml_named(import, "component", name);
  return node;
}

static ms_status bring(scope *s, const xmlNode *asker, const char *name, const char *alias);
static ms_status connect_members(const scope *s);

static ms_status add_member(scope *s, xmlNode *node, const char *alias)
{
  member added = {.component = s->model->components.count};
  MS_TRY(read_name(node, &added.name));
  if (find_member(s, added.name) >= 0)
    return ms_xml_fail(node, "there are two components named '%s'", added.name);
  MS_APPEND(s->model->pool, s->members, added);
  alias = alias ? alias : added.name;
  if (!ms_xml_is(node->parent, "import"))
    return add_component(s, node, alias);
  scope inner = {.model = s->model, .file = ms_cellml_imported(s->file, node->parent)};
  const char *original;
  MS_TRY(ms_xml_need_attribute(node, "component_ref", &original));
  MS_TRY(bring(&inner, node, original, alias));
  return connect_members(&inner);
}

static ms_status bring_children(scope *s, const xmlNode *parent, const char *name)
{
  const bool is_owner = ms_xml_is(parent, "component_ref") &&
                        ms_text_equal(ms_xml_attribute(parent, "component"), name);
  MS_FOR_CHILDREN(child, parent, "component_ref") {
    const char *other;
    MS_TRY(ms_xml_need_attribute(child, "component", &other));
    if (is_owner)
      MS_TRY(bring(s, child, other, NULL));
    else
      MS_TRY(bring_children(s, child, name));
  }
  return MS_OK;
}

static bool is_encapsulation(const xmlNode *node)
{
  bool found = ms_xml_is(node, "encapsulation");
  MS_FOR_CHILDREN(kind, node, "relationship_ref")
    found |= ms_text_equal(ms_xml_attribute(kind, "relationship"), "encapsulation");
  return found;
}

/* A component comes first, and then all that it encapsulates. */
static ms_status bring(scope *s, const xmlNode *asker, const char *name, const char *alias)
{
  xmlNode *node = declaration(s->file, name);
  if (!node)
    return ms_xml_fail(asker, "%s has no component '%s'", ms_xml_path(s->file->root), name);
  if (find_member(s, name) >= 0)
    return MS_OK;
  MS_TRY(add_member(s, node, alias));
  MS_FOR_CHILDREN(group, s->file->root, NULL)
    if (is_encapsulation(group))
      MS_TRY(bring_children(s, group, name));
  return MS_OK;
}

static int head_of(ms_cellml_variable *variables, int v)
{
  while (variables[v].head != v)
    v = variables[v].head = variables[variables[v].head].head;
  return v;
}

static ms_status connect_pair(const ms_cellml_model *model, const int *components,
                              const xmlNode *map)
{
  ms_cellml_variable *variables = model->variables.items;
  int ends[2];
  for (int i = 0; i < 2; i++) {
    const char *name;
    MS_TRY(ms_xml_need_attribute(map, i ? "variable_2" : "variable_1", &name));
    MS_TRY(ms_cellml_find_variable(model, components[i], map, name, &ends[i]));
  }
  const ms_cellml_variable *a = &variables[ends[0]], *b = &variables[ends[1]];
  if (!ms_cellml_units_agree(&a->unit, &b->unit))
    return ms_xml_fail(map, "'%s' in %s is connected to '%s' in %s, and the units do not convert",
                       a->name, ms_xml_attribute(a->node, "units"), b->name,
                       ms_xml_attribute(b->node, "units"));
  const int head = head_of(variables, ends[0]);
  variables[head_of(variables, ends[1])].head = head;
  return MS_OK;
}

static ms_status connect_members(const scope *s)
{
  MS_FOR_CHILDREN(connection, s->file->root, "connection") {
    const xmlNode *pair = ms_xml_child(connection, "map_components");
    int components[2];
    for (int i = 0; i < 2; i++) {
      const char *name;
      MS_TRY(ms_xml_need_attribute(pair ? pair : connection, i ? "component_2" : "component_1",
                                   &name));
      components[i] = find_member(s, name);
      if (components[i] < 0 && !declaration(s->file, name))
        return ms_xml_fail(connection, "there is no component '%s'", name);
    }
    if (components[0] < 0 || components[1] < 0)
      continue;
    MS_FOR_CHILDREN(map, connection, "map_variables")
      MS_TRY(connect_pair(s->model, components, map));
  }
  return MS_OK;
}

ms_status ms_cellml_flatten(ms_pool *pool, const ms_cellml_file *file, ms_cellml_model *model)
{
  scope top = {.model = model, .file = file};
  *model = (ms_cellml_model){.pool = pool};
  MS_FOR_CHILDREN(node, file->root, "component")
    MS_TRY(add_member(&top, node, NULL));
  MS_FOR_CHILDREN(import, file->root, "import")
    MS_FOR_CHILDREN(node, import, "component")
      MS_TRY(add_member(&top, node, NULL));
  MS_TRY(connect_members(&top));
  for (int v = 0; v < model->variables.count; v++)
    model->variables.items[v].head = head_of(model->variables.items, v);
  return MS_OK;
}
