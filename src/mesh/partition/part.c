/* A rank's part of a mesh, and the way between it and the entire one. */
#include <stdlib.h>
#include <string.h>

#include "base/vector.h"
#include "mesh/node_sets.h"
#include "mesh/partition/partition.h"

/* `numbers` becomes the part's number for each node of the entire mesh, or -1. */
static ms_status take_nodes(ms_pool *pool, ms_mesh_part *origin, int *numbers, ms_mesh *part)
{
  const ms_mesh *entire = &origin->entire;
  for (int e = 0; e < part->element_count; e++)
    for (int a = 0; a < entire->element->node_count; a++)
      numbers[ms_mesh_element(entire, origin->elements[e])[a]] = true;
  part->node_count = 0;
  for (int n = 0; n < entire->node_count; n++) {
    numbers[n] = numbers[n] ? part->node_count++ : -1;
    part->corner_count = n < entire->corner_count ? part->node_count : part->corner_count;
  }
  MS_NEW(pool, part->nodes, part->node_count);
  MS_NEW(pool, origin->nodes, part->node_count);
  for (int n = 0; n < entire->node_count; n++) {
    if (numbers[n] >= 0) {
      origin->nodes[numbers[n]] = n;
      part->nodes[numbers[n]] = entire->nodes[n];
    }
  }
  return MS_OK;
}

static ms_status take_elements(ms_pool *pool, const ms_mesh_part *origin, const int *numbers,
                               ms_mesh *part)
{
  const int size = part->element->node_count;
  MS_NEW(pool, part->elements, (size_t)part->element_count * size);
  MS_NEW(pool, part->element_tags, part->element_count);
  part->refinements = 0;
  for (int e = 0; e < part->element_count; e++) {
    part->element_tags[e] = ms_mesh_region(&origin->entire, origin->elements[e]);
    for (int a = 0; a < size; a++)
      part->elements[(size_t)e * size + a] =
          numbers[ms_mesh_element(&origin->entire, origin->elements[e])[a]];
  }
  return MS_OK;
}

/* A face may have all its nodes here, and yet be another rank's. */
static ms_status take_faces(ms_pool *pool, const ms_mesh *entire, const int *numbers, ms_mesh *part)
{
  MS_SCRATCH(scratch);
  const ms_element *kind = part->element;
  const int size = kind->face->node_count, corners = kind->face->corner_count;
  MS_LIST(int) faces = {0}, tags = {0};
  ms_node_sets own;
  int nodes[MS_MAX_FACE_NODES] = {0}, number;
  MS_TRY(ms_node_sets_create(&scratch, part->node_count, &own));
  for (int i = 0; i < part->element_count * kind->face_count; i++) {
    for (int a = 0; a < corners; a++)
      nodes[a] = ms_mesh_element(part, i / kind->face_count)[kind->faces[i % kind->face_count][a]];
    MS_TRY(ms_node_sets_add(&own, corners, nodes, &number));
  }
  for (int f = 0; f < entire->face_count; f++) {
    bool is_here = true;
    for (int a = 0; a < size; a++)
      is_here &= (nodes[a] = numbers[ms_mesh_face(entire, f)[a]]) >= 0;
    if (!is_here || ms_node_sets_find(&own, corners, nodes) < 0)
      continue;
    MS_APPEND(pool, tags, entire->face_tags[f]);
    for (int a = 0; a < size; a++)
      MS_APPEND(pool, faces, nodes[a]);
  }
  part->face_count = tags.count;
  part->faces = faces.items;
  part->face_tags = tags.items;
  return MS_OK;
}

static int compare_links(const void *first, const void *second)
{
  const ms_halo_link *a = first, *b = second;
  return a->peer != b->peer ? a->peer - b->peer : a->item - b->item;
}

static ms_status find_halo(ms_pool *pool, const int *owners, const int *numbers, ms_ranks *ranks,
                           ms_mesh *part)
{
  MS_SCRATCH(scratch);
  const ms_mesh *entire = ms_mesh_entire(part);
  MS_LIST(ms_halo_link) links = {0};
  int count = 0;
  for (int e = 0; e < entire->element_count; e++)
    for (int a = 0; owners[e] != ranks->index && a < entire->element->node_count; a++)
      if (numbers[ms_mesh_element(entire, e)[a]] >= 0)
        MS_APPEND(&scratch, links,
                  (ms_halo_link){owners[e], numbers[ms_mesh_element(entire, e)[a]]});
  if (links.count)
    qsort(links.items, (size_t)links.count, sizeof *links.items, compare_links);
  for (int l = 0; l < links.count; l++)
    if (count == 0 || compare_links(&links.items[l], &links.items[count - 1]) != 0)
      links.items[count++] = links.items[l];
  return ms_halo_create(pool, ranks, part->node_count, count, links.items, &part->halo);
}

