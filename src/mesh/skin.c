#include "mesh/skin.h"

#include <string.h>

#include "mesh/tags.h"

static void measure_faces(ms_skin *skin)
{
  double volume = 0;
  for (int f = 0; f < skin->count; f++) {
    const ms_surface_measures face = ms_surface_measure_face(&skin->surface, f, skin->mesh->nodes);
    skin->normals[f] = ms_vec3_unit(face.normal);
    skin->centres[f] = face.centroid;
    skin->areas[f] = face.area;
    skin->area += face.area;
    volume +=
        face.area * ms_vec3_dot(ms_vec3_subtract(face.centroid, skin->centres[0]), face.normal) / 3;
  }
  skin->thickness = 2 * volume / skin->area;
}

/* Where two faces meet at an edge, the sum of their numbers less one of them gives the other. */
static ms_status find_neighbours(ms_skin *skin)
{
  MS_SCRATCH(scratch);
  const int size = skin->corners, sides = skin->count * size;
  int *edge_of_side, *uses, *face_sums;
  MS_NEW(&scratch, face_sums, sides);
  MS_TRY(ms_surface_edges(&scratch, &skin->surface, skin->mesh->node_count, &edge_of_side, &uses));
  for (int s = 0; s < sides; s++)
    if (uses[edge_of_side[s]] == 2)
      face_sums[edge_of_side[s]] += s / size;
  for (int s = 0; s < sides; s++) {
    const int edge = edge_of_side[s];
    skin->neighbours[s] = uses[edge] == 2 ? face_sums[edge] - s / size : s / size;
  }
  return MS_OK;
}

static void measure_sides(ms_skin *skin)
{
  const int size = skin->corners;
  for (int s = 0; s < skin->count * size; s++) {
    const int *face = ms_surface_face(&skin->surface, s / size);
    const ms_vec3 own = skin->normals[s / size], next = skin->normals[skin->neighbours[s]],
                  edge = ms_vec3_subtract(skin->mesh->nodes[face[(s + 1) % size]],
                                          skin->mesh->nodes[face[s % size]]);
    skin->lengths[s] = ms_vec3_norm(edge);
    skin->dihedrals[s] =
        copysign(ms_vec3_distance(own, next) / 2, ms_vec3_dot(ms_vec3_cross(own, next), edge));
  }
}

ms_status ms_skin_create(ms_pool *pool, const ms_mesh *mesh, ms_skin *skin)
{
  *skin = (ms_skin){.mesh = mesh, .corners = mesh->element->face->corner_count};
  MS_TRY(ms_surface_select(pool, mesh, NULL, &skin->surface));
  skin->count = skin->surface.face_count;
  MS_NEW(pool, skin->normals, skin->count);
  MS_NEW(pool, skin->centres, skin->count);
  MS_NEW(pool, skin->areas, skin->count);
  MS_NEW(pool, skin->neighbours, (size_t)skin->count * skin->corners);
  MS_NEW(pool, skin->lengths, (size_t)skin->count * skin->corners);
  MS_NEW(pool, skin->dihedrals, (size_t)skin->count * skin->corners);
  MS_NEW(pool, skin->tags, skin->count);
  MS_TRY(ms_mesh_distinct_faces(pool, mesh, &skin->distinct));
  for (int f = 0; f < mesh->face_count; f++)
    skin->tags[skin->distinct[f]] = mesh->face_tags[f];
  measure_faces(skin);
  MS_TRY(find_neighbours(skin));
  measure_sides(skin);
  return MS_OK;
}

/* Every surface lists its faces in the mesh's order. */
void ms_skin_label(const ms_skin *skin, const ms_surface *surface, int label, int *labels)
{
  const size_t bytes = (size_t)skin->surface.face->node_count * sizeof(int);
  for (int f = 0, own = 0; f < skin->count && own < surface->face_count; f++) {
    if (memcmp(ms_surface_face(&skin->surface, f), ms_surface_face(surface, own), bytes) != 0)
      continue;
    labels[f] = label;
    own++;
  }
}

ms_status ms_patch_cavity(ms_pool *pool, const ms_skin *skin, const ms_patches *patches, int patch,
                          ms_cavity *cavity)
{
  const size_t size = (size_t)skin->surface.face->node_count;
  ms_surface wall = {.face = skin->surface.face, .exists = true};
  MS_NEW(pool, wall.faces, skin->count * size);
  for (int f = 0; f < skin->count; f++)
    if (patches->of_face[f] == patch)
      memcpy(wall.faces + size * wall.face_count++, ms_surface_face(&skin->surface, f),
             size * sizeof(int));
  return ms_cavity_create(pool, &wall, skin->mesh->node_count, cavity);
}

ms_status ms_patches_create(ms_pool *pool, const ms_skin *skin, ms_patches *patches)
{
  MS_NEW(pool, patches->of_face, skin->count);
  MS_NEW(pool, patches->areas, skin->count);
  MS_NEW(pool, patches->queue, skin->count);
  return MS_OK;
}

/* A breadth-first search from each face that is in no patch yet. */
void ms_patches_find(const ms_skin *skin, const int *labels, ms_patches *patches)
{
  int *patch = patches->of_face, *queue = patches->queue;
  memset(patch, -1, skin->count * sizeof *patch);
  for (int first = 0; first < skin->count; first++) {
    int count = 0;
    patches->areas[first] = 0;
    if (patch[first] < 0)
      patch[queue[count++] = first] = first;
    for (int i = 0; i < count; i++) {
      patches->areas[first] += skin->areas[queue[i]];
      for (int k = 0; k < skin->corners; k++) {
        const int next = skin->neighbours[queue[i] * skin->corners + k];
        if (patch[next] < 0 && labels[next] == labels[first])
          patch[queue[count++] = next] = first;
      }
    }
  }
}
