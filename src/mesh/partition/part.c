/* Translates between a rank's part of a mesh and the entire mesh. */
#include "mesh/partition/partition.h"

static int place_in(int count, const int *rising, int wanted)
{
  const int low = ms_count_below(count - 1, rising, wanted);
  return rising[low] == wanted ? low : -1;
}

int ms_mesh_own_element(const ms_mesh *mesh, int element)
{
  return mesh->part ? place_in(mesh->element_count, mesh->part->elements, element) : element;
}

int ms_mesh_own_node(const ms_mesh *mesh, int node)
{
  return mesh->part ? place_in(mesh->node_count, mesh->part->nodes, node) : node;
}

ms_status ms_mesh_gather_on_root(const ms_mesh *mesh, const ms_vec3 *own, ms_vec3 *entire)
{
  ms_ranks *ranks = ms_mesh_ranks(mesh);
  const size_t count = (size_t)mesh->node_count;
  for (int rank = 0; rank < ranks->count; rank++) {
    MS_SCRATCH(scratch);
    ms_bytes nodes = {0}, vectors = {0};
    MS_TRY(ms_ranks_transfer(&scratch, ranks, rank, 0, count * sizeof(int), mesh->part->nodes,
                             &nodes));
    MS_TRY(ms_ranks_transfer(&scratch, ranks, rank, 0, count * sizeof *own, own, &vectors));
    for (size_t n = 0; n < nodes.size / sizeof(int); n++)
      entire[((const int *)nodes.data)[n]] = ((const ms_vec3 *)vectors.data)[n];
  }
  return MS_OK;
}

double ms_mesh_element_key(const ms_mesh *mesh, int element)
{
  if (!mesh->part)
    return element;
  const int children = 1 << mesh->element->dimension * mesh->refinements;
  const int ancestor = mesh->part->elements[element / children];
  return (double)ancestor * children + element % children;
}

/* A node's key is its first place in any element. */
ms_status ms_mesh_node_keys(ms_pool *pool, const ms_mesh *mesh, double **keys)
{
  const int size = mesh->element->node_count;
  MS_NEW(pool, *keys, mesh->node_count);
  for (int e = mesh->element_count - 1; e >= 0; e--)
    for (int a = 0; a < size; a++)
      (*keys)[ms_mesh_element(mesh, e)[a]] = ms_mesh_element_key(mesh, e) * size + a;
  ms_halo_least(mesh->halo, *keys);
  return MS_OK;
}

double ms_mesh_choose_owner(const ms_mesh *mesh, double distance, ms_mesh_location *location)
{
  const double least = ms_ranks_least(ms_mesh_ranks(mesh), distance),
               key = distance == least && isfinite(least)
                         ? ms_mesh_element_key(mesh, location->element)
                         : INFINITY;
  if (key > ms_ranks_least(ms_mesh_ranks(mesh), key))
    location->element = -1;
  return least;
}

ms_status ms_mesh_gather_skin(ms_pool *pool, const ms_mesh *mesh, const ms_surface *surface,
                              ms_mesh *skin)
{
  MS_SCRATCH(scratch);
  ms_ranks *ranks = ms_halo_ranks(mesh->halo);
  const int size = surface->face->node_count;
  ms_gathered nodes, faces;
  ms_vec3 *positions;
  int *numbers, *corners;
  MS_NEW(&scratch, positions, surface->node_count);
  MS_NEW(&scratch, numbers, mesh->node_count);
  MS_NEW(&scratch, corners, (size_t)surface->face_count * size);
  ms_mesh_gather(mesh->nodes, surface->node_count, surface->nodes, positions);
  MS_TRY(ms_ranks_gather(pool, ranks, sizeof *positions, surface->node_count, positions, &nodes));
  for (int i = 0; i < surface->node_count; i++)
    numbers[surface->nodes[i]] = nodes.first + i;
  for (size_t i = 0; i < (size_t)surface->face_count * size; i++)
    corners[i] = numbers[surface->faces[i]];
  MS_TRY(
      ms_ranks_gather(pool, ranks, size * sizeof *corners, surface->face_count, corners, &faces));
  *skin = (ms_mesh){.element = surface->face,
                    .node_count = nodes.count,
                    .element_count = faces.count,
                    .nodes = nodes.items,
                    .elements = faces.items};
  return MS_OK;
}
