#include "mesh/surface.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

static ms_status mark_tag(const ms_mesh *mesh, const char *word, bool *chosen)
{
  ms_suggestion suggestion = {.word = word};
  char known[600] = "", number[16];
  bool found = false;
  for (int t = 0; t < mesh->tag_count; t++) {
    const ms_mesh_tag *tag = &mesh->tags[t];
    snprintf(number, sizeof number, "%d", tag->number);
    ms_text_append(known, sizeof known, tag->name ? "%s%s (%s)" : "%s%s", t ? ", " : "", number,
                   tag->name);
    if (tag->name)
      ms_suggestion_offer(&suggestion, tag->name);
    if (!ms_text_equal(word, number) && !(tag->name && strcasecmp(word, tag->name) == 0))
      continue;
    found = true;
    for (int f = 0; f < mesh->face_count; f++)
      chosen[f] |= mesh->face_tags[f] == tag->number;
  }
  if (found)
    return MS_OK;
  return ms_fail(MS_ERROR_INPUT, "the mesh has no surface '%s'; it has %s%s", word,
                 *known ? known : "no tagged faces", suggestion.hint);
}

static ms_status list_nodes(ms_pool *pool, int node_count, ms_surface *surface)
{
  MS_SCRATCH(scratch);
  bool *used;
  MS_NEW(&scratch, used, node_count);
  MS_NEW(pool, surface->nodes, node_count);
  for (int i = 0; i < surface->face_count * surface->face->node_count; i++)
    used[surface->faces[i]] = true;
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
  char *rest = NULL;
  MS_NEW(&scratch, chosen, mesh->face_count);
  if (tags)
    MS_TRY(ms_text_copy(&scratch, tags, &rest));
  while (rest)
    MS_TRY(mark_tag(mesh, ms_text_trim(strsep(&rest, ",")), chosen));
  *surface = (ms_surface){.face = mesh->element->face};
  const size_t size = (size_t)surface->face->node_count, bytes = size * sizeof(int);
  MS_NEW(pool, surface->faces, mesh->face_count * size);
  for (int f = 0; f < mesh->face_count; f++) {
    const int count = surface->face_count;
    const bool repeated =
        count && memcmp(ms_surface_face(surface, count - 1), ms_mesh_face(mesh, f), bytes) == 0;
    if ((chosen[f] || !tags) && !repeated)
      memcpy(surface->faces + size * surface->face_count++, ms_mesh_face(mesh, f), bytes);
  }
  return list_nodes(pool, mesh->node_count, surface);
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
  measures.centroid = ms_vec3_scale(1 / measures.area, measures.centroid);
  measures.normal = ms_vec3_scale(1 / measures.area, measures.normal);
  return measures;
}
