/* The keywords that list, generate and copy nodes. */
#include "base/text.h"
#include "mesh/read/abaqus/model.h"

/* Against the model's allowance, a node counts as this many members of sets. */
enum { NODE_COST = 4 };

static const double degree = M_PI / 180;

/* A node that is given again moves, as in Abaqus. */
static ms_status place_node(ms_abaqus_model *model, double label, ms_vec3 position, int set)
{
  ms_contents *file = model->file;
  const ms_abaqus_key key = {MS_ABAQUS_NODE, model->scope, label, NULL};
  int index = ms_abaqus_find(model, key);
  MS_TRY(ms_abaqus_spend(model, NODE_COST));
  MS_TRY(ms_contents_add_point(file, position.at));
  if (index < 0) {
    MS_TRY(ms_abaqus_enter(model, key, index = file->points.count - 1));
    MS_APPEND(file->pool, file->point_labels, (ms_label){(long)label, index});
    model->scopes.items[model->scope].node_count++;
  } else {
    file->points.count--;
    if (ms_vec3_distance(file->points.items[index], position) > 0)
      MS_TRY(ms_contents_ignore(file, "the earlier places of nodes that are given twice"));
    file->points.items[index] = position;
  }
  return ms_abaqus_join(model, set, (ms_abaqus_member){.index = index});
}

/* Converts from the block's SYSTEM (rectangular, cylindrical or spherical), and then from that of
 * *System. The second spherical angle is a latitude. */
static ms_status to_global(const ms_abaqus_model *model, const ms_abaqus_block *block,
                           const double *given, ms_vec3 *position)
{
  const char *system = ms_abaqus_value(block, "system");
  const double r = given[0], theta = degree * given[1], phi = degree * given[2];
  if (!system || ms_text_index(system, "R RC") >= 0)
    *position = ms_vec3_of(given);
  else if (ms_text_alike(system, "C"))
    *position = (ms_vec3){{r * cos(theta), r * sin(theta), given[2]}};
  else if (ms_text_alike(system, "S"))
    *position = (ms_vec3){{r * cos(phi) * cos(theta), r * cos(phi) * sin(theta), r * sin(phi)}};
  else
    return ms_cursor_fail(&block->place, "the system is R, C or S, not '%.30s'", system);
  *position = ms_abaqus_move(&model->system, *position);
  return MS_OK;
}

ms_status ms_abaqus_read_nodes(ms_abaqus_model *model, const ms_abaqus_block *block)
{
  int set;
  MS_TRY(ms_abaqus_open_set(model, block, "nset", MS_ABAQUS_NODE_SET, &set));
  for (int i = 0; i < block->line_count; i++) {
    ms_cursor line = block->lines[i];
    double label = NAN, given[3] = {0};
    ms_vec3 position = {0};
    MS_TRY(ms_abaqus_numbers(&line, "a node's number", 1, &label));
    MS_TRY(ms_abaqus_numbers(&line, "a coordinate", 3, given));
    MS_TRY(to_global(model, block, given, &position));
    MS_TRY(ms_cursor_blame(&line, place_node(model, label, position, set)));
    if (ms_cursor_more(&line))
      MS_TRY(ms_contents_ignore(model->file, "the normals of the nodes"));
  }
  return MS_OK;
}

/* *System gives the origin, a point on the x axis, and one in the x-y plane, or else z stays. */
ms_status ms_abaqus_read_system(ms_abaqus_model *model, const ms_abaqus_block *block)
{
  ms_cursor first = ms_abaqus_line(block, 0), second = ms_abaqus_line(block, 1);
  ms_vec3 origin = {0}, on_axis = {0}, in_plane = {0}, z = {{0, 0, 1}};
  MS_TRY(ms_abaqus_numbers(&first, "a coordinate", 3, origin.at));
  model->system = (ms_abaqus_motion){ms_mat3_identity(), origin};
  if (!ms_cursor_more(&first) && block->line_count < 2)
    return MS_OK;
  MS_TRY(ms_abaqus_numbers(&first, "a coordinate", 3, on_axis.at));
  MS_TRY(ms_abaqus_numbers(&second, "a coordinate", 3, in_plane.at));
  ms_vec3 x = ms_vec3_subtract(on_axis, origin);
  if (block->line_count > 1)
    z = ms_vec3_unit(ms_vec3_cross(x, ms_vec3_subtract(in_plane, origin)));
  x = ms_vec3_unit(ms_vec3_reject(x, z));
  if (!isfinite(ms_vec3_norm(x)))
    return ms_cursor_fail(&first, "these points give no axes");
  const ms_mat3 axes = ms_mat3_of_rows(x, ms_vec3_cross(z, x), z);
  model->system.turn = ms_mat3_transpose(&axes);
  return MS_OK;
}

