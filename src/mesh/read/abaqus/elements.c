/* The keywords that list, generate and copy elements, and the elements' faces. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "mesh/read/abaqus/model.h"

/* VTK's types. An element of none, such as a mass, is passed over. */
enum { NONE = 0, LINE = 3, TRIANGLE = 5, QUADRILATERAL = 9, TETRAHEDRON = 10, HEXAHEDRON = 12 };
enum { WEDGE = 13, PYRAMID = 14 };

/* An element has `size` nodes. Abaqus orders them as VTK does, as far as they are `used`. */
typedef struct {
  int dimension, size, used, vtk_type, linear_type;
} shape;

static const shape shapes[] = {{3, 4, 4, TETRAHEDRON, TETRAHEDRON},
                               {3, 10, 10, 24, TETRAHEDRON},
                               {3, 5, 5, PYRAMID, PYRAMID},
                               {3, 13, 13, 27, PYRAMID},
                               {3, 6, 6, WEDGE, WEDGE},
                               {3, 15, 15, 26, WEDGE},
                               {3, 8, 8, HEXAHEDRON, HEXAHEDRON},
                               {3, 20, 20, 25, HEXAHEDRON},
                               {3, 27, 20, 25, HEXAHEDRON},
                               {2, 3, 3, TRIANGLE, TRIANGLE},
                               {2, 6, 6, 22, TRIANGLE},
                               {2, 4, 4, QUADRILATERAL, QUADRILATERAL},
                               {2, 8, 8, 23, QUADRILATERAL},
                               {2, 9, 9, 28, QUADRILATERAL},
                               {1, 2, 2, LINE, LINE},
                               {1, 3, 2, LINE, LINE}};

static bool has_prefix(const char *type, const char *prefix)
{
  return strncasecmp(type, prefix, strlen(prefix)) == 0;
}

static const shape *shape_of_size(int dimension, long size)
{
  for (int s = 0; s < MS_COUNT(shapes); s++)
    if (shapes[s].dimension == dimension && shapes[s].size == size)
      return &shapes[s];
  return NULL;
}

/* A type is a family and the number of nodes, and then perhaps letters. A beam's has its order. */
static const shape *shape_of(const char *type)
{
  static const struct {
    const char *name;
    int dimension;
  } families[] = {{"C3D", 3},   {"DC3D", 3},  {"DCC3D", 3}, {"AC3D", 3}, {"Q3D", 3},   {"QEC3D", 3},
                  {"EMC3D", 3}, {"EC3D", 3},  {"CSS", 3},   {"SC", 3},   {"CPS", 2},   {"CPE", 2},
                  {"CPEG", 2},  {"CAX", 2},   {"DCAX", 2},  {"DC2D", 2}, {"AC2D", 2},  {"M3D", 2},
                  {"R3D", 2},   {"SFM3D", 2}, {"F3D", 2},   {"STRI", 2}, {"DS", 2},    {"S", 2},
                  {"T3D", 1},   {"T2D", 1},   {"DC1D", 1},  {"RB3D", 1}, {"CONN3D", 1}};
  if (ms_text_alike(type, "STRI65"))
    return shape_of_size(2, 6);
  if (has_prefix(type, "B2") || has_prefix(type, "B3"))
    return shape_of_size(1, type[2] == '2' ? 3 : 2);
  for (int f = 0; f < MS_COUNT(families); f++) {
    if (!has_prefix(type, families[f].name))
      continue;
    const shape *found =
        shape_of_size(families[f].dimension, strtol(type + strlen(families[f].name), NULL, 10));
    if (found)
      return found;
  }
  return NULL;
}

static bool has_no_extent(const char *type)
{
  static const char *const families[] = {"MASS",  "ROTARYI", "SPRING", "DASHPOT",
                                         "DCOUP", "HEATCAP", "GAP",    "JOINT"};
  for (int f = 0; f < MS_COUNT(families); f++)
    if (has_prefix(type, families[f]))
      return true;
  return false;
}

/* Adds an element whose nodes have the numbers in `nodes`, each with `shift` added. */
static ms_status add_element(ms_abaqus_model *model, ms_abaqus_element element, const double *nodes,
                             double shift, int set)
{
  const ms_abaqus_key key = {MS_ABAQUS_ELEMENT, model->scope, element.label, NULL};
  if (ms_abaqus_find(model, key) >= 0)
    return ms_fail(MS_ERROR_INPUT, "the file lists element %.15g twice", element.label);
  MS_TRY(ms_abaqus_spend(model, 1 + element.size));
  MS_TRY(ms_abaqus_enter(model, key, model->elements.count));
  element.scope = model->scope;
  element.first = model->element_nodes.count;
  for (int a = 0; a < element.size; a++)
    MS_APPEND(model->pool, model->element_nodes, nodes[a] + shift);
  MS_APPEND(model->pool, model->elements, element);
  return ms_abaqus_join(model, set, (ms_abaqus_member){.index = model->elements.count - 1});
}

