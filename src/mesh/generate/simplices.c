/* Cuts squares into triangles and cubes into tetrahedra. Every cut starts at the corner with the
 * lowest number, so neighbours agree on the face between them. */
#include "mesh/generate/blocks.h"

typedef struct {
  ms_pool *pool;
  const ms_element *box;
  ms_mesh_draft *draft; /* gets the simplices */
} cutter;

static int lowest(const ms_draft_cell *cell, int count, const int *corners)
{
  int best = 0;
  for (int i = 1; i < count; i++)
    if (cell->nodes[corners[i]] < cell->nodes[corners[best]])
      best = i;
  return best;
}

/* A quadratic box has a node halfway between any two of its corners. */
static ms_status add_simplex(const cutter *c, const ms_draft_cell *cell, const int *corners)
{
  const ms_element *kind = c->draft->element;
  ms_draft_cell simplex = {.tag = cell->tag, .label = c->draft->elements.count + 1};
  ms_vec3 locals[MS_MAX_CORNERS] = {0};
  ms_mesh_gather(c->box->locals, kind->corner_count, corners, locals);
  for (int a = 0; a < kind->node_count; a++)
    simplex.nodes[a] = cell->nodes[ms_element_node_at(
        c->box, ms_element_interpolate(kind->linear, locals, kind->locals[a]))];
  MS_APPEND(c->pool, c->draft->elements, simplex);
  return MS_OK;
}

/* Joins the lowest corner to each face that lacks it. */
static ms_status cut(const cutter *c, const ms_draft_cell *cell)
{
  const int tip = lowest(cell, c->box->corner_count, (const int[]){0, 1, 2, 3, 4, 5, 6, 7});
  const int size = c->box->face->corner_count;
  for (int f = 0; f < c->box->face_count; f++) {
    const int *face = c->box->faces[f], first = size == 4 ? lowest(cell, size, face) : 0;
    if (c->box->locals[tip].at[f / 2] == f % 2)
      continue;
    for (int half = 0; half < size / 2; half++)
      MS_TRY(add_simplex(c, cell,
                         (const int[]){tip, face[first], face[(first + half + 1) % size],
                                       face[(first + half + 2) % size]}));
  }
  return MS_OK;
}

static const ms_element *simplex_of(const ms_element *box)
{
  const ms_element *kind = box->dimension == 2 ? &ms_triangle : &ms_tetrahedron;
  return box->order == 2 ? kind->quadratic : kind;
}

ms_status ms_block_admit(const ms_mesh_style *style, const ms_element *box, double tissue,
                         double bath)
{
  if (!style->admit)
    return MS_OK;
  if (!style->simplices || box->dimension == 1)
    return style->admit(style->context, box, tissue, bath);
  const int pieces = box->dimension == 2 ? 2 : 6;
  return style->admit(style->context, simplex_of(box), pieces * tissue, pieces * bath);
}

ms_status ms_block_cut_into_simplices(ms_pool *pool, ms_mesh_draft *draft)
{
  const ms_mesh_draft boxes = *draft;
  const cutter c = {pool, boxes.element, draft};
  if (c.box->dimension == 1)
    return MS_OK;
  draft->element = simplex_of(c.box);
  draft->elements.count = draft->elements.capacity = 0;
  for (int e = 0; e < boxes.elements.count; e++)
    MS_TRY(cut(&c, &boxes.elements.items[e]));
  if (c.box->dimension == 2)
    return MS_OK;
  /* Of a square's four triangles, ms_mesh_finish keeps the two that exist. */
  for (int f = 0; f < boxes.faces.count; f++) {
    const ms_draft_cell *square = &boxes.faces.items[f];
    const int *n = square->nodes;
    for (int i = 1; i < 4; i++)
      MS_APPEND(
          pool, draft->faces,
          (ms_draft_cell){.nodes = {n[i], n[(i + 1) % 4], n[(i + 2) % 4]}, .tag = square->tag});
  }
  return MS_OK;
}
