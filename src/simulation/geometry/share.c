/* The lead alone reads the files and lays the fibres, which takes ten times the memory of the
 * result. It then sends the others that result. One walk serves both sides: a struct arrives with
 * the lead's pointers, which only say whether there is something to follow. */
#include <string.h>

#include "simulation/geometry/geometry.h"

typedef struct {
  ms_pool *pool;
  ms_ranks *ranks;
} channel;

static ms_status share_bytes(const channel *c, void *data, size_t bytes)
{
  ms_ranks_take_best(c->ranks, 0, bytes, data);
  return c->ranks->has_failed ? ms_ranks_agree(c->ranks, MS_OK) : MS_OK;
}

/* `address` is that of a pointer. */
static ms_status share_array(const channel *c, void *address, size_t bytes)
{
  char *data;
  memcpy(&data, address, sizeof data);
  if (!data)
    return MS_OK;
  if (!ms_ranks_is_lead(c->ranks)) {
    MS_NEW(c->pool, data, bytes);
    memcpy(address, &data, sizeof data);
  }
  return share_bytes(c, data, bytes);
}

#define SHARE(c, pointer, count)                                                                   \
  share_array(c, &(pointer), (size_t)(count) * sizeof(__typeof__(*(pointer))))

static ms_status share_text(const channel *c, const char **text)
{
  size_t size = *text && ms_ranks_is_lead(c->ranks) ? strlen(*text) + 1 : 0;
  MS_TRY(share_bytes(c, &size, sizeof size));
  return SHARE(c, *text, size);
}

static ms_status share_tags(const channel *c, int count, ms_mesh_tag **tags)
{
  MS_TRY(SHARE(c, *tags, count));
  for (int t = 0; t < count; t++)
    MS_TRY(share_text(c, &(*tags)[t].name));
  return MS_OK;
}

static ms_status share_mesh(const channel *c, ms_mesh *mesh)
{
  static const ms_element *const kinds[] = {NULL,
                                            &ms_line,
                                            &ms_triangle,
                                            &ms_quadrilateral,
                                            &ms_tetrahedron,
                                            &ms_hexahedron,
                                            &ms_line3,
                                            &ms_triangle6,
                                            &ms_quadrilateral9,
                                            &ms_tetrahedron10,
                                            &ms_hexahedron27};
  int kind = MS_COUNT(kinds) - 1;
  while (kind > 0 && kinds[kind] != mesh->element)
    kind--;
  MS_TRY(share_bytes(c, &kind, sizeof kind));
  MS_TRY(share_bytes(c, mesh, sizeof *mesh));
  mesh->element = kinds[kind];
  if (!mesh->element)
    return MS_OK;
  MS_TRY(SHARE(c, mesh->nodes, mesh->node_count));
  MS_TRY(SHARE(c, mesh->elements, (size_t)mesh->element_count * mesh->element->node_count));
  MS_TRY(SHARE(c, mesh->faces, (size_t)mesh->face_count * mesh->element->face->node_count));
  MS_TRY(SHARE(c, mesh->face_tags, mesh->face_count));
  MS_TRY(SHARE(c, mesh->element_tags,
               mesh->element_count >> mesh->element->dimension * mesh->refinements));
  MS_TRY(share_tags(c, mesh->tag_count, &mesh->tags));
  return share_tags(c, mesh->region_count, &mesh->regions);
}

static ms_status share_directions(const channel *c, const ms_directions **given)
{
  const bool is_lead = ms_ranks_is_lead(c->ranks);
  MS_TRY(SHARE(c, *given, 1));
  ms_directions *field = (ms_directions *)*given;
  if (!field)
    return MS_OK;
  ms_mesh mesh = is_lead ? *ms_locator_mesh(field->locator) : (ms_mesh){0};
  MS_TRY(share_mesh(c, &mesh));
  MS_TRY(SHARE(c, field->values, field->per_element ? mesh.element_count : mesh.node_count));
  return is_lead ? MS_OK : ms_locator_create(c->pool, &mesh, &field->locator);
}

static ms_status share_anatomy(const channel *c, ms_geometry *geometry)
{
  ms_anatomy *anatomy = &geometry->anatomy;
  ms_surface *const surfaces[MS_ROLE_COUNT] = {&anatomy->lv, &anatomy->rv, &anatomy->epi,
                                               &anatomy->base};
  for (ms_role role = 0; role < MS_ROLE_COUNT; role++) {
    MS_TRY(share_text(c, &geometry->tags[role]));
    if (geometry->tags[role] && !ms_ranks_is_lead(c->ranks))
      MS_TRY(ms_surface_select(c->pool, &geometry->mesh, geometry->tags[role], surfaces[role]));
  }
  return MS_OK;
}

ms_status ms_geometry_share(ms_pool *pool, ms_ranks *ranks, ms_geometry *geometry,
                            ms_coarse_cells *cells)
{
  const channel c = {pool, ranks};
  if (ms_ranks_count(ranks) == 1)
    return MS_OK;
  MS_TRY(share_bytes(&c, geometry, sizeof *geometry));
  MS_TRY(share_mesh(&c, &geometry->mesh));
  MS_TRY(share_anatomy(&c, geometry));
  MS_TRY(SHARE(&c, geometry->fibres.fields, geometry->mesh.node_count));
  MS_TRY(SHARE(&c, geometry->fibres.tilts, geometry->mesh.element_count));
  for (int k = 0; k < 2; k++)
    MS_TRY(share_directions(&c, &geometry->fibres.given[k]));
  MS_TRY(share_bytes(&c, &cells->refinements, sizeof cells->refinements));
  MS_TRY(share_mesh(&c, &cells->whole));
  if (!geometry->locator) {
    cells->tissue = geometry->mesh;
    return MS_OK;
  }
  MS_TRY(share_mesh(&c, &cells->tissue));
  return ms_ranks_is_lead(ranks) ? MS_OK
                                 : ms_locator_create(pool, &geometry->mesh, &geometry->locator);
}
