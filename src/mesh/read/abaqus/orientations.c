/* The orientations of solid sections, as fibres and sheets. These are the first two axes, unless
 * the orientation gives local directions. */
#include <ctype.h>

#include "base/text.h"
#include "mesh/read/abaqus/model.h"

enum { FIBRE, SHEET };

/* The points a, b and c that define an orientation in the manual; see axes_of. */
typedef struct {
  double at[9];
} three_points;

typedef struct {
  ms_abaqus_model *model;
  ms_vec3 *directions[2]; /* the fibre and the sheet of each element */
  /* The points that the last distribution gives to each element, and then its default. */
  three_points *points;
  const ms_abaqus_definition *distribution;
} orienter;

ms_status ms_abaqus_read_definition(ms_abaqus_model *model, const ms_abaqus_block *block)
{
  const bool is_orientation = ms_text_alike(block->name, "orientation");
  ms_abaqus_key key = {.kind = is_orientation ? MS_ABAQUS_ORIENTATION : MS_ABAQUS_DISTRIBUTION,
                       .scope = model->scope,
                       .name = ms_abaqus_value(block, "name")};
  if (!key.name)
    return ms_contents_ignore(model->file, "the keyword %.40s without a name", block->title);
  MS_APPEND(model->pool, model->definitions, (ms_abaqus_definition){model->scope, block, false});
  return ms_abaqus_enter(model, key, model->definitions.count - 1);
}

ms_status ms_abaqus_read_section(ms_abaqus_model *model, const ms_abaqus_block *block)
{
  if (ms_abaqus_value(block, "orientation"))
    MS_APPEND(model->pool, model->sections, (ms_abaqus_definition){model->scope, block, true});
  return MS_OK;
}

/* Finds a definition in the scope, or else in the assembly; or gives NULL. */
static ms_abaqus_definition *find_definition(const ms_abaqus_model *model, ms_abaqus_kind kind,
                                             int scope, const char *name)
{
  int found = ms_abaqus_find(model, (ms_abaqus_key){kind, scope, 0, name});
  if (found < 0)
    found = ms_abaqus_find(model, (ms_abaqus_key){kind, 0, 0, name});
  return found < 0 ? NULL : &model->definitions.items[found];
}

/* Each line gives the points of an element or a set; or if it names neither, the default. */
static ms_status read_distribution(orienter *o, ms_abaqus_definition *distribution)
{
  MS_SCRATCH(scratch);
  ms_abaqus_model *model = o->model;
  const ms_abaqus_block *block = distribution->block;
  ms_abaqus_members members = {0};
  if (o->distribution == distribution)
    return MS_OK;
  o->distribution = distribution;
  distribution->is_used = true;
  MS_TRY(ms_abaqus_spend(model, (double)model->elements.count + block->line_count));
  for (int e = 0; e <= model->elements.count; e++)
    o->points[e].at[0] = NAN;
  for (int i = 0; i < block->line_count; i++) {
    ms_cursor line = block->lines[i];
    three_points points = {0};
    ms_word owner;
    ms_abaqus_field(&line, &owner);
    MS_TRY(ms_abaqus_numbers(&line, "a coordinate", 6, points.at));
    if (!*owner.text) {
      o->points[model->elements.count] = points;
      continue;
    }
    MS_TRY(ms_cursor_blame(&line, ms_abaqus_look_up(model, &scratch, MS_ABAQUS_ELEMENT,
                                                    distribution->scope, owner.text, &members)));
    for (int m = 0; m < members.count; m++)
      o->points[members.items[m].index] = points;
  }
  return MS_OK;
}

/* The fibre and the sheet in the orientation's own axes, after its further rotation. */
static ms_status read_local_directions(const ms_abaqus_block *block, ms_vec3 *local)
{
  ms_cursor line = ms_abaqus_line(block, 1);
  double rotation[2] = {1, 0}, count = 0; /* about an axis, in degrees */
  ms_vec3 axis = {0};
  MS_TRY(ms_abaqus_number(block, "localdirections", &count));
  MS_TRY(ms_abaqus_numbers(&line, "an axis and an angle", 2, rotation));
  if (rotation[0] != 1 && rotation[0] != 2 && rotation[0] != 3)
    return ms_cursor_fail(&line, "the axis is 1, 2 or 3");
  axis.at[(int)rotation[0] - 1] = 1;
  const ms_mat3 turn = ms_abaqus_rotation(axis, rotation[1] * M_PI / 180);
  for (int k = 0; k < 2; k++) {
    line = ms_abaqus_line(block, 2 + k);
    local[k] = (ms_vec3){0};
    local[k].at[k] = count == 0;
    if (k < count)
      MS_TRY(ms_abaqus_numbers(&line, "a direction", 3, local[k].at));
    local[k] = ms_mat3_apply(&turn, local[k]);
  }
  /* A second family of fibres is no sheet. */
  if (!(fabs(ms_vec3_dot(ms_vec3_unit(local[FIBRE]), ms_vec3_unit(local[SHEET]))) < 0.01))
    local[SHEET] = (ms_vec3){{NAN, NAN, NAN}};
  return MS_OK;
}

