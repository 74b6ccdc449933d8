/* Sets and surfaces, which become the tags, by name. */
#include "base/text.h"
#include "mesh/read/abaqus/model.h"

/* Decks that orient each element by itself have a set for each, and those are no regions. */
enum { MOST_SINGLES = 200, SEVERAL_SCOPES = 1 << 30 };

static ms_status join_all(ms_abaqus_model *model, int set, const ms_abaqus_members *members,
                          int face)
{
  for (int i = 0; i < members->count; i++)
    MS_TRY(ms_abaqus_join(model, set, (ms_abaqus_member){members->items[i].index, face}));
  return MS_OK;
}

/* Adds those numbers of a range that are in use. If it is longer than the list of known items, that
 * list is searched instead. */
static ms_status join_range(ms_abaqus_model *model, int set, ms_abaqus_key key, const double *range)
{
  const bool of_nodes = key.kind == MS_ABAQUS_NODE;
  const int known = of_nodes ? model->file->points.count : model->elements.count;
  const double step = range[2] != 0 ? range[2] : 1, count = (range[1] - range[0]) / step + 1;
  if (!(step > 0 && count >= 1))
    return ms_fail(MS_ERROR_INPUT, "expected the first, the last and the step, in rising order");
  MS_TRY(ms_abaqus_spend(model, fmin(count, known)));
  for (int i = 0; i < fmin(floor(count), known); i++) {
    if (count <= known)
      key.label = range[0] + i * step;
    else
      key.label = of_nodes ? (double)model->file->point_labels.items[i].label
                           : model->elements.items[i].label;
    const int index = ms_abaqus_find(model, key);
    const bool is_in_range = index == i && key.label >= range[0] && key.label <= range[1] &&
                             fmod(key.label - range[0], step) == 0;
    if (index >= 0 && (count <= known || is_in_range))
      MS_TRY(ms_abaqus_join(model, set, (ms_abaqus_member){.index = index}));
  }
  return MS_OK;
}

static ms_status join_nodes_of(ms_abaqus_model *model, int set, const ms_abaqus_members *elements)
{
  for (int i = 0; i < elements->count; i++) {
    const ms_abaqus_element *element = &model->elements.items[elements->items[i].index];
    for (int a = 0; a < element->size; a++) {
      const int index = ms_abaqus_find(
          model, (ms_abaqus_key){MS_ABAQUS_NODE, element->scope,
                                 model->element_nodes.items[element->first + a], NULL});
      if (index >= 0)
        MS_TRY(ms_abaqus_join(model, set, (ms_abaqus_member){.index = index}));
    }
  }
  return MS_OK;
}

static ms_status read_members(ms_abaqus_model *model, const ms_abaqus_block *block, int set,
                              ms_abaqus_key key)
{
  MS_SCRATCH(scratch);
  ms_abaqus_members members = {0};
  for (int i = 0; i < block->line_count; i++) {
    ms_cursor line = block->lines[i];
    double range[3] = {NAN, NAN, 1};
    if (ms_abaqus_value(block, "generate")) {
      MS_TRY(ms_abaqus_numbers(&line, "the first, the last and the step", 3, range));
      MS_TRY(ms_cursor_blame(&line, join_range(model, set, key, range)));
      continue;
    }
    for (ms_word word; ms_abaqus_field(&line, &word);) {
      if (!*word.text)
        continue;
      MS_TRY(ms_cursor_blame(
          &line, ms_abaqus_look_up(model, &scratch, key.kind, key.scope, word.text, &members)));
      MS_TRY(ms_cursor_blame(&line, join_all(model, set, &members, MS_ABAQUS_WHOLE)));
    }
  }
  return MS_OK;
}

ms_status ms_abaqus_read_set(ms_abaqus_model *model, const ms_abaqus_block *block)
{
  MS_SCRATCH(scratch);
  const bool of_nodes = ms_text_alike(block->name, "nset");
  const char *instance = ms_abaqus_value(block, "instance"), *name,
             *elements = of_nodes ? ms_abaqus_value(block, "elset") : NULL;
  ms_abaqus_key key = {.kind = of_nodes ? MS_ABAQUS_NODE : MS_ABAQUS_ELEMENT,
                       .scope = model->scope};
  ms_abaqus_members members = {0};
  int set;
  MS_TRY(ms_abaqus_need(block, of_nodes ? "nset" : "elset", &name));
  if (instance && model->scopes.count > 1)
    key.scope = ms_abaqus_find(model, (ms_abaqus_key){MS_ABAQUS_INSTANCE, 0, 0, instance});
  else if (model->scopes.count == 2 && ms_abaqus_value(block, "generate"))
    key.scope = 1; /* the assembly may leave out the name of its only instance */
  if (key.scope < 0)
    return ms_cursor_fail(&block->place, "there is no instance '%.40s'", instance);
  MS_TRY(ms_abaqus_open_set(model, block, block->name,
                            of_nodes ? MS_ABAQUS_NODE_SET : MS_ABAQUS_ELEMENT_SET, &set));
  if (elements)
    MS_TRY(ms_cursor_blame(&block->place, ms_abaqus_look_up(model, &scratch, MS_ABAQUS_ELEMENT,
                                                            key.scope, elements, &members)));
  MS_TRY(join_nodes_of(model, set, &members));
  return read_members(model, block, set, key);
}

