#include "mesh/outline.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/vector.h"
#include "mesh/surface.h"

enum { BITS = 21 }; /* of a key, for each of its three parts */

typedef struct {
  const ms_mesh *mesh;
  ms_surface surface;
  ms_vec3 corner;
  double extent;
} view;

static double visible_count(const ms_mesh *mesh)
{
  return ms_ranks_sum(ms_mesh_ranks(mesh),
                      mesh->element->dimension == 3 ? mesh->face_count : mesh->element_count);
}

/* The faces of a solid; the elements themselves of a sheet or a cable. */
static ms_status select_visible(ms_pool *pool, const ms_mesh *mesh, ms_surface *surface)
{
  if (mesh->element->dimension == 3)
    return ms_surface_select(pool, mesh, NULL, surface);
  *surface = (ms_surface){.face = mesh->element,
                          .face_count = mesh->element_count,
                          .node_count = mesh->node_count,
                          .faces = mesh->elements};
  return ms_indices_in_order(pool, mesh->node_count, &surface->nodes);
}

static void measure(view *v)
{
  ms_ranks *ranks = ms_mesh_ranks(v->mesh);
  const ms_box box = ms_box_of(v->mesh->node_count, v->mesh->nodes);
  for (int d = 0; d < 3; d++) {
    v->corner.at[d] = ms_ranks_least(ranks, box.low.at[d]);
    v->extent = fmax(v->extent, ms_ranks_greatest(ranks, box.high.at[d]) - v->corner.at[d]);
  }
}

static int keep_distinct(int count, uint64_t *keys)
{
  int kept = 0;
  qsort(keys, (size_t)count, sizeof *keys, ms_compare_keys);
  for (int i = 0; i < count; i++)
    if (kept == 0 || keys[i] != keys[kept - 1])
      keys[kept++] = keys[i];
  return kept;
}

/* Gathers all the ranks' keys in order, each once. `*fits` is false if there are over `limit`. */
static ms_status unite(ms_pool *pool, ms_ranks *ranks, int count, uint64_t *keys, int limit,
                       ms_gathered *all, bool *fits)
{
  count = keep_distinct(count, keys);
  *fits = ms_ranks_sum(ranks, count) <= 8.0 * limit;
  MS_TRY(ms_ranks_gather(pool, ranks, sizeof *keys, *fits ? count : 0, keys, all));
  all->count = keep_distinct(all->count, all->items);
  *fits &= all->count <= limit;
  return MS_OK;
}

/* The key of a node's cell in the grid. The offset keeps a regular mesh off the grid's planes. */
static uint64_t cell_of(const view *v, int member, double size)
{
  const ms_vec3 position = v->mesh->nodes[v->surface.nodes[member]];
  uint64_t key = 0;
  for (int d = 0; d < 3; d++)
    key = key << BITS | (uint64_t)((position.at[d] - v->corner.at[d]) / size + M_1_PI);
  return key;
}

static ms_status merge_nodes(const view *v, double size, int limit, ms_outline *outline, bool *fits)
{
  MS_SCRATCH(scratch);
  uint64_t *keys;
  ms_gathered all;
  MS_NEW(&scratch, keys, outline->member_count);
  for (int i = 0; i < outline->member_count; i++)
    keys[i] = cell_of(v, i, size);
  MS_TRY(unite(&scratch, outline->ranks, outline->member_count, keys, limit, &all, fits));
  outline->vertex_count = all.count;
  if (!*fits)
    return MS_OK;
  for (int i = 0; i < outline->member_count; i++) {
    const uint64_t key = cell_of(v, i, size);
    const uint64_t *found =
        bsearch(&key, all.items, (size_t)all.count, sizeof key, ms_compare_keys);
    outline->vertices[i] = found ? (int)(found - (const uint64_t *)all.items) : 0;
  }
  return MS_OK;
}

/* A triangle's key has its least vertex first, and keeps its orientation; 0 if it has collapsed. */
static uint64_t triangle_key(uint64_t a, uint64_t b, uint64_t c)
{
  if (a == b || b == c || c == a)
    return 0;
  return a < b && a < c ? (a << BITS | b) << BITS | c : triangle_key(b, c, a);
}