/* An element's nodes may run on over several lines. `*next` is the line after them. */
static ms_status read_element(ms_abaqus_model *model, const ms_abaqus_block *block,
                              const shape *kind, int set, int *next)
{
  ms_abaqus_element element = {
      .label = NAN, .vtk_type = kind->vtk_type, .size = kind->used, .place = &block->lines[*next]};
  ms_cursor line = block->lines[(*next)++];
  double nodes[MS_MAX_NODES] = {0};
  MS_TRY(ms_abaqus_numbers(&line, "an element's number", 1, &element.label));
  for (int a = 0; a < kind->size; a++) {
    if (!ms_cursor_more(&line) && *next < block->line_count)
      line = block->lines[(*next)++];
    if (!ms_cursor_more(&line))
      return ms_cursor_expected(&line, "a node's number");
    MS_TRY(ms_abaqus_numbers(&line, "a node's number", 1, &nodes[a]));
  }
  if (kind->dimension == 1)
    nodes[1] = nodes[kind->size - 1];
  else if (kind->dimension == 3 && ms_cursor_more(&line) && *line.at != ',')
    return ms_cursor_fail(&line, "element %.15g has more than the %d nodes of its type",
                          element.label, kind->size);
  return ms_cursor_blame(&line, add_element(model, element, nodes, 0, set));
}

ms_status ms_abaqus_read_elements(ms_abaqus_model *model, const ms_abaqus_block *block)
{
  static const shape point = {0};
  const char *type;
  int set;
  MS_TRY(ms_abaqus_need(block, "type", &type));
  const shape *kind = shape_of(type);
  if (!kind && !has_no_extent(type))
    return ms_cursor_fail(&block->place, "elements of the type '%.30s' are not read; %s", type,
                          MS_KINDS_READ);
  if (!kind) {
    MS_TRY(ms_contents_ignore(model->file, "the elements of the type %.30s", type));
    kind = &point;
  }
  MS_TRY(ms_abaqus_open_set(model, block, "elset", MS_ABAQUS_ELEMENT_SET, &set));
  for (int next = 0; next < block->line_count;)
    MS_TRY(read_element(model, block, kind, set, &next));
  return MS_OK;
}

static ms_status copy_element(ms_abaqus_model *model, ms_abaqus_element element, double node_shift,
                              double label_shift, int set)
{
  double nodes[MS_MAX_NODES] = {0};
  for (int a = 0; a < element.size; a++)
    nodes[a] = model->element_nodes.items[element.first + a];
  element.label += label_shift;
  return add_element(model, element, nodes, node_shift, set);
}

/* A line of *Elgen has the master element, and then for each of three directions a count, and the
 * increments of the nodes' numbers and of the elements'. */
static ms_status generate_block(ms_abaqus_model *model, const double *given, int set)
{
  const int master =
      ms_abaqus_find(model, (ms_abaqus_key){MS_ABAQUS_ELEMENT, model->scope, given[0], NULL});
  const double *axes = given + 1;
  long counts[3];
  if (master < 0)
    return ms_fail(MS_ERROR_INPUT, "there is no element %.15g", given[0]);
  for (int d = 0; d < 3; d++)
    counts[d] = (long)fmin(fmax(axes[3 * d], 1), 1e6);
  MS_TRY(ms_abaqus_join(model, set, (ms_abaqus_member){.index = master}));
  for (long i = 1; i < counts[0] * counts[1] * counts[2]; i++) {
    double shifts[2] = {0};
    for (long d = 0, rest = i; d < 3; rest /= counts[d++])
      for (int k = 0; k < 2; k++)
        shifts[k] += (double)(rest % counts[d]) * axes[3 * d + 1 + k];
    MS_TRY(copy_element(model, model->elements.items[master], shifts[0], shifts[1], set));
  }
  return MS_OK;
}

ms_status ms_abaqus_generate_elements(ms_abaqus_model *model, const ms_abaqus_block *block)
{
  int set;
  MS_TRY(ms_abaqus_open_set(model, block, "elset", MS_ABAQUS_ELEMENT_SET, &set));
  for (int i = 0; i < block->line_count; i++) {
    ms_cursor line = block->lines[i];
    double given[10] = {0, 1, 1, 1, 1, 0, 0, 1, 0, 0};
    MS_TRY(ms_abaqus_numbers(&line, "a whole number", MS_COUNT(given), given));
    MS_TRY(ms_cursor_blame(&line, generate_block(model, given, set)));
  }
  return MS_OK;
}

