/* One walk measures, packs and unpacks a share. A struct arrives with the root rank's pointers,
 * which only say whether there is something to follow. */
#include "setup/geometry/share.h"

#include <stdalign.h>
#include <string.h>

typedef struct {
  char *data; /* NULL while measuring */
  size_t size;
  bool unpacks;
} walk;

static void carry_value(walk *w, void *value, size_t bytes)
{
  if (w->data)
    memcpy(w->unpacks ? value : w->data + w->size, w->unpacks ? w->data + w->size : value, bytes);
  w->size += (bytes + alignof(max_align_t) - 1) / alignof(max_align_t) * alignof(max_align_t);
}

/* `address` is that of a pointer. */
static void carry_array(walk *w, void *address, size_t bytes)
{
  char *array, *packed = w->data ? w->data + w->size : NULL;
  memcpy(&array, address, sizeof array);
  if (!array)
    return;
  walk step = {w->unpacks ? NULL : w->data, w->size, false};
  carry_value(&step, array, bytes);
  w->size = step.size;
  if (w->unpacks)
    memcpy(address, &packed, sizeof packed);
}

#define CARRY(w, pointer, count)                                                                   \
  carry_array(w, &(pointer), (size_t)(count) * sizeof(__typeof__(*(pointer))))

static void carry_text(walk *w, const char **text)
{
  if (*text)
    CARRY(w, *text, strlen(w->unpacks ? w->data + w->size : *text) + 1);
}

static void carry_tags(walk *w, int count, ms_mesh_tag **tags)
{
  CARRY(w, *tags, count);
  for (int t = 0; t < count; t++)
    carry_text(w, &(*tags)[t].name);
}

static void carry_mesh(walk *w, ms_mesh *mesh)
{
  static const ms_element *const kinds[] = {
      &ms_line,  &ms_triangle,  &ms_quadrilateral,  &ms_tetrahedron,   &ms_hexahedron,
      &ms_line3, &ms_triangle6, &ms_quadrilateral9, &ms_tetrahedron10, &ms_hexahedron27};
  if (!mesh->element)
    return;
  int kind = MS_COUNT(kinds) - 1;
  while (kind > 0 && kinds[kind] != mesh->element)
    kind--;
  carry_value(w, &kind, sizeof kind);
  mesh->element = kinds[kind];
  CARRY(w, mesh->nodes, mesh->node_count);
  CARRY(w, mesh->elements, (size_t)mesh->element_count * mesh->element->node_count);
  CARRY(w, mesh->faces, (size_t)mesh->face_count * mesh->element->face->node_count);
  CARRY(w, mesh->face_tags, mesh->face_count);
  CARRY(w, mesh->element_tags, mesh->element_count);
  carry_tags(w, mesh->tag_count, &mesh->tags);
  carry_tags(w, mesh->region_count, &mesh->regions);
  CARRY(w, mesh->part, 1);
  ms_mesh_part *part = (ms_mesh_part *)mesh->part;
  CARRY(w, part->elements, mesh->element_count);
  CARRY(w, part->nodes, mesh->node_count);
}

static void carry_piece(walk *w, ms_piece *piece)
{
  carry_mesh(w, &piece->mesh);
  CARRY(w, piece->links, piece->link_count);
}

static void carry_overlay(walk *w, ms_geometry_share *share)
{
  ms_geometry *geometry = &share->geometry;
  ms_mesh *mesh = &share->overlay.mesh;
  carry_mesh(w, mesh);
  CARRY(w, share->overlay.points,
        (size_t)mesh->element_count * mesh->element->stiffness_rule.count);
  CARRY(w, share->overlay_sources, mesh->element_count);
  CARRY(w, geometry->fine_fibres.fields, mesh->node_count);
  CARRY(w, geometry->fine_fibres.tilts, mesh->element_count);
  CARRY(w, geometry->overlay_depths, mesh->node_count);
  CARRY(w, geometry->regions_of_cells, share->body.mesh.element_count);
}

static void carry_share(walk *w, ms_geometry_share *share)
{
  ms_geometry *geometry = &share->geometry;
  carry_value(w, share, sizeof *share);
  carry_piece(w, &share->body);
  carry_piece(w, &share->tissue);
  carry_piece(w, &share->whole);
  CARRY(w, geometry->fibres.fields, share->body.mesh.node_count);
  CARRY(w, geometry->fibres.tilts, share->body.mesh.element_count);
  CARRY(w, geometry->depths, share->body.mesh.node_count);
  for (ms_role role = 0; role < MS_ROLE_COUNT; role++)
    carry_text(w, &geometry->tags[role]);
  for (ms_role role = MS_ROLE_LV; role <= MS_ROLE_RV; role++) {
    ms_cavity *cavity = &geometry->cavities[role];
    CARRY(w, cavity->rim_start, cavity->rim_count + 1);
    CARRY(w, cavity->rim_edges, cavity->rim_start ? cavity->rim_start[cavity->rim_count] : 0);
  }
  for (int k = 0; k < 2; k++) {
    const ms_mesh *mesh = &share->given[k].mesh;
    carry_mesh(w, &share->given[k].mesh);
    CARRY(w, share->given[k].field.values,
          share->given[k].field.per_element ? mesh->element_count : mesh->node_count);
  }
  if (share->overlay.mesh.element)
    carry_overlay(w, share);
}

ms_status ms_share_pack(ms_pool *pool, ms_geometry_share *share, ms_bytes *bytes)
{
  walk measure = {0}, packing = {0};
  carry_share(&measure, share);
  MS_NEW(pool, packing.data, measure.size);
  carry_share(&packing, share);
  *bytes = (ms_bytes){packing.data, packing.size};
  return MS_OK;
}

void ms_share_unpack(ms_bytes bytes, ms_geometry_share *share)
{
  carry_share(&(walk){.data = bytes.data, .unpacks = true}, share);
}
