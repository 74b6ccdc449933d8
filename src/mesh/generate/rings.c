/* One ventricle in tetrahedra whose outer faces are nearly equilateral, as a mesher makes them.
 * Rings about the axis, each with its own number of nodes, are joined by triangles. Those are
 * extruded through the wall into prisms, each of three tetrahedra. */
#include "mesh/generate/blocks.h"

enum { ARC_SAMPLES = 2000 };

typedef struct {
  int first, count; /* of its points */
  double turn;      /* the first point's azimuth, in spacings */
} ring;

typedef struct {
  ms_pool *pool;
  const ms_ventricle_shape *shape;
  ms_mesh_draft *draft;
  int layers; /* point p has the nodes p (layers + 1) + l, from the inside out */
} builder;

/* `t` runs from 0 at the apex to 1 at the base. */
static ms_vec3 place(const ms_ventricle_shape *shape, double t, double angle, double depth)
{
  return ms_ventricle_point(shape, t * ms_ventricle_base_angle(shape, depth), angle, depth);
}

static ms_status add_points(const builder *b, double t, const ring *r)
{
  for (int i = 0; i < r->count; i++)
    for (int l = 0; l <= b->layers; l++)
      MS_APPEND(b->pool, b->draft->nodes,
                place(b->shape, t, 2 * M_PI * (i + r->turn) / r->count, (double)l / b->layers));
  return MS_OK;
}

/* Each side of a prism is cut from its lower point's inner node, so neighbours agree. */
static ms_status add_prisms(const builder *b, int p, int q, int r)
{
  const int low = (int)fmin(p, fmin(q, r)), high = (int)fmax(p, fmax(q, r)), size = b->layers + 1;
  int i = low * size, j = (p + q + r - low - high) * size, k = high * size;
  MS_APPEND(b->pool, b->draft->faces, (ms_draft_cell){.nodes = {i, j, k}, .tag = MS_SURFACE_LV});
  for (int l = 0; l < b->layers; l++, i++, j++, k++) {
    const ms_draft_cell cells[] = {{.nodes = {i, j, k, k + 1}},
                                   {.nodes = {i, j, j + 1, k + 1}},
                                   {.nodes = {i, i + 1, j + 1, k + 1}}};
    for (int c = 0; c < MS_COUNT(cells); c++) {
      MS_APPEND(b->pool, b->draft->elements, cells[c]);
      b->draft->elements.items[b->draft->elements.count - 1].label = b->draft->elements.count;
    }
  }
  MS_APPEND(b->pool, b->draft->faces, (ms_draft_cell){.nodes = {i, j, k}, .tag = MS_SURFACE_EPI});
  return MS_OK;
}

/* Triangulates between two rings, stepping along whichever has the nearer middle of an edge. */
static ms_status join_rings(const builder *b, const ring *lower, const ring *upper)
{
  const int lower_edges = lower->count > 1 ? lower->count : 0;
  for (int i = 0, j = 0; i < lower_edges || j < upper->count;) {
    const int p = lower->first + i % lower->count, q = upper->first + j % upper->count;
    const bool below =
        j == upper->count || (i < lower_edges && (i + 0.5 + lower->turn) / lower->count <
                                                     (j + 0.5 + upper->turn) / upper->count);
    i += below;
    j += !below;
    MS_TRY(add_prisms(b, p, q,
                      below ? lower->first + i % lower->count : upper->first + j % upper->count));
  }
  return MS_OK;
}

static ms_status tag_base(const builder *b, const ring *rim)
{
  for (int n = 0; n < rim->count; n++) {
    const int next = (n + 1) % rim->count;
    for (int l = 0; l < b->layers; l++) {
      const int i = (rim->first + (n < next ? n : next)) * (b->layers + 1) + l,
                j = (rim->first + (n < next ? next : n)) * (b->layers + 1) + l;
      MS_APPEND(b->pool, b->draft->faces,
                (ms_draft_cell){.nodes = {i, j, j + 1}, .tag = MS_SURFACE_BASE});
      MS_APPEND(b->pool, b->draft->faces,
                (ms_draft_cell){.nodes = {i, i + 1, j + 1}, .tag = MS_SURFACE_BASE});
    }
  }
  return MS_OK;
}

ms_status ms_rings_add(ms_pool *pool, const ms_ventricle_shape *shape, const ms_mesh_style *style,
                       ms_mesh_draft *draft)
{
  const ms_vec3 spacing = style->spacing;
  const builder b = {pool, shape, draft, ms_block_cells(shape->wall, spacing.at[2], 1)};
  double arc[ARC_SAMPLES + 1] = {0};
  for (int s = 1; s <= ARC_SAMPLES; s++)
    arc[s] = arc[s - 1] + ms_vec3_distance(place(shape, (s - 1.0) / ARC_SAMPLES, 0, 1),
                                           place(shape, (double)s / ARC_SAMPLES, 0, 1));
  const int count = ms_block_cells(arc[ARC_SAMPLES], spacing.at[1] * sqrt(3) / 2, 2);
  /* A ring is half as long as the equator, on average, and each of its points has two prisms. */
  const double prisms = count * M_PI * (shape->radius + shape->wall) / spacing.at[0] * 2 * b.layers;
  if (style->admit)
    MS_TRY(style->admit(style->context, &ms_tetrahedron, 3 * prisms, 0));
  MS_TRY(ms_block_check_size(count * (b.layers + 1.0) * 2 * M_PI * (shape->radius + shape->wall) /
                             spacing.at[0]));
  *draft = (ms_mesh_draft){.element = &ms_tetrahedron};
  ring last = {0, 1, 0};
  MS_TRY(add_points(&b, 0, &last));
  for (int r = 1, s = 1; r <= count; r++) {
    const double wanted = arc[ARC_SAMPLES] * r / count;
    while (s < ARC_SAMPLES && arc[s] < wanted)
      s++;
    const double t = (s - (arc[s] - wanted) / (arc[s] - arc[s - 1])) / ARC_SAMPLES;
    /* Turns by the golden ratio favour no alignment between neighbouring rings. */
    const ring next = {last.first + last.count,
                       ms_block_cells(2 * M_PI * place(shape, t, 0, 1).at[0], spacing.at[0], 5),
                       fmod((double)r * r * (sqrt(5) - 1) / 2, 1)};
    MS_TRY(add_points(&b, t, &next));
    MS_TRY(join_rings(&b, &last, &next));
    last = next;
  }
  return tag_base(&b, &last);
}