ms_status ms_mesh_take_part(ms_pool *pool, const ms_mesh *entire, const int *owners,
                            ms_ranks *ranks, ms_mesh *part)
{
  MS_SCRATCH(scratch);
  MS_LIST(int) elements = {0};
  ms_mesh_part *origin;
  int *numbers;
  MS_NEW(pool, origin, 1);
  MS_NEW(&scratch, numbers, entire->node_count);
  for (int e = 0; e < entire->element_count; e++)
    if (owners[e] == ranks->index)
      MS_APPEND(pool, elements, e);
  *origin = (ms_mesh_part){.entire = *entire, .elements = elements.items};
  *part = origin->entire;
  part->part = origin;
  part->element_count = elements.count;
  MS_TRY(take_nodes(pool, origin, numbers, part));
  MS_TRY(take_elements(pool, origin, numbers, part));
  MS_TRY(take_faces(pool, &origin->entire, numbers, part));
  return find_halo(pool, owners, numbers, ranks, part);
}

static int place_in(int count, const int *rising, int wanted)
{
  int low = 0, high = count - 1;
  while (low < high) {
    const int middle = low + (high - low) / 2;
    if (rising[middle] < wanted)
      low = middle + 1;
    else
      high = middle;
  }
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

void ms_mesh_gather_entire(const ms_mesh *mesh, int width, const double *own, double *entire)
{
  const size_t size = (size_t)ms_mesh_entire(mesh)->node_count * width;
  if (!mesh->part) {
    ms_vector_copy(size, own, entire);
    return;
  }
  ms_vector_fill(size, 0, entire);
  for (int n = 0; n < mesh->node_count; n++)
    memcpy(entire + (size_t)mesh->part->nodes[n] * width, own + (size_t)n * width,
           width * sizeof *own);
  for (int c = 0; c < mesh->halo->copy_count; c++)
    memset(entire + (size_t)mesh->part->nodes[mesh->halo->copies[c]] * width, 0,
           width * sizeof *own);
  ms_ranks_sum_each(mesh->halo->ranks, size, entire);
}

double ms_mesh_element_key(const ms_mesh *mesh, int element)
{
  const int children = 1 << (mesh->part ? mesh->element->dimension * mesh->refinements : 0),
            ancestor = element / children;
  return mesh->part ? (double)mesh->part->elements[ancestor] * children + element % children
                    : element;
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

ms_status ms_mesh_gather_skin(ms_pool *pool, const ms_mesh *mesh, const ms_surface *surface,
                              ms_mesh *skin, const double **values)
{
  MS_SCRATCH(scratch);
  ms_ranks *ranks = ms_halo_ranks(mesh->halo);
  const int size = surface->face->node_count;
  ms_gathered nodes, faces, all_values;
  ms_vec3 *positions;
  double *own_values;
  int *numbers, *corners;
  MS_NEW(&scratch, positions, surface->node_count);
  MS_NEW(&scratch, own_values, surface->node_count);
  MS_NEW(&scratch, numbers, mesh->node_count);
  MS_NEW(&scratch, corners, (size_t)surface->face_count * size);
  ms_mesh_gather(mesh->nodes, surface->node_count, surface->nodes, positions);
  MS_TRY(ms_ranks_gather(pool, ranks, sizeof *positions, surface->node_count, positions, &nodes));
  for (int i = 0; i < surface->node_count; i++) {
    numbers[surface->nodes[i]] = nodes.first + i;
    own_values[i] = values ? (*values)[surface->nodes[i]] : 0;
  }
  for (size_t i = 0; i < (size_t)surface->face_count * size; i++)
    corners[i] = numbers[surface->faces[i]];
  MS_TRY(
      ms_ranks_gather(pool, ranks, size * sizeof *corners, surface->face_count, corners, &faces));
  *skin = (ms_mesh){.element = surface->face,
                    .node_count = nodes.count,
                    .element_count = faces.count,
                    .nodes = nodes.items,
                    .elements = faces.items};
  if (!values)
    return MS_OK;
  MS_TRY(ms_ranks_gather(pool, ranks, sizeof *own_values, surface->node_count, own_values,
                         &all_values));
  *values = all_values.items;
  return MS_OK;
}