static ms_status position_of(const ms_abaqus_model *model, double label, ms_vec3 *position)
{
  const int index =
      ms_abaqus_find(model, (ms_abaqus_key){MS_ABAQUS_NODE, model->scope, label, NULL});
  if (index < 0)
    return ms_fail(MS_ERROR_INPUT, "there is no node %.15g", label);
  *position = model->file->points.items[index];
  return MS_OK;
}

/* A straight line ('L'), a parabola through `extra` ('P'), or an arc about it ('C'). */
typedef struct {
  char shape;
  ms_vec3 start, end, extra, normal;
  double angle;
} curve;

static ms_status measure_arc(curve *arc)
{
  const ms_vec3 from = ms_vec3_subtract(arc->start, arc->extra),
                to = ms_vec3_subtract(arc->end, arc->extra), across = ms_vec3_cross(from, to);
  const double radius = ms_vec3_norm(from);
  if (ms_vec3_norm(arc->normal) == 0 && ms_vec3_norm(across) > 1e-6 * radius * radius)
    arc->normal = across;
  arc->normal = ms_vec3_unit(arc->normal);
  arc->angle = atan2(ms_vec3_dot(across, arc->normal), ms_vec3_dot(from, to));
  arc->angle += arc->angle > 0 ? 0 : 2 * M_PI;
  const ms_mat3 turn = ms_abaqus_rotation(arc->normal, arc->angle);
  if (!(ms_vec3_distance(ms_mat3_apply(&turn, from), to) <= 1e-3 * radius))
    return ms_fail(MS_ERROR_INPUT, "the two nodes lie on no one circle about this centre; a half "
                                   "circle also needs its normal");
  return MS_OK;
}

static ms_vec3 point_on(const curve *c, double t)
{
  const ms_vec3 chord = ms_vec3_subtract(c->end, c->start);
  if (c->shape == 'C') {
    const ms_mat3 turn = ms_abaqus_rotation(c->normal, t * c->angle);
    return ms_vec3_add(c->extra, 1, ms_mat3_apply(&turn, ms_vec3_subtract(c->start, c->extra)));
  }
  const ms_vec3 sag = ms_vec3_subtract(c->extra, ms_vec3_add(c->start, 0.5, chord));
  return ms_vec3_add(ms_vec3_add(c->start, t, chord), c->shape == 'P' ? 4 * t * (1 - t) : 0, sag);
}

/* The fields of a line of *Ngen. The point and the normal take three each. */
enum { FIRST, LAST, INCREMENT, EXTRA_NODE, EXTRA_POINT, NORMAL = 7, FIELDS = 10 };

static ms_status generate_line(ms_abaqus_model *model, const double *given, curve c, int set)
{
  const double step = given[INCREMENT] != 0 ? given[INCREMENT] : 1,
               steps = (given[LAST] - given[FIRST]) / step;
  MS_TRY(position_of(model, given[FIRST], &c.start));
  MS_TRY(position_of(model, given[LAST], &c.end));
  if (given[EXTRA_NODE] != 0)
    MS_TRY(position_of(model, given[EXTRA_NODE], &c.extra));
  if (!(steps >= 1 && steps < 0x1p31) || steps != floor(steps))
    return ms_fail(MS_ERROR_INPUT, "the increment does not lead from the first node to the last");
  if (c.shape == 'C')
    MS_TRY(measure_arc(&c));
  MS_TRY(place_node(model, given[FIRST], c.start, set));
  for (int k = 1; k < steps; k++)
    MS_TRY(place_node(model, given[FIRST] + k * step, point_on(&c, k / steps), set));
  return place_node(model, given[LAST], c.end, set);
}