ms_status ms_abaqus_copy_elements(ms_abaqus_model *model, const ms_abaqus_block *block)
{
  MS_SCRATCH(scratch);
  ms_abaqus_members members = {0};
  const char *name;
  double node_shift = 0, label_shift = 0;
  int set, *indices;
  MS_TRY(ms_abaqus_need(block, "oldset", &name));
  MS_TRY(ms_abaqus_number(block, "shiftnodes", &node_shift));
  MS_TRY(ms_abaqus_number(block, "elementshift", &label_shift));
  MS_TRY(ms_cursor_blame(&block->place, ms_abaqus_look_up(model, &scratch, MS_ABAQUS_ELEMENT,
                                                          model->scope, name, &members)));
  MS_TRY(ms_abaqus_open_set(model, block, "newset", MS_ABAQUS_ELEMENT_SET, &set));
  MS_NEW(&scratch, indices, members.count);
  for (int i = 0; i < members.count; i++)
    indices[i] = members.items[i].index;
  const int count = ms_indices_sort_distinct(members.count, indices);
  for (int i = 0; i < count; i++) {
    ms_abaqus_element element = model->elements.items[indices[i]];
    element.is_mirrored |= ms_abaqus_value(block, "reflect") != NULL;
    element.place = &block->place;
    MS_TRY(
        ms_cursor_blame(&block->place, copy_element(model, element, node_shift, label_shift, set)));
  }
  return MS_OK;
}

static ms_status find_nodes(const ms_abaqus_model *model, const ms_abaqus_element *element,
                            double *nodes)
{
  for (int a = 0; a < element->size; a++) {
    const double label = model->element_nodes.items[element->first + a];
    nodes[a] = ms_abaqus_find(model, (ms_abaqus_key){MS_ABAQUS_NODE, element->scope, label, NULL});
    if (nodes[a] < 0)
      return ms_cursor_fail(element->place,
                            "element %.15g uses node %.15g, which the file does not list",
                            element->label, label);
  }
  return MS_OK;
}

ms_status ms_abaqus_add_cells(ms_abaqus_model *model)
{
  for (int e = 0; e < model->elements.count; e++) {
    const ms_abaqus_element *element = &model->elements.items[e];
    double nodes[MS_MAX_NODES];
    MS_TRY(find_nodes(model, element, nodes));
    MS_TRY(ms_contents_add_vtk_cell(model->file, element->vtk_type, element->size, nodes, 0,
                                    (long)element->label));
  }
  return MS_OK;
}

/* The corners of S1, S2 and so on, counted from 1 as in the manual. */
static const char *const *faces_of(int vtk_type)
{
  static const char *const faces[][7] = {
      [TRIANGLE] = {"12", "23", "31"},
      [QUADRILATERAL] = {"12", "23", "34", "41"},
      [TETRAHEDRON] = {"123", "142", "243", "341"},
      [PYRAMID] = {"1234", "152", "253", "354", "451"},
      [WEDGE] = {"123", "465", "1452", "2563", "3641"},
      [HEXAHEDRON] = {"1234", "5876", "1562", "2673", "3784", "4851"}};
  for (int s = 0; s < MS_COUNT(shapes); s++)
    if (shapes[s].vtk_type == vtk_type)
      return faces[shapes[s].linear_type];
  return faces[NONE];
}

static ms_status add_side(ms_abaqus_model *model, const ms_abaqus_element *element,
                          const char *corners, int tag)
{
  const int size = (int)strlen(corners);
  double nodes[MS_MAX_NODES], face[4];
  MS_TRY(find_nodes(model, element, nodes));
  for (int a = 0; a < size; a++)
    face[a] = nodes[corners[a] - '1'];
  const int polygon = size == 3 ? TRIANGLE : QUADRILATERAL;
  return ms_contents_add_vtk_cell(model->file, size == 2 ? LINE : polygon, size, face, tag,
                                  (long)element->label);
}

ms_status ms_abaqus_add_face(ms_abaqus_model *model, ms_abaqus_member member, int tag,
                             int dimension)
{
  ms_contents *file = model->file;
  const ms_abaqus_element *element = &model->elements.items[member.index];
  const char *const *faces = faces_of(element->vtk_type);
  if (!ms_cell_has_dimension(&file->cells.items[member.index], dimension))
    return ms_contents_repeat_cell(file, member.index, tag);
  if (member.face == MS_ABAQUS_FREE_FACES) {
    for (int f = 0; faces[f]; f++) {
      MS_TRY(add_side(model, element, faces[f], tag));
      file->cells.items[file->cells.count - 1].may_be_inside = true;
    }
    return MS_OK;
  }
  if (member.face == MS_ABAQUS_WHOLE && dimension < 3)
    return ms_contents_repeat_cell(file, member.index, tag);
  if (member.face == MS_ABAQUS_WHOLE || !faces[member.face - 1] || element->is_mirrored)
    return ms_fail(MS_ERROR_INPUT, "%s: a surface names %s of element %.15g", file->path,
                   element->is_mirrored ? "a face, which is not read after *Elcopy's reflection,"
                                        : "no face",
                   element->label);
  return add_side(model, element, faces[member.face - 1], tag);
}
