/* The root rank reads the meshes, finds what needs the whole heart, and hands every rank its share.
 * Then it keeps only its own. */
#include <string.h>

#include "setup/geometry/share.h"

typedef struct {
  const ms_geometry *geometry;
  const ms_coarse_cells *cells;
  ms_division body, tissue, whole;
  ms_matrix overlying; /* pattern: the body's elements that have a point in each rank's cells */
  int *work;           /* a zero for each node or element of any of the meshes */
} dealer;

/* The tissue's elements come first in the whole, and the bath's are divided apart from them, so
 * that each rank gets its share of both. */
static ms_status divide(ms_pool *pool, int parts, const ms_mesh *mesh, const ms_division *tissue,
                        ms_division *division)
{
  const int first = tissue ? tissue->mesh->element_count : 0;
  int *owners;
  MS_NEW(pool, owners, mesh->element_count);
  if (tissue)
    memcpy(owners, tissue->owners, first * sizeof *owners);
  MS_TRY(ms_mesh_partition(mesh, first, mesh->element_count - first, parts, owners));
  return ms_division_create(pool, mesh, parts, owners, division);
}

static ms_status list_overlying(ms_pool *pool, int parts, dealer *d)
{
  MS_SCRATCH(scratch);
  const ms_overlay *overlay = d->geometry->overlay;
  const int each = overlay->mesh.element->stiffness_rule.count,
            count = overlay->mesh.element_count * each;
  ms_matrix_entry *entries;
  MS_NEW(&scratch, entries, count);
  for (int p = 0; p < count; p++)
    entries[p] = (ms_matrix_entry){d->tissue.owners[overlay->points[p].element], p / each, 0};
  return ms_matrix_of_entries(pool, parts, overlay->mesh.element_count, count, entries,
                              &d->overlying);
}

static ms_status prepare(ms_pool *pool, int parts, dealer *d)
{
  const ms_directions *const *given = d->geometry->fibres.given;
  const ms_mesh *const meshes[] = {&d->geometry->mesh, &d->cells->tissue, &d->cells->whole,
                                   given[0] ? ms_locator_mesh(given[0]->locator) : NULL,
                                   given[1] ? ms_locator_mesh(given[1]->locator) : NULL};
  double most = 0;
  for (int m = 0; m < MS_COUNT(meshes); m++)
    most = meshes[m] ? fmax(most, fmax(meshes[m]->node_count, meshes[m]->element_count)) : most;
  MS_NEW(pool, d->work, most);
  MS_TRY(divide(pool, parts, &d->geometry->mesh, NULL, &d->body));
  d->tissue = d->body;
  if (d->geometry->overlay) {
    MS_TRY(divide(pool, parts, &d->cells->tissue, NULL, &d->tissue));
    MS_TRY(list_overlying(pool, parts, d));
  }
  return d->cells->whole.element ? divide(pool, parts, &d->cells->whole, &d->tissue, &d->whole)
                                 : MS_OK;
}

/* Replaces the array at `address`, unless it is NULL, by the listed items. */
static ms_status pick_items(ms_pool *pool, void *address, size_t size, int count, const int *list)
{
  char *all, *picked;
  memcpy(&all, address, sizeof all);
  if (!all)
    return MS_OK;
  MS_NEW(pool, picked, count * size);
  for (int i = 0; i < count; i++)
    memcpy(picked + i * size, all + list[i] * size, size);
  memcpy(address, &picked, sizeof picked);
  return MS_OK;
}

#define PICK_NODES(pool, array, mesh)                                                              \
  pick_items(pool, &(array), sizeof *(array), (mesh)->node_count, (mesh)->part->nodes)
#define PICK_ELEMENTS(pool, array, mesh)                                                           \
  pick_items(pool, &(array), sizeof *(array), (mesh)->element_count, (mesh)->part->elements)