ms_status ms_abaqus_generate_nodes(ms_abaqus_model *model, const ms_abaqus_block *block)
{
  const char *shape = ms_abaqus_value(block, "line");
  const int rank = shape ? ms_text_index(shape, "L P C") : 0;
  int set;
  if (rank < 0)
    return ms_cursor_fail(&block->place, "the line is P or C, not '%.30s'", shape);
  MS_TRY(ms_abaqus_open_set(model, block, "nset", MS_ABAQUS_NODE_SET, &set));
  for (int i = 0; i < block->line_count; i++) {
    ms_cursor line = block->lines[i];
    double given[FIELDS] = {0};
    MS_TRY(ms_abaqus_numbers(&line, "a number", FIELDS, given));
    curve c = {.shape = "LPC"[rank],
               .normal = ms_mat3_apply(&model->system.turn, ms_vec3_of(given + NORMAL))};
    MS_TRY(to_global(model, block, given + EXTRA_POINT, &c.extra));
    MS_TRY(ms_cursor_blame(&line, generate_line(model, given, c, set)));
  }
  return MS_OK;
}

/* A set's nodes, each once and in rising order, unless it is unsorted. */
static ms_status list_nodes(ms_abaqus_model *model, ms_pool *pool, const char *name,
                            ms_labels *nodes)
{
  const int set = ms_abaqus_find(model, (ms_abaqus_key){MS_ABAQUS_NODE_SET, model->scope, 0, name});
  ms_abaqus_members members = {0};
  MS_TRY(ms_abaqus_look_up(model, pool, MS_ABAQUS_NODE, model->scope, name, &members));
  MS_NEW(pool, nodes->items, members.count);
  for (int i = 0; i < members.count; i++)
    nodes->items[i] = model->file->point_labels.items[members.items[i].index];
  nodes->count = nodes->capacity = members.count;
  if (set >= 0 && model->sets.items[set].is_unsorted)
    return MS_OK;
  MS_TRY(ms_labels_sort(nodes, NULL));
  nodes->count = 0;
  for (int i = 0; i < members.count; i++)
    if (i == 0 || nodes->items[i].label != nodes->items[nodes->count - 1].label)
      nodes->items[nodes->count++] = nodes->items[i];
  return MS_OK;
}

/* A line of *Nfill. Each interval is the one before it divided by the bias. */
static ms_status fill_between(ms_abaqus_model *model, ms_cursor line, double bias, int set)
{
  MS_SCRATCH(scratch);
  ms_labels bounds[2] = {0};
  double given[2] = {0, 1}; /* the intervals, and the increment of the numbers */
  for (int side = 0; side < 2; side++) {
    ms_word name;
    ms_abaqus_field(&line, &name);
    MS_TRY(list_nodes(model, &scratch, name.text, &bounds[side]));
  }
  line.path = NULL;
  MS_TRY(ms_abaqus_numbers(&line, "a whole number", 2, given));
  const int intervals = ms_count_of(given[0]);
  if (intervals < 1 || !(bias > 0))
    return ms_fail(MS_ERROR_INPUT, "the number of intervals and the bias must be positive");
  for (int i = 0; i < bounds[0].count && i < bounds[1].count; i++) {
    const ms_label first = bounds[0].items[i], last = bounds[1].items[i];
    const curve c = {'L', .start = model->file->points.items[first.index],
                     .end = model->file->points.items[last.index]};
    MS_TRY(place_node(model, (double)first.label, c.start, set));
    for (int k = 1; k < intervals; k++) {
      const double t =
          bias == 1 ? (double)k / intervals : (1 - pow(bias, -k)) / (1 - pow(bias, -intervals));
      MS_TRY(place_node(model, (double)first.label + k * given[1], point_on(&c, t), set));
    }
    MS_TRY(place_node(model, (double)last.label, c.end, set));
  }
  return MS_OK;
}

ms_status ms_abaqus_fill_nodes(ms_abaqus_model *model, const ms_abaqus_block *block)
{
  double bias = 1;
  int set;
  MS_TRY(ms_abaqus_number(block, "bias", &bias));
  MS_TRY(ms_abaqus_open_set(model, block, "nset", MS_ABAQUS_NODE_SET, &set));
  for (int i = 0; i < block->line_count; i++)
    MS_TRY(ms_cursor_blame(&block->lines[i], fill_between(model, block->lines[i], bias, set)));
  return MS_OK;
}