static ms_status merge_faces(const view *v, int limit, ms_outline *outline, bool *fits)
{
  MS_SCRATCH(scratch);
  const int fan = v->surface.face->dimension == 2 ? v->surface.face->node_count - 2 : 0;
  int *vertex_of, count = 0;
  uint64_t *keys;
  ms_gathered all;
  MS_NEW(&scratch, vertex_of, v->mesh->node_count);
  MS_NEW(&scratch, keys, (size_t)v->surface.face_count * fan);
  for (int i = 0; i < outline->member_count; i++)
    vertex_of[v->surface.nodes[i]] = outline->vertices[i];
  for (int f = 0; f < v->surface.face_count; f++) {
    const int *face = ms_surface_face(&v->surface, f);
    for (int t = 0; t < fan; t++) {
      keys[count] = triangle_key((uint64_t)vertex_of[face[0]], (uint64_t)vertex_of[face[t + 1]],
                                 (uint64_t)vertex_of[face[t + 2]]);
      count += keys[count] != 0;
    }
  }
  MS_TRY(unite(&scratch, outline->ranks, count, keys, limit, &all, fits));
  outline->triangle_count = *fits ? all.count : 0;
  for (int i = 0; i < 3 * outline->triangle_count; i++)
    outline->triangles[i / 3][i % 3] =
        (int)(((const uint64_t *)all.items)[i / 3] >> (2 - i % 3) * BITS & ((1U << BITS) - 1));
  return MS_OK;
}

/* Renumbers the members for the next level, where the old nodes have a single parent. */
static ms_status follow_to_finer(const ms_matrix *prolongation, ms_outline *outline)
{
  MS_SCRATCH(scratch);
  int *child;
  MS_NEW(&scratch, child, prolongation->columns);
  for (int n = 0; n < prolongation->rows; n++)
    if (prolongation->start[n + 1] - prolongation->start[n] == 1)
      child[prolongation->column[prolongation->start[n]]] = n;
  ms_indices_renumber((size_t)outline->member_count, outline->nodes, child);
  return MS_OK;
}

static ms_status find_shares(ms_pool *pool, ms_outline *outline)
{
  MS_NEW(pool, outline->shares, outline->vertex_count);
  for (int i = 0; i < outline->member_count; i++)
    outline->shares[outline->vertices[i]]++;
  ms_ranks_sum_each(outline->ranks, (size_t)outline->vertex_count, outline->shares);
  for (int i = 0; i < outline->vertex_count; i++)
    outline->shares[i] = 1 / outline->shares[i];
  return MS_OK;
}

ms_status ms_outline_create(ms_pool *pool, const ms_hierarchy *hierarchy, int limit,
                            ms_outline *outline)
{
  MS_SCRATCH(scratch);
  int level = hierarchy->level_count - 1;
  while (level > 0 && visible_count(&hierarchy->meshes[level]) > 1.5 * limit)
    level--;
  view v = {.mesh = &hierarchy->meshes[level]};
  MS_TRY(select_visible(&scratch, v.mesh, &v.surface));
  measure(&v);
  *outline = (ms_outline){.ranks = ms_mesh_ranks(v.mesh), .member_count = v.surface.node_count};
  MS_NEW(pool, outline->nodes, outline->member_count);
  MS_NEW(pool, outline->vertices, outline->member_count);
  MS_NEW(pool, outline->triangles, 3 * (size_t)limit);
  /* The first grid is so fine that it joins only the copies of a node. It widens until all fits. */
  bool fits = false;
  for (double size = ldexp(v.extent, 1 - BITS); !fits;) {
    MS_TRY(merge_nodes(&v, size, limit, outline, &fits));
    if (fits)
      MS_TRY(merge_faces(&v, 3 * limit, outline, &fits));
    size = fmax(1.15 * size, v.extent / (v.surface.face->dimension == 1 ? limit : 2 * sqrt(limit)));
  }
  memcpy(outline->nodes, v.surface.nodes, (size_t)outline->member_count * sizeof(int));
  for (level++; level < hierarchy->level_count; level++)
    MS_TRY(follow_to_finer(&hierarchy->prolongations[level], outline));
  return find_shares(pool, outline);
}

void ms_outline_sample(const ms_outline *outline, const double *nodal, int stride, double *values)
{
  const size_t count = (size_t)outline->vertex_count;
  ms_vector_fill(count, 0, values);
  for (int i = 0; i < outline->member_count; i++)
    values[outline->vertices[i]] += nodal[(size_t)outline->nodes[i] * stride];
  ms_ranks_sum_each(outline->ranks, count, values);
  ms_vector_multiply(count, outline->shares, values, values);
}
