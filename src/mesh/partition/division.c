/* Cuts parts out of an entire mesh. */
#include <stdlib.h>

#include "mesh/node_sets.h"
#include "mesh/partition/partition.h"

/* A face of the boundary goes to the part that has its element. */
static ms_status list_faces(ms_pool *pool, int parts, ms_division *division)
{
  MS_SCRATCH(scratch);
  const ms_mesh *mesh = division->mesh;
  const ms_element *kind = mesh->element;
  const int corners = kind->face->corner_count;
  ms_node_sets boundary;
  ms_matrix_entry *entries;
  int *owners;
  MS_TRY(ms_node_sets_create(&scratch, mesh->node_count, &boundary));
  MS_NEW(&scratch, entries, mesh->face_count);
  MS_NEW(&scratch, owners, mesh->face_count);
  for (int f = 0; f < mesh->face_count; f++)
    MS_TRY(ms_node_sets_add(&boundary, corners, ms_mesh_face(mesh, f), &entries[f].row));
  for (int e = 0; e < mesh->element_count; e++) {
    for (int side = 0; side < kind->face_count; side++) {
      int nodes[MS_MAX_FACE_NODES] = {0};
      for (int a = 0; a < corners; a++)
        nodes[a] = ms_mesh_element(mesh, e)[kind->faces[side][a]];
      const int face = ms_node_sets_find(&boundary, corners, nodes);
      if (face >= 0)
        owners[face] = division->owners[e];
    }
  }
  for (int f = 0; f < mesh->face_count; f++)
    entries[f] = (ms_matrix_entry){owners[entries[f].row], f, 0};
  return ms_matrix_of_entries(pool, parts, mesh->face_count, mesh->face_count, entries,
                              &division->faces);
}

static ms_status list_sharers(ms_pool *pool, int parts, ms_division *division)
{
  MS_SCRATCH(scratch);
  const ms_mesh *mesh = division->mesh;
  const ms_matrix *elements = &division->elements;
  MS_LIST(ms_matrix_entry) entries = {0};
  int *seen_in;
  MS_NEW(&scratch, seen_in, mesh->node_count);
  for (int part = 0; part < parts; part++) {
    for (int i = elements->start[part]; i < elements->start[part + 1]; i++) {
      for (int a = 0; a < mesh->element->node_count; a++) {
        const int node = ms_mesh_element(mesh, elements->column[i])[a];
        if (seen_in[node] != part + 1)
          MS_APPEND(&scratch, entries, (ms_matrix_entry){node, part, 0});
        seen_in[node] = part + 1;
      }
    }
  }
  return ms_matrix_of_entries(pool, mesh->node_count, parts, entries.count, entries.items,
                              &division->sharers);
}

ms_status ms_division_create(ms_pool *pool, const ms_mesh *mesh, int parts, const int *owners,
                             ms_division *division)
{
  MS_SCRATCH(scratch);
  ms_matrix_entry *entries;
  *division = (ms_division){.mesh = mesh, .owners = owners, .measures = ms_mesh_measure(mesh)};
  MS_NEW(&scratch, entries, mesh->element_count);
  for (int e = 0; e < mesh->element_count; e++)
    entries[e] = (ms_matrix_entry){owners[e], e, 0};
  MS_TRY(ms_matrix_of_entries(pool, parts, mesh->element_count, mesh->element_count, entries,
                              &division->elements));
  MS_TRY(list_faces(pool, parts, division));
  return list_sharers(pool, parts, division);
}

ms_status ms_mesh_extract(ms_pool *pool, const ms_mesh *mesh, int count, int *elements, int *work,
                          ms_mesh *submesh)
{
  const int size = mesh->element->node_count;
  MS_LIST(int) nodes = {0};
  for (size_t i = 0; i < (size_t)count * size; i++) {
    const int node = ms_mesh_element(mesh, elements[i / size])[i % size];
    if (!work[node])
      MS_APPEND(pool, nodes, node);
    work[node] = true;
  }
  ms_sort_indices(nodes.count, nodes.items);
  *submesh = (ms_mesh){.element = mesh->element,
                       .node_count = nodes.count,
                       .element_count = count,
                       .is_lattice = mesh->is_lattice,
                       .region_count = mesh->region_count,
                       .regions = mesh->regions};
  MS_NEW(pool, submesh->part, 1);
  submesh->part->nodes = nodes.items;
  submesh->part->elements = elements;
  MS_NEW(pool, submesh->nodes, nodes.count);
  MS_NEW(pool, submesh->elements, (size_t)count * size);
  MS_NEW(pool, submesh->element_tags, count);
  ms_mesh_gather(mesh->nodes, nodes.count, nodes.items, submesh->nodes);
  for (int n = 0; n < nodes.count; n++) {
    work[nodes.items[n]] = n;
    submesh->corner_count += nodes.items[n] < mesh->corner_count;
  }
  for (int e = 0; e < count; e++) {
    submesh->element_tags[e] = ms_mesh_region(mesh, elements[e]);
    for (int a = 0; a < size; a++)
      submesh->elements[(size_t)e * size + a] = work[ms_mesh_element(mesh, elements[e])[a]];
  }
  for (int n = 0; n < nodes.count; n++)
    work[nodes.items[n]] = 0;
  return MS_OK;
}

static ms_status take_faces(ms_pool *pool, const ms_division *division, int part, ms_mesh *own)
{
  const ms_mesh *mesh = division->mesh;
  const int size = mesh->element->face->node_count, first = division->faces.start[part];
  own->face_count = division->faces.start[part + 1] - first;
  own->tag_count = mesh->tag_count;
  own->tags = mesh->tags;
  MS_NEW(pool, own->faces, (size_t)own->face_count * size);
  MS_NEW(pool, own->face_tags, own->face_count);
  for (int f = 0; f < own->face_count; f++) {
    const int face = division->faces.column[first + f];
    own->face_tags[f] = mesh->face_tags[face];
    for (int a = 0; a < size; a++)
      own->faces[(size_t)f * size + a] = ms_mesh_own_node(own, ms_mesh_face(mesh, face)[a]);
  }
  return MS_OK;
}

static int compare_links(const void *first, const void *second)
{
  const ms_halo_link *a = first, *b = second;
  return a->peer != b->peer ? a->peer - b->peer : a->item - b->item;
}

ms_status ms_division_cut(ms_pool *pool, const ms_division *division, int part, int *work,
                          ms_subdomain *piece)
{
  const ms_matrix *elements = &division->elements, *sharers = &division->sharers;
  ms_mesh *mesh = &piece->mesh;
  MS_LIST(ms_halo_link) links = {0};
  MS_TRY(ms_mesh_extract(pool, division->mesh, elements->start[part + 1] - elements->start[part],
                         elements->column + elements->start[part], work, mesh));
  ms_mesh_part *origin = mesh->part;
  origin->element_count = division->mesh->element_count;
  origin->measures = division->measures;
  for (int n = 0; n < mesh->node_count; n++)
    for (int i = sharers->start[origin->nodes[n]]; i < sharers->start[origin->nodes[n] + 1]; i++)
      if (sharers->column[i] != part)
        MS_APPEND(pool, links, (ms_halo_link){sharers->column[i], n});
  if (links.count)
    qsort(links.items, (size_t)links.count, sizeof *links.items, compare_links);
  piece->link_count = links.count;
  piece->links = links.items;
  return take_faces(pool, division, part, mesh);
}
