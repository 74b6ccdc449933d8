/* Cuts mixed cells into simplices. Each quadrilateral face is cut from its corner with the lowest
 * number, so neighbours agree on it. The cell's lowest corner is then joined to the triangles that
 * lack it. Wedges and pyramids are hexahedra with repeated nodes, and need no code of their own. */
#include "mesh/node_sets.h"
#include "mesh/read/join.h"

/* A cell whose least piece is smaller than this share of the mean may get a node at its centre. */
static const double thin_share = 0.05;

typedef struct {
  ms_pool *pool, *scratch;
  ms_mesh_draft *draft;
  ms_node_sets sets;    /* edges, and the corners of cells */
  MS_LIST(int) middles; /* the node in the middle of each set */
  /* The cell at hand. */
  const ms_file_cell *cell;
  const ms_element *kind;
  const int *nodes;
} cutter;

typedef struct {
  int count;
  int corners[12][3];
} triangles;

/* Adds the fan from the lowest corner of a polygon, whose corners may repeat. */
static void add_fan(int size, const int *corners, triangles *fan)
{
  int kept[4], count = 0, lowest = 0;
  for (int i = 0; i < size; i++)
    if (corners[i] != corners[(i + 1) % size])
      kept[count++] = corners[i];
  for (int i = 1; i < count; i++)
    lowest = kept[i] < kept[lowest] ? i : lowest;
  for (int half = 0; half < count - 2; half++, fan->count++)
    for (int i = 0; i < 3; i++)
      fan->corners[fan->count][i] = kept[(lowest + (i ? half + i : 0)) % count];
}

ms_status ms_draft_add_cut_face(ms_pool *pool, ms_mesh_draft *draft, ms_draft_cell face)
{
  triangles fan = {0};
  add_fan(4, face.nodes, &fan);
  for (int t = 0; t < fan.count; t++) {
    for (int i = 0; i < 3; i++)
      face.nodes[i] = fan.corners[t][i];
    MS_APPEND(pool, draft->faces, face);
  }
  return MS_OK;
}

static ms_vec3 halfway(ms_vec3 a, ms_vec3 b)
{
  return ms_vec3_scale(0.5, ms_vec3_add(a, 1, b));
}

static ms_vec3 position(const cutter *c, int node)
{
  return c->draft->nodes.items[node];
}

static ms_vec3 chord_middle(const cutter *c, const int *ends)
{
  return halfway(position(c, ends[0]), position(c, ends[1]));
}

static int middle_of_edge(const cutter *c, const int *corners)
{
  const ms_vec3 *locals = c->kind->locals;
  return ms_element_node_at(c->kind, halfway(locals[corners[0]], locals[corners[1]]));
}

/* How far a quadratic box's curved edges move this point from where straight ones would put it. */
static ms_vec3 bulge_at(const cutter *c, ms_vec3 local)
{
  ms_vec3 bulge = {0};
  int edges[MS_MAX_EDGES][2];
  for (int e = ms_element_edges(c->kind, edges) - 1; e >= 0; e--) {
    const int middle = middle_of_edge(c, edges[e]),
              ends[2] = {c->nodes[edges[e][0]], c->nodes[edges[e][1]]};
    double weight = ends[0] != ends[1];
    for (int d = 0; d < c->kind->dimension; d++) {
      const double at = c->kind->locals[middle].at[d], x = local.at[d];
      weight *= at == 0.5 ? 4 * x * (1 - x) : 1 - fabs(x - at);
    }
    bulge = ms_vec3_add(bulge, weight,
                        ms_vec3_subtract(position(c, c->nodes[middle]), chord_middle(c, ends)));
  }
  return bulge;
}

static int find_middle(const cutter *c, int size, const int *set)
{
  const int number = ms_node_sets_find(&c->sets, size, set);
  return number < 0 ? -1 : c->middles.items[number];
}

static ms_status keep_middle(cutter *c, int size, const int *set, int node)
{
  int number;
  MS_TRY(ms_node_sets_add(&c->sets, size, set, &number));
  if (number == c->middles.count)
    MS_APPEND(c->scratch, c->middles, node);
  return MS_OK;
}