ms_status ms_abaqus_read_surface(ms_abaqus_model *model, const ms_abaqus_block *block)
{
  MS_SCRATCH(scratch);
  const char *type = ms_abaqus_value(block, "type"), *name;
  const bool of_nodes = ms_text_alike(type, "node");
  ms_abaqus_members members = {0};
  int set;
  MS_TRY(ms_abaqus_need(block, "name", &name));
  if ((type && ms_text_index(type, "element node") < 0) || ms_abaqus_value(block, "combine") ||
      ms_abaqus_value(block, "crop"))
    return ms_contents_ignore(model->file, "the surface '%.80s', which lists no faces or nodes",
                              name);
  MS_TRY(ms_abaqus_open_set(model, block, "name",
                            of_nodes ? MS_ABAQUS_NODE_SURFACE : MS_ABAQUS_SURFACE, &set));
  for (int i = 0; i < block->line_count; i++) {
    ms_cursor line = block->lines[i];
    ms_word owner, side;
    ms_abaqus_field(&line, &owner);
    ms_abaqus_field(&line, &side);
    const int face =
        *side.text ? 1 + ms_text_index(side.text, "S1 S2 S3 S4 S5 S6") : MS_ABAQUS_FREE_FACES;
    MS_TRY(ms_cursor_blame(&line, ms_abaqus_look_up(model, &scratch,
                                                    of_nodes ? MS_ABAQUS_NODE : MS_ABAQUS_ELEMENT,
                                                    model->scope, owner.text, &members)));
    MS_TRY(ms_cursor_blame(&line, join_all(model, set, &members, face)));
  }
  return MS_OK;
}

typedef struct {
  ms_abaqus_model *model;
  int dimension, tags, singles;
  int *stamps;     /* for each node, one more than the last set that it was found in */
  bool *in_region; /* for each element */
} tagger;

static const ms_abaqus_set *namesake(const tagger *t, const ms_abaqus_set *set, ms_abaqus_kind kind)
{
  const int found =
      ms_abaqus_find(t->model, (ms_abaqus_key){kind, set->key.scope, 0, set->key.name});
  return found < 0 ? NULL : &t->model->sets.items[found];
}

static bool is_surface(const ms_abaqus_set *set)
{
  return set->key.kind == MS_ABAQUS_SURFACE || set->key.kind == MS_ABAQUS_NODE_SURFACE;
}

/* Abaqus/CAE writes a set of faces as their nodes, and under the same name the elements behind
 * them. A set of cells has all the nodes of its elements. */
static bool is_set_of_faces(tagger *t, const ms_abaqus_set *nodes, const ms_abaqus_set *elements)
{
  const ms_contents *file = t->model->file;
  const int stamp = 1 + (int)(nodes - t->model->sets.items);
  for (int i = 0; i < nodes->members.count; i++)
    t->stamps[nodes->members.items[i].index] = stamp;
  for (int i = 0; i < elements->members.count; i++) {
    const ms_file_cell *cell = &file->cells.items[elements->members.items[i].index];
    if (!ms_cell_has_dimension(cell, t->dimension))
      continue;
    for (int a = 0; a < cell->kind->corner_count; a++)
      if (t->stamps[file->nodes.items[cell->first + a]] != stamp)
        return true;
  }
  return false;
}

static bool lies_behind_faces(tagger *t, const ms_abaqus_set *elements)
{
  const ms_abaqus_set *nodes = namesake(t, elements, MS_ABAQUS_NODE_SET);
  return nodes && is_set_of_faces(t, nodes, elements);
}

