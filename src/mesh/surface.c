#include "mesh/surface.h"

#include <string.h>

#include "mesh/node_sets.h"
#include "mesh/tags.h"

static ms_status mark_faces(const ms_mesh *mesh, const char *names, bool *chosen)
{
  MS_SCRATCH(scratch);
  bool *named;
  MS_TRY(ms_tags_find(&scratch, mesh->tag_count, mesh->tags, "surface", names, &named));
  for (int t = 0; t < mesh->tag_count; t++)
    if (named[t])
      for (int f = 0; f < mesh->face_count; f++)
        chosen[f] |= mesh->face_tags[f] == mesh->tags[t].number;
  return MS_OK;
}

static ms_status list_nodes(ms_pool *pool, const ms_mesh *mesh, ms_surface *surface)
{
  const int node_count = mesh->node_count;
  MS_SCRATCH(scratch);
  bool *used;
  MS_NEW(&scratch, used, node_count);
  MS_NEW(pool, surface->nodes, node_count);
  for (int i = 0; i < surface->face_count * surface->face->node_count; i++)
    used[surface->faces[i]] = true;
  MS_TRY(ms_halo_spread_marks(mesh->halo, used));
  for (int n = 0; n < node_count; n++)
    if (used[n])
      surface->nodes[surface->node_count++] = n;
  return MS_OK;
}

ms_status ms_surface_select(ms_pool *pool, const ms_mesh *mesh, const char *tags,
                            ms_surface *surface)
{
  MS_SCRATCH(scratch);
  bool *chosen;
  MS_NEW(&scratch, chosen, mesh->face_count);
  if (tags)
    MS_TRY(mark_faces(mesh, tags, chosen));
  *surface = (ms_surface){.face = mesh->element->face, .ranks = ms_mesh_ranks(mesh)};
  const size_t size = (size_t)surface->face->node_count, bytes = size * sizeof(int);
  MS_NEW(pool, surface->faces, mesh->face_count * size);
  for (int f = 0; f < mesh->face_count; f++) {
    const int count = surface->face_count;
    const bool repeated =
        count && memcmp(ms_surface_face(surface, count - 1), ms_mesh_face(mesh, f), bytes) == 0;
    if ((chosen[f] || !tags) && !repeated)
      memcpy(surface->faces + size * surface->face_count++, ms_mesh_face(mesh, f), bytes);
  }
  surface->exists = ms_ranks_any(surface->ranks, surface->face_count > 0);
  return list_nodes(pool, mesh, surface);
}

ms_status ms_surface_edges(ms_pool *pool, const ms_surface *surface, int node_count,
                           int **edge_of_side, int **uses)
{
  const int size = surface->face->corner_count, sides = surface->face_count * size;
  ms_node_sets edges;
  MS_TRY(ms_node_sets_create(pool, node_count, &edges));
  MS_NEW(pool, *edge_of_side, sides);
  MS_NEW(pool, *uses, sides);
  for (int s = 0; s < sides; s++) {
    const int *face = ms_surface_face(surface, s / size),
              ends[2] = {face[s % size], face[(s + 1) % size]};
    MS_TRY(ms_node_sets_add(&edges, 2, ends, &(*edge_of_side)[s]));
    (*uses)[(*edge_of_side)[s]]++;
  }
  return MS_OK;
}

ms_surface_measures ms_surface_measure(const ms_surface *surface, const ms_vec3 *positions)
{
  ms_surface_measures measures = {0};
  for (int f = 0; f < surface->face_count; f++) {
    ms_vec3 x[MS_MAX_FACE_NODES];
    ms_mesh_gather(positions, surface->face->node_count, ms_surface_face(surface, f), x);
    for (int q = 0; q < surface->face->stiffness_rule.count; q++) {
      ms_face_point point;
      ms_face_point_at(surface->face, x, &surface->face->stiffness_rule.points[q], &point);
      const double area = ms_vec3_norm(point.area);
      measures.area += area;
      measures.centroid = ms_vec3_add(measures.centroid, area, point.position);
      measures.normal = ms_vec3_add(measures.normal, 1, point.area);
    }
  }
  ms_ranks_sum_each(surface->ranks, sizeof measures / sizeof(double), (double *)&measures);
  measures.centroid = ms_vec3_scale(1 / measures.area, measures.centroid);
  measures.normal = ms_vec3_scale(1 / measures.area, measures.normal);
  return measures;
}

ms_surface_measures ms_surface_measure_face(const ms_surface *surface, int face,
                                            const ms_vec3 *positions)
{
  int *nodes = surface->faces + (size_t)face * surface->face->node_count;
  const ms_surface one = {.face = surface->face, .face_count = 1, .faces = nodes};
  return ms_surface_measure(&one, positions);
}