/* The set gets a new node in its middle, unless it has one. Its data are those of `parents`. */
static ms_status add_middle(cutter *c, int size, const int *set, const int *parents, ms_vec3 place)
{
  if (find_middle(c, size, set) >= 0)
    return MS_OK;
  MS_TRY(keep_middle(c, size, set, c->draft->nodes.count));
  MS_APPEND(c->pool, c->draft->nodes, place);
  MS_APPEND(c->pool, c->draft->added_nodes, (ms_draft_parents){{parents[0], parents[1]}});
  return MS_OK;
}

static ms_status keep_edges(cutter *c)
{
  int edges[MS_MAX_EDGES][2];
  for (int e = ms_element_edges(c->kind, edges) - 1; e >= 0; e--)
    MS_TRY(keep_middle(c, 2, (const int[]){c->nodes[edges[e][0]], c->nodes[edges[e][1]]},
                       c->nodes[middle_of_edge(c, edges[e])]));
  return MS_OK;
}

/* A quadratic face's diagonal follows its bulge and its twist, but is straight within it. */
static ms_status curve_diagonal(cutter *c, const int *face, const int *ends)
{
  ms_vec3 x[4], centre = {0}, local = {0};
  for (int i = 0; i < 4; i++) {
    x[i] = position(c, c->nodes[face[i]]);
    centre = ms_vec3_add(centre, 0.25, x[i]);
    local = ms_vec3_add(local, 0.25, c->kind->locals[face[i]]);
  }
  const ms_vec3 normal = ms_vec3_cross(ms_vec3_subtract(x[2], x[0]), ms_vec3_subtract(x[3], x[1])),
                middle = chord_middle(c, ends);
  const double twist = ms_vec3_dot(normal, ms_vec3_subtract(centre, middle)) /
                       fmax(ms_vec3_dot(normal, normal), 1e-300);
  return add_middle(c, 2, ends, ends,
                    ms_vec3_add(ms_vec3_add(middle, twist, normal), 1, bulge_at(c, local)));
}

/* `face` has the cell's own numbers of `size` corners. */
static ms_status cut_face(cutter *c, int size, const int *face, triangles *skin)
{
  int corners[4];
  const int before = skin->count;
  for (int i = 0; i < size; i++)
    corners[i] = c->nodes[face[i]];
  add_fan(size, corners, skin);
  if (c->draft->element->order == 1 || skin->count < before + 2)
    return MS_OK;
  return curve_diagonal(c, face, skin->corners[before + 1]);
}

static ms_vec3 local_of(const cutter *c, int node)
{
  for (int a = 0; a < c->kind->corner_count; a++)
    if (c->nodes[a] == node)
      return c->kind->locals[a];
  return ms_element_centre(c->kind->linear);
}

/* The middle of an edge through the inside of the cell. */
static ms_status curve_inner_edge(cutter *c, const int *ends)
{
  const ms_vec3 from = local_of(c, ends[0]), to = local_of(c, ends[1]);
  const ms_vec3 bulge =
      ms_vec3_subtract(bulge_at(c, halfway(from, to)), halfway(bulge_at(c, from), bulge_at(c, to)));
  return add_middle(c, 2, ends, ends, ms_vec3_add(chord_middle(c, ends), 1, bulge));
}

static ms_status add_simplex(cutter *c, const int *triangle, int tip)
{
  const ms_element *kind = c->draft->element;
  ms_draft_cell simplex = {.nodes = {triangle[0], triangle[2], triangle[1], tip},
                           .tag = c->cell->tag,
                           .origin = c->cell->origin,
                           .label = c->cell->label};
  for (int e = 0; e < kind->node_count - kind->corner_count; e++) {
    const int ends[2] = {simplex.nodes[ms_simplex_edges[e][0]],
                         simplex.nodes[ms_simplex_edges[e][1]]};
    if (find_middle(c, 2, ends) < 0)
      MS_TRY(curve_inner_edge(c, ends));
    simplex.nodes[kind->corner_count + e] = find_middle(c, 2, ends);
  }
  MS_APPEND(c->pool, c->draft->elements, simplex);
  return MS_OK;
}

static bool has_corner(const int *triangle, int node)
{
  return triangle[0] == node || triangle[1] == node || triangle[2] == node;
}