/* Reads a reflection in the point a, the line a b, or the plane a b c. */
static ms_status read_reflection(const ms_abaqus_block *block, ms_abaqus_motion *motion)
{
  enum { POINT, LINE, MIRROR };
  const int kind = ms_text_index(ms_abaqus_value(block, "reflect"), "point line mirror");
  ms_cursor first = ms_abaqus_line(block, 0), second = ms_abaqus_line(block, 1);
  double given[9] = {0};
  MS_TRY(ms_abaqus_numbers(&first, "a coordinate", 6, given));
  MS_TRY(ms_abaqus_numbers(&second, "a coordinate", 3, given + 6));
  const ms_vec3 a = ms_vec3_of(given), along = ms_vec3_subtract(ms_vec3_of(given + 3), a);
  const ms_vec3 axis = ms_vec3_unit(
      kind == MIRROR ? ms_vec3_cross(along, ms_vec3_subtract(ms_vec3_of(given + 6), a)) : along);
  if (kind < 0 || (kind != POINT && !isfinite(ms_vec3_norm(axis))))
    return ms_cursor_fail(&block->place, "this gives no point, line or mirror to reflect in");
  *motion = (ms_abaqus_motion){0};
  for (int d = 0; d < 3; d++)
    motion->turn.at[d][d] = kind == MIRROR ? 1 : -1;
  if (kind != POINT)
    ms_mat3_add_outer(&motion->turn, kind == MIRROR ? -2 : 2, axis, axis);
  motion->shift = ms_vec3_subtract(a, ms_mat3_apply(&motion->turn, a));
  return MS_OK;
}

/* The nodes are shifted once, and then turned or reflected for each copy. */
static ms_status read_copying(const ms_abaqus_model *model, const ms_abaqus_block *block,
                              ms_vec3 *shift, ms_abaqus_motion *motion)
{
  ms_cursor line = ms_abaqus_line(block, 0);
  for (int d = 0; d < 3; d++)
    if (model->system.shift.at[d] != 0 || model->system.turn.at[d][d] != 1)
      return ms_cursor_fail(&block->place, "copies under a *System are not read; end that first");
  if (ms_abaqus_value(block, "reflect"))
    return read_reflection(block, motion);
  MS_TRY(ms_abaqus_numbers(&line, "a translation", 3, shift->at));
  return ms_abaqus_read_rotation(ms_abaqus_line(block, 1), motion);
}

ms_status ms_abaqus_copy_nodes(ms_abaqus_model *model, const ms_abaqus_block *block)
{
  MS_SCRATCH(scratch);
  const char *name;
  double change = 0, copies = 1;
  ms_vec3 shift = {0};
  ms_abaqus_motion motion = {0};
  ms_labels nodes = {0};
  int set;
  MS_TRY(read_copying(model, block, &shift, &motion));
  MS_TRY(ms_abaqus_need(block, "changenumber", &name));
  MS_TRY(ms_abaqus_number(block, "changenumber", &change));
  MS_TRY(ms_abaqus_number(block, "multiple", &copies));
  MS_TRY(ms_abaqus_need(block, "oldset", &name));
  MS_TRY(ms_cursor_blame(&block->place, list_nodes(model, &scratch, name, &nodes)));
  MS_TRY(ms_abaqus_open_set(model, block, "newset", MS_ABAQUS_NODE_SET, &set));
  const int old = ms_abaqus_find(model, (ms_abaqus_key){MS_ABAQUS_NODE_SET, model->scope, 0, name});
  if (set >= 0 && old >= 0 && model->sets.items[set].members.count == 0)
    model->sets.items[set].is_unsorted = model->sets.items[old].is_unsorted;
  for (int i = 0; i < nodes.count; i++) {
    ms_vec3 position = ms_vec3_add(model->file->points.items[nodes.items[i].index], 1, shift);
    for (int k = 1; k <= ms_count_of(copies); k++) {
      position = ms_abaqus_move(&motion, position);
      MS_TRY(ms_cursor_blame(
          &block->place,
          place_node(model, (double)nodes.items[i].label + k * change, position, set)));
    }
  }
  return MS_OK;
}