/* `near` may list some elements already, which are marked in the work. */
static ms_status excerpt_near(ms_pool *pool, const dealer *d, const ms_locator *locator,
                              const ms_mesh *const *meshes, ms_index_list *near, ms_mesh *excerpt)
{
  for (; *meshes; meshes++)
    MS_TRY(ms_locator_list_near(pool, locator, *meshes, d->work, near));
  ms_sort_indices(near->count, near->items);
  for (int i = 0; i < near->count; i++)
    d->work[near->items[i]] = 0;
  return ms_mesh_excerpt(pool, ms_locator_mesh(locator), near->count, near->items, d->work,
                         excerpt);
}

static ms_status cut_overlay(ms_pool *pool, const dealer *d, int rank, ms_geometry_share *share)
{
  const ms_overlay *entire = d->geometry->overlay;
  const ms_matrix *parts = &d->body.elements;
  const int each = entire->mesh.element->stiffness_rule.count;
  ms_geometry *geometry = &share->geometry;
  ms_mesh *mesh = &share->overlay.mesh;
  ms_index_list near = {0};
  MS_TRY(ms_division_cut(pool, &d->tissue, rank, d->work, &share->tissue));
  for (int i = d->overlying.start[rank]; i < d->overlying.start[rank + 1]; i++) {
    MS_APPEND(pool, near, d->overlying.column[i]);
    d->work[d->overlying.column[i]] = true;
  }
  MS_TRY(excerpt_near(pool, d, entire->locator, (const ms_mesh *[]){&share->tissue.mesh, NULL},
                      &near, mesh));
  MS_NEW(pool, share->overlay.points, (size_t)mesh->element_count * each);
  MS_NEW(pool, share->overlay_sources, mesh->element_count);
  for (int e = 0; e < mesh->element_count; e++) {
    const int element = mesh->part->elements[e], owner = d->body.owners[element];
    share->overlay_sources[e] =
        (ms_halo_link){owner, ms_matrix_find(parts, owner, element) - parts->start[owner]};
    for (int q = 0; q < each; q++) {
      const ms_mesh_location at = entire->points[(size_t)element * each + q];
      share->overlay.points[(size_t)e * each + q] =
          (ms_mesh_location){ms_mesh_own_element(&share->tissue.mesh, at.element), at.local};
    }
  }
  MS_TRY(PICK_NODES(pool, geometry->fine_fibres.fields, mesh));
  MS_TRY(PICK_ELEMENTS(pool, geometry->fine_fibres.tilts, mesh));
  MS_TRY(PICK_NODES(pool, geometry->overlay_depths, mesh));
  return PICK_ELEMENTS(pool, geometry->regions_of_cells, &share->body.mesh);
}

static ms_status cut_directions(ms_pool *pool, const dealer *d, int k, ms_geometry_share *share)
{
  const ms_mesh *const users[] = {&share->body.mesh,
                                  d->geometry->overlay ? &share->tissue.mesh : NULL, NULL};
  ms_directions *field = &share->given[k].field;
  ms_mesh *mesh = &share->given[k].mesh;
  *field = *d->geometry->fibres.given[k];
  MS_TRY(excerpt_near(pool, d, field->locator, users, &(ms_index_list){0}, mesh));
  return field->per_element ? PICK_ELEMENTS(pool, field->values, mesh)
                            : PICK_NODES(pool, field->values, mesh);
}

static ms_status cut_share(ms_pool *pool, const dealer *d, int rank, ms_bytes *bytes)
{
  ms_geometry_share share = {.geometry = *d->geometry, .refinements = d->cells->refinements};
  const ms_mesh *body = &share.body.mesh;
  MS_TRY(ms_division_cut(pool, &d->body, rank, d->work, &share.body));
  MS_TRY(d->whole.mesh ? ms_division_cut(pool, &d->whole, rank, d->work, &share.whole) : MS_OK);
  MS_TRY(d->geometry->overlay ? cut_overlay(pool, d, rank, &share) : MS_OK);
  MS_TRY(PICK_NODES(pool, share.geometry.fibres.fields, body));
  MS_TRY(PICK_ELEMENTS(pool, share.geometry.fibres.tilts, body));
  MS_TRY(PICK_NODES(pool, share.geometry.depths, body));
  for (int k = 0; k < 2; k++)
    MS_TRY(d->geometry->fibres.given[k] ? cut_directions(pool, d, k, &share) : MS_OK);
  return ms_share_pack(pool, &share, bytes);
}