/* The least tetrahedron from the tip to the cell's faces, over the mean; negative if they fold. */
static double least_share(const cutter *c, const triangles *skin, int tip, ms_vec3 place)
{
  double total = 0, least = INFINITY, most = -INFINITY;
  int count = 0;
  for (int t = 0; t < skin->count; t++) {
    ms_vec3 arms[3];
    if (has_corner(skin->corners[t], tip))
      continue;
    for (int i = 0; i < 3; i++)
      arms[i] = ms_vec3_subtract(position(c, skin->corners[t][i]), place);
    const double volume = ms_vec3_dot(arms[0], ms_vec3_cross(arms[1], arms[2]));
    total += volume;
    least = fmin(least, volume);
    most = fmax(most, volume);
    count++;
  }
  return (total > 0 ? least : most) * count / total;
}

/* The lowest corner; or a new node at the centre, if the cell is too warped for that. */
static ms_status choose_tip(cutter *c, const triangles *skin, int *tip)
{
  const int count = c->kind->corner_count;
  int lowest = 0;
  ms_vec3 centre = {0};
  for (int a = 0; a < count; a++) {
    lowest = c->nodes[a] < c->nodes[lowest] ? a : lowest;
    centre = ms_vec3_add(centre, 1.0 / count, position(c, c->nodes[a]));
  }
  *tip = c->nodes[lowest];
  const double share = least_share(c, skin, *tip, position(c, *tip));
  if (!(share < thin_share && least_share(c, skin, -1, centre) > share))
    return MS_OK;
  if (c->draft->element->order == 2)
    centre = ms_vec3_add(centre, 1, bulge_at(c, ms_element_centre(c->kind->linear)));
  MS_TRY(add_middle(c, count, c->nodes, (const int[]){c->nodes[0], c->nodes[count - 2]}, centre));
  *tip = find_middle(c, count, c->nodes);
  return MS_OK;
}

/* In two dimensions no neighbour shares the diagonal, so a concave cell takes the inner one. */
static ms_status cut_flat_cell(cutter *c, triangles *halves)
{
  ms_vec3 normals[2];
  triangles fan = {0};
  add_fan(c->kind->corner_count, c->nodes, &fan);
  for (int t = 0; t < fan.count; t++) {
    const ms_vec3 start = position(c, fan.corners[t][0]);
    normals[t] = ms_vec3_cross(ms_vec3_subtract(position(c, fan.corners[t][1]), start),
                               ms_vec3_subtract(position(c, fan.corners[t][2]), start));
  }
  if (fan.count < 2 || ms_vec3_dot(normals[0], normals[1]) > 0)
    return cut_face(c, c->kind->corner_count, (const int[]){0, 1, 2, 3}, halves);
  const int *first = fan.corners[0], last = fan.corners[1][2];
  *halves = (triangles){2, {{first[1], first[2], last}, {first[1], last, first[0]}}};
  return MS_OK;
}

static ms_status cut_cell(cutter *c)
{
  const ms_element *shape = c->kind->linear;
  const int before = c->draft->elements.count;
  triangles skin = {0};
  int tip = -1;
  if (shape->dimension == 2) {
    MS_TRY(cut_flat_cell(c, &skin));
  } else {
    for (int f = 0; f < shape->face_count; f++)
      MS_TRY(cut_face(c, shape->face->corner_count, shape->faces[f], &skin));
    MS_TRY(choose_tip(c, &skin, &tip));
  }
  for (int t = 0; t < skin.count; t++)
    if (!has_corner(skin.corners[t], tip))
      MS_TRY(add_simplex(c, skin.corners[t], tip));
  if (c->draft->elements.count == before)
    return ms_fail(MS_ERROR_INPUT, "element %ld is flat; mend or remesh it", c->cell->label);
  return MS_OK;
}

static ms_status visit_cells(cutter *c, const ms_contents *file, ms_status (*visit)(cutter *))
{
  for (int i = 0; i < file->cells.count; i++) {
    c->cell = &file->cells.items[i];
    c->kind = c->cell->kind;
    c->nodes = file->nodes.items + c->cell->first;
    if (ms_cell_has_dimension(c->cell, c->draft->element->dimension))
      MS_TRY(visit(c));
  }
  return MS_OK;
}

ms_status ms_contents_cut(const ms_contents *file, ms_mesh_draft *draft)
{
  MS_SCRATCH(scratch);
  cutter c = {.pool = file->pool, .scratch = &scratch, .draft = draft};
  MS_TRY(ms_node_sets_create(&scratch, draft->nodes.count, &c.sets));
  if (draft->element->order == 2)
    MS_TRY(visit_cells(&c, file, keep_edges));
  return ms_error_prefix(visit_cells(&c, file, cut_cell), "%s", file->path);
}
