/* The root rank reads the meshes, finds what needs the whole heart, and hands every rank its share.
 * Then it keeps only its own. */
#include <string.h>

#include "setup/geometry/share.h"

typedef struct {
  const ms_geometry *geometry;
  const ms_coarse_cells *cells;
  ms_division body, tissue, whole; /* of the mechanics' mesh, the cells', and that with its bath */
  ms_matrix overlying; /* row r lists the body's elements with a quadrature point in r's tissue */
  int *work;           /* a zero for each node or element of any of the meshes */
} divider;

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

static ms_status list_overlying(ms_pool *pool, int parts, divider *d)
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

static ms_status prepare(ms_pool *pool, int parts, divider *d)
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

/* Extracts the locator's elements that are near any of `meshes`, a list that ends in NULL. `near`
 * may list some elements already, which are marked in `work`. */
static ms_status extract_near(ms_pool *pool, const divider *d, const ms_locator *locator,
                              const ms_mesh *const *meshes, ms_index_list *near, ms_mesh *submesh)
{
  for (; *meshes; meshes++)
    MS_TRY(ms_locator_list_near(pool, locator, *meshes, d->work, near));
  ms_sort_indices(near->count, near->items);
  for (int i = 0; i < near->count; i++)
    d->work[near->items[i]] = 0;
  return ms_mesh_extract(pool, ms_locator_mesh(locator), near->count, near->items, d->work,
                         submesh);
}

static ms_status cut_overlay(ms_pool *pool, const divider *d, int rank, ms_geometry_share *share)
{
  const ms_overlay *entire = d->geometry->overlay;
  const ms_matrix *parts = &d->body.elements;
  const int each = entire->mesh.element->stiffness_rule.count;
  ms_mesh *mesh = &share->overlay.mesh;
  ms_index_list near = {0};
  MS_TRY(ms_division_cut(pool, &d->tissue, rank, d->work, &share->tissue));
  for (int i = d->overlying.start[rank]; i < d->overlying.start[rank + 1]; i++) {
    MS_APPEND(pool, near, d->overlying.column[i]);
    d->work[d->overlying.column[i]] = true;
  }
  MS_TRY(extract_near(pool, d, entire->locator, (const ms_mesh *[]){&share->tissue.mesh, NULL},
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
  return MS_OK;
}

static ms_status cut_directions(ms_pool *pool, const divider *d, int k, ms_geometry_share *share)
{
  const ms_mesh *const users[] = {&share->body.mesh,
                                  d->geometry->overlay ? &share->tissue.mesh : NULL, NULL};
  share->given[k].field = *d->geometry->fibres.given[k];
  return extract_near(pool, d, share->given[k].field.locator, users, &(ms_index_list){0},
                      &share->given[k].mesh);
}

static ms_status cut_share(ms_pool *pool, const divider *d, int rank, ms_bytes *bytes)
{
  ms_geometry_share share = {.geometry = *d->geometry, .refinements = d->cells->refinements};
  MS_TRY(ms_division_cut(pool, &d->body, rank, d->work, &share.body));
  if (d->whole.mesh)
    MS_TRY(ms_division_cut(pool, &d->whole, rank, d->work, &share.whole));
  if (d->geometry->overlay)
    MS_TRY(cut_overlay(pool, d, rank, &share));
  for (int k = 0; k < 2; k++)
    if (d->geometry->fibres.given[k])
      MS_TRY(cut_directions(pool, d, k, &share));
  return ms_share_pack(pool, &share, bytes);
}

ms_status ms_geometry_scatter(ms_pool *pool, ms_ranks *ranks, const ms_geometry *entire,
                              const ms_coarse_cells *cells, ms_bytes *own)
{
  MS_SCRATCH(scratch);
  const bool is_root = ms_ranks_is_root(ranks);
  divider d = {.geometry = entire, .cells = cells};
  if (is_root)
    MS_TRY(prepare(&scratch, ranks->count, &d));
  for (int rank = 0; rank < ranks->count; rank++) {
    MS_SCRATCH(packing);
    ms_bytes bytes = {0};
    if (is_root)
      MS_TRY(cut_share(&packing, &d, rank, &bytes));
    MS_TRY(ms_ranks_transfer(pool, ranks, 0, rank, bytes.size, bytes.data, own));
  }
  return MS_OK;
}

static ms_status join_subdomain(ms_pool *pool, ms_ranks *ranks, const ms_subdomain *subdomain,
                                ms_mesh *mesh)
{
  *mesh = subdomain->mesh;
  return mesh->element ? ms_halo_create(pool, ranks, mesh->node_count, subdomain->link_count,
                                        subdomain->links, &mesh->halo)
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
  MS_TRY(join_subdomain(pool, ranks, &share->body, &geometry->mesh));
  MS_TRY(join_subdomain(pool, ranks, &share->whole, &cells->whole));
  cells->tissue = geometry->mesh;
  if (geometry->overlay) {
    MS_TRY(join_subdomain(pool, ranks, &share->tissue, &cells->tissue));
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
