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

static size_t padded(size_t bytes)
{
  return (bytes + alignof(max_align_t) - 1) / alignof(max_align_t) * alignof(max_align_t);
}

static void carry_value(walk *w, void *value, size_t bytes)
{
  if (w->data)
    memcpy(w->unpacks ? value : w->data + w->size, w->unpacks ? w->data + w->size : value, bytes);
  w->size += padded(bytes);
}

/* Carries `count` items of the array whose pointer is at `address`: the listed ones, or without a
 * list the first. Unpacking points it into the bytes. */
static void carry_array(walk *w, void *address, size_t size, size_t count, const int *list)
{
  char *array, *packed = w->data ? w->data + w->size : NULL;
  memcpy(&array, address, sizeof array);
  if (!array)
    return;
  if (w->unpacks)
    memcpy(address, &packed, sizeof packed);
  else if (packed)
    for (size_t i = 0; i < count; i++)
      memcpy(packed + i * size, array + (list ? (size_t)list[i] : i) * size, size);
  w->size += padded(count * size);
}

#define CARRY_LISTED(w, pointer, count, list)                                                      \
  carry_array(w, &(pointer), sizeof(__typeof__(*(pointer))), (size_t)(count), list)
#define CARRY(w, pointer, count) CARRY_LISTED(w, pointer, count, NULL)
/* These take a part's values from a field on the entire mesh. */
#define CARRY_NODAL(w, field, mesh) CARRY_LISTED(w, field, (mesh)->node_count, (mesh)->part->nodes)
#define CARRY_ELEMENTAL(w, field, mesh)                                                            \
  CARRY_LISTED(w, field, (mesh)->element_count, (mesh)->part->elements)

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
  if (!mesh->element)
    return;
  int kind = 0; /* an element's address may differ between processes, so its index is sent */
  while (ms_elements[kind + 1] && ms_elements[kind] != mesh->element)
    kind++;
  carry_value(w, &kind, sizeof kind);
  mesh->element = ms_elements[kind];
  CARRY(w, mesh->nodes, mesh->node_count);
  CARRY(w, mesh->elements, (size_t)mesh->element_count * mesh->element->node_count);
  CARRY(w, mesh->faces, (size_t)mesh->face_count * mesh->element->face->node_count);
  CARRY(w, mesh->face_tags, mesh->face_count);
  CARRY(w, mesh->element_tags, mesh->element_count);
  carry_tags(w, mesh->tag_count, &mesh->tags);
  carry_tags(w, mesh->region_count, &mesh->regions);
  CARRY(w, mesh->part, 1);
  CARRY(w, mesh->part->elements, mesh->element_count);
  CARRY(w, mesh->part->nodes, mesh->node_count);
}

static void carry_subdomain(walk *w, ms_subdomain *subdomain)
{
  carry_mesh(w, &subdomain->mesh);
  CARRY(w, subdomain->links, subdomain->link_count);
}

static void carry_overlay(walk *w, ms_geometry_share *share)
{
  ms_geometry *geometry = &share->geometry;
  ms_mesh *mesh = &share->overlay.mesh;
  carry_mesh(w, mesh);
  CARRY(w, share->overlay.points,
        (size_t)mesh->element_count * mesh->element->stiffness_rule.count);
  CARRY(w, share->overlay_sources, mesh->element_count);
  CARRY_NODAL(w, geometry->fine_fibres.fields, mesh);
  CARRY_ELEMENTAL(w, geometry->fine_fibres.tilts, mesh);
  CARRY_NODAL(w, geometry->overlay_depths, mesh);
  CARRY_ELEMENTAL(w, geometry->regions_of_cells, &share->body.mesh);
}

static void carry_share(walk *w, ms_geometry_share *share)
{
  ms_geometry *geometry = &share->geometry;
  carry_value(w, share, sizeof *share);
  carry_subdomain(w, &share->body);
  carry_subdomain(w, &share->tissue);
  carry_subdomain(w, &share->whole);
  CARRY_NODAL(w, geometry->fibres.fields, &share->body.mesh);
  CARRY_ELEMENTAL(w, geometry->fibres.tilts, &share->body.mesh);
  CARRY_NODAL(w, geometry->depths, &share->body.mesh);
  for (ms_role role = 0; role < MS_ROLE_COUNT; role++)
    carry_text(w, &geometry->tags[role]);
  for (ms_role role = MS_ROLE_LV; role <= MS_ROLE_RV; role++) {
    ms_cavity *cavity = &geometry->cavities[role];
    CARRY(w, cavity->rim_start, cavity->rim_count + 1);
    CARRY(w, cavity->rim_edges, cavity->rim_start ? cavity->rim_start[cavity->rim_count] : 0);
  }
  for (int k = 0; k < 2; k++) {
    ms_mesh *mesh = &share->given[k].mesh;
    carry_mesh(w, mesh);
    if (share->given[k].field.per_element)
      CARRY_ELEMENTAL(w, share->given[k].field.values, mesh);
    else if (mesh->element)
      CARRY_NODAL(w, share->given[k].field.values, mesh);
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