ms_status ms_geometry_deal(ms_pool *pool, ms_ranks *ranks, const ms_geometry *entire,
                           const ms_coarse_cells *cells, ms_bytes *own)
{
  MS_SCRATCH(scratch);
  const bool is_root = ms_ranks_is_root(ranks);
  dealer d = {.geometry = entire, .cells = cells};
  MS_TRY(is_root ? prepare(&scratch, ranks->count, &d) : MS_OK);
  for (int rank = 0; rank < ranks->count; rank++) {
    MS_SCRATCH(packing);
    ms_bytes bytes = {0};
    MS_TRY(is_root ? cut_share(&packing, &d, rank, &bytes) : MS_OK);
    MS_TRY(ms_ranks_send(pool, ranks, 0, rank, bytes, own));
  }
  return MS_OK;
}

static ms_status join_piece(ms_pool *pool, ms_ranks *ranks, const ms_piece *piece, ms_mesh *mesh)
{
  *mesh = piece->mesh;
  return mesh->element ? ms_halo_create(pool, ranks, mesh->node_count, piece->link_count,
                                        piece->links, &mesh->halo)
                       : MS_OK;
}

static ms_status join_overlay(ms_pool *pool, ms_ranks *ranks, const ms_geometry_share *share,
                              ms_geometry *geometry)
{
  const ms_element *kind = geometry->mesh.element;
  MS_NEW(pool, geometry->overlay, 1);
  ms_overlay *overlay = geometry->overlay;
  *overlay = share->overlay;
  MS_TRY(ms_locator_create(pool, &overlay->mesh, &overlay->locator));
  return ms_remote_gather_create(pool, ranks, geometry->mesh.element_count,
                                 overlay->mesh.element_count, share->overlay_sources,
                                 (int)fmax(3 * kind->node_count, kind->stiffness_rule.count),
                                 &overlay->remote);
}

ms_status ms_geometry_receive(ms_pool *pool, ms_ranks *ranks, ms_bytes bytes, ms_geometry *geometry,
                              ms_coarse_cells *cells)
{
  ms_geometry_share *share;
  MS_NEW(pool, share, 1);
  ms_share_unpack(bytes, share);
  *geometry = share->geometry;
  cells->refinements = share->refinements;
  MS_TRY(join_piece(pool, ranks, &share->body, &geometry->mesh));
  MS_TRY(join_piece(pool, ranks, &share->whole, &cells->whole));
  cells->tissue = geometry->mesh;
  if (geometry->overlay) {
    MS_TRY(join_piece(pool, ranks, &share->tissue, &cells->tissue));
    MS_TRY(join_overlay(pool, ranks, share, geometry));
  }
  for (int k = 0; k < 2; k++) {
    if (!geometry->fibres.given[k])
      continue;
    MS_TRY(ms_locator_create(pool, &share->given[k].mesh, &share->given[k].field.locator));
    geometry->fibres.given[k] = geometry->fine_fibres.given[k] = &share->given[k].field;
  }
  for (ms_role role = 0; role < MS_ROLE_COUNT; role++) {
    ms_surface *surface = ms_role_surface(&geometry->anatomy, role);
    *surface = (ms_surface){0};
    if (!geometry->tags[role])
      continue;
    MS_TRY(ms_surface_select(pool, &geometry->mesh, geometry->tags[role], surface));
    if (role <= MS_ROLE_RV)
      MS_TRY(ms_cavity_take_part(pool, &geometry->mesh, surface, &geometry->cavities[role]));
  }
  return MS_OK;
}