/* A set of nodes is a surface too, unless it stands for a surface or a region of its name. */
static bool is_tag(tagger *t, const ms_abaqus_set *set)
{
  const ms_abaqus_set *elements = namesake(t, set, MS_ABAQUS_ELEMENT_SET);
  const int count = set->members.count;
  if (is_surface(set))
    return true;
  if (set->is_internal || count == 0 || namesake(t, set, MS_ABAQUS_SURFACE) ||
      namesake(t, set, MS_ABAQUS_NODE_SURFACE))
    return false;
  if (set == elements)
    return count > 1 || t->singles <= MOST_SINGLES;
  if (elements)
    return is_set_of_faces(t, set, elements);
  return count != t->model->file->points.count &&
         (set->key.scope == 0 || count != t->model->scopes.items[set->key.scope].node_count);
}

/* A name that several scopes have is the assembly's; an instance's follows its own and a point. */
static ms_status name_of(const tagger *t, const ms_abaqus_set *set, const char **name)
{
  const ms_abaqus_key title = {MS_ABAQUS_TITLE, 0, 0, set->key.name};
  *name = set->key.name;
  if (set->key.scope == 0 || ms_abaqus_find(t->model, title) != SEVERAL_SCOPES)
    return MS_OK;
  return ms_pool_print(t->model->pool, name, "%s.%s", t->model->scopes.items[set->key.scope].name,
                       set->key.name);
}

static ms_status tag_set(tagger *t, const ms_abaqus_set *set)
{
  ms_contents *file = t->model->file;
  const int tag = ++t->tags, count = set->members.count;
  const char *name;
  int *indices;
  MS_TRY(name_of(t, set, &name));
  MS_NEW(file->pool, indices, count);
  for (int i = 0; i < count; i++)
    indices[i] = set->members.items[i].index;
  if (set->key.kind == MS_ABAQUS_ELEMENT_SET)
    return ms_contents_name_cells(file, count, indices, tag, name);
  if (set->key.kind == MS_ABAQUS_SURFACE)
    for (int i = 0; i < count; i++)
      MS_TRY(ms_abaqus_add_face(t->model, set->members.items[i], tag, t->dimension));
  else
    MS_APPEND(file->pool, file->node_sets,
              (ms_draft_node_set){.tag = tag, .count = count, .nodes = indices});
  return ms_contents_add_name(file, -1, tag, name);
}

/* Notes the scopes of each name, and the elements that are in true regions. */
static ms_status survey(tagger *t, const ms_abaqus_set *set)
{
  const ms_abaqus_key title = {MS_ABAQUS_TITLE, 0, 0, set->key.name};
  const int scope = ms_abaqus_find(t->model, title);
  if (set->key.kind == MS_ABAQUS_ELEMENT_SET && !lies_behind_faces(t, set))
    for (int i = 0; i < set->members.count; i++)
      t->in_region[set->members.items[i].index] = true;
  return ms_abaqus_enter(t->model, title,
                         scope < 0 || scope == set->key.scope ? set->key.scope : SEVERAL_SCOPES);
}

/* The elements behind a set of faces must not be taken from a true region. */
static bool would_steal(tagger *t, const ms_abaqus_set *set)
{
  if (set->key.kind != MS_ABAQUS_ELEMENT_SET || !lies_behind_faces(t, set))
    return false;
  for (int i = 0; i < set->members.count; i++)
    if (t->in_region[set->members.items[i].index])
      return true;
  return false;
}

ms_status ms_abaqus_add_tags(ms_abaqus_model *model)
{
  const ms_abaqus_set *sets = model->sets.items;
  tagger t = {.model = model, .dimension = ms_contents_dimension(model->file)};
  MS_NEW(model->pool, t.stamps, model->file->points.count);
  MS_NEW(model->pool, t.in_region, model->elements.count);
  for (int s = 0; s < model->sets.count; s++)
    t.singles += sets[s].key.kind == MS_ABAQUS_ELEMENT_SET && !sets[s].is_internal &&
                 sets[s].members.count == 1;
  if (t.singles > MOST_SINGLES)
    MS_TRY(ms_contents_ignore(model->file, "the %d sets of one element, as regions", t.singles));
  for (int s = 0; s < model->sets.count; s++)
    if (is_tag(&t, &sets[s]))
      MS_TRY(survey(&t, &sets[s]));
  for (int surfaces = 1; surfaces >= 0; surfaces--)
    for (int s = 0; s < model->sets.count; s++)
      if (is_surface(&sets[s]) == surfaces && is_tag(&t, &sets[s]) && !would_steal(&t, &sets[s]))
        MS_TRY(tag_set(&t, &sets[s]));
  return MS_OK;
}