/* Seen from c, a lies on the first axis, and b in the plane of the first two. */
static ms_mat3 axes_of(const three_points *points)
{
  const ms_vec3 c = ms_vec3_of(points->at + 6),
                x = ms_vec3_unit(ms_vec3_subtract(ms_vec3_of(points->at), c)),
                y = ms_vec3_unit(
                    ms_vec3_reject(ms_vec3_subtract(ms_vec3_of(points->at + 3), c), x));
  const ms_mat3 rows = ms_mat3_of_rows(x, y, ms_vec3_cross(x, y));
  return ms_mat3_transpose(&rows);
}

static bool is_rectangular(const ms_abaqus_block *block)
{
  const char *system = ms_abaqus_value(block, "system"),
             *definition = ms_abaqus_value(block, "definition");
  ms_cursor line = ms_abaqus_line(block, 1);
  ms_word angle;
  ms_abaqus_field(&line, &angle);
  ms_abaqus_field(&line, &angle);
  return (!system || ms_text_index(system, "rectangular r") >= 0) &&
         (!definition || ms_text_alike(definition, "coordinates")) &&
         !isalpha((unsigned char)*angle.text);
}

static ms_status orient(orienter *o, ms_abaqus_definition *orientation,
                        const ms_abaqus_members *members)
{
  ms_abaqus_model *model = o->model;
  const ms_mat3 *turn = &model->scopes.items[orientation->scope].turn;
  ms_cursor line = ms_abaqus_line(orientation->block, 0), ahead = line;
  three_points points = {0};
  ms_vec3 local[2];
  ms_word first;
  ms_abaqus_field(&ahead, &first);
  ms_abaqus_definition *distribution =
      find_definition(model, MS_ABAQUS_DISTRIBUTION, orientation->scope, first.text);
  if (distribution)
    MS_TRY(read_distribution(o, distribution));
  else
    MS_TRY(ms_abaqus_numbers(&line, "a coordinate or a distribution", 9, points.at));
  MS_TRY(read_local_directions(orientation->block, local));
  orientation->is_used = true;
  for (int i = 0; i < members->count; i++) {
    const int e = members->items[i].index;
    if (distribution)
      points = o->points[isnan(o->points[e].at[0]) ? model->elements.count : e];
    const ms_mat3 axes = axes_of(&points);
    for (int k = 0; k < 2; k++)
      o->directions[k][e] = ms_mat3_apply(turn, ms_mat3_apply(&axes, local[k]));
  }
  return MS_OK;
}

static ms_status orient_section(orienter *o, const ms_abaqus_definition *section)
{
  MS_SCRATCH(scratch);
  const char *name = ms_abaqus_value(section->block, "orientation"), *elements;
  ms_abaqus_definition *orientation =
      find_definition(o->model, MS_ABAQUS_ORIENTATION, section->scope, name);
  ms_abaqus_members members = {0};
  if (!orientation)
    return ms_contents_ignore(o->model->file, "the undefined orientation '%.80s'", name);
  if (!is_rectangular(orientation->block))
    return MS_OK;
  MS_TRY(ms_abaqus_need(section->block, "elset", &elements));
  MS_TRY(ms_cursor_blame(&section->block->place,
                         ms_abaqus_look_up(o->model, &scratch, MS_ABAQUS_ELEMENT, section->scope,
                                           elements, &members)));
  return orient(o, orientation, &members);
}

static ms_status add_array(const orienter *o, int k)
{
  ms_contents *file = o->model->file;
  bool is_given = false;
  for (int e = 0; e < o->model->elements.count; e++)
    is_given |= ms_vec3_norm(o->directions[k][e]) > 0;
  if (!is_given)
    return MS_OK;
  if (k == FIBRE)
    MS_TRY(ms_contents_note(file, "Its fibres are the first axis or local direction of each "
                                  "section's orientation, and any sheets are the second."));
  return ms_contents_add_directions(file, k, true, o->model->elements.count, o->directions[k]);
}

ms_status ms_abaqus_add_fibres(ms_abaqus_model *model)
{
  orienter o = {.model = model};
  const int count = model->sections.count ? model->elements.count : 0;
  MS_NEW(model->pool, o.points, count + 1);
  for (int k = 0; k < 2; k++)
    MS_NEW(model->file->pool, o.directions[k], count);
  for (int s = 0; s < model->sections.count; s++)
    MS_TRY(orient_section(&o, &model->sections.items[s]));
  if (count > 0)
    for (int k = 0; k < 2; k++)
      MS_TRY(add_array(&o, k));
  for (int d = 0; d < model->definitions.count; d++) {
    const ms_abaqus_block *block = model->definitions.items[d].block;
    if (!model->definitions.items[d].is_used)
      MS_TRY(ms_contents_ignore(model->file, "the %.40s '%.80s'", block->title,
                                ms_abaqus_value(block, "name")));
  }
  return MS_OK;
}
