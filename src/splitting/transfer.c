#include "splitting/transfer.h"

#include "base/vector.h"

typedef struct {
  ms_matrix_entry *entries;
  int count;
} entry_list;

/* Adds the volume times each shape function of a fine element to the entries from `first` on. */
static void add_weights(const ms_mesh *fine, int element, int point, const ms_shape *shape,
                        double volume, ms_matrix_entry *first)
{
  for (int a = 0; a < fine->element->node_count; a++)
    first[a] = (ms_matrix_entry){point, ms_mesh_element(fine, element)[a],
                                 first[a].value + volume * shape->value[a]};
}

/* The integral of each fine node's shape function over the part of a linear element that a point
 * stands for: the whole of a tetrahedron, or an octant of a hexahedron. */
static ms_status overlap_linear(ms_pool *scratch, const ms_hierarchy *hierarchy, entry_list *list)
{
  const ms_mesh *fine = ms_hierarchy_finest(hierarchy);
  const ms_quadrature *rule = &fine->element->stiffness_rule;
  const int size = fine->element->node_count, depth = hierarchy->level_count - 1;
  const int parts = depth == 0 ? rule->count : 1; /* of a fine element */
  list->count = fine->element_count * parts * size;
  MS_NEW(scratch, list->entries, list->count);
  for (int e = 0; e < fine->element_count; e++) {
    ms_vec3 x[MS_MAX_NODES];
    ms_mesh_element_nodes(fine, e, x);
    for (int q = 0; q < rule->count; q++) {
      ms_shape shape;
      const double volume =
          rule->points[q].weight * ms_element_map(fine->element, x, rule->points[q].local, &shape);
      const int part = e * parts + q % parts;
      const int point =
          depth == 0 ? part : ms_mesh_ancestor(fine, e, depth - !fine->element->is_simplex);
      add_weights(fine, e, point, &shape, volume, &list->entries[(size_t)part * size]);
    }
  }
  return MS_OK;
}

/* The element's quadrature point that is nearest to these local coordinates. */
static int nearest_point(const ms_element *kind, ms_vec3 local)
{
  ms_shape own, there;
  int nearest = 0;
  double least = INFINITY;
  ms_element_shape(kind->linear, local, &own);
  for (int q = 0; q < kind->stiffness_rule.count; q++) {
    /* The corners' weights measure distance alike from every corner; local coordinates do not. */
    double distance = 0;
    ms_element_shape(kind->linear, kind->stiffness_rule.points[q].local, &there);
    for (int a = 0; a < kind->corner_count; a++)
      distance += (own.value[a] - there.value[a]) * (own.value[a] - there.value[a]);
    nearest = distance < least ? q : nearest;
    least = fmin(least, distance);
  }
  return nearest;
}

/* Gives a fine element to the point that is nearest to where its centre lies in the body. */
static void give_to_nearest(const ms_mesh *fine, int element, const ms_element *kind,
                            ms_mesh_location centre, entry_list *list)
{
  ms_vec3 x[MS_MAX_NODES];
  ms_shape shape;
  ms_mesh_element_nodes(fine, element, x);
  ms_element_shape(fine->element, ms_element_centre(fine->element), &shape);
  add_weights(fine, element,
              centre.element * kind->stiffness_rule.count + nearest_point(kind, centre.local),
              &shape, fabs(ms_element_volume(fine->element, x)), &list->entries[list->count]);
  list->count += fine->element->node_count;
}

/* A point of a quadratic or an unrelated mesh takes the value where it lies. Once the fine elements
 * are many, it takes the mean of the nearest of those instead, so that no node is passed over.
 * `body` is NULL for the hierarchy's own base. */
static ms_status overlap_by_points(ms_pool *scratch, const ms_hierarchy *hierarchy,
                                   const ms_overlay *body, entry_list *list)
{
  const ms_mesh *fine = ms_hierarchy_finest(hierarchy),
                *base = body ? &body->mesh : &hierarchy->base;
  const ms_quadrature *rule = &base->element->stiffness_rule;
  const int extra = body || hierarchy->level_count > 2 ? fine->element_count : 0;
  MS_NEW(scratch, list->entries,
         ((size_t)base->element_count * rule->count + extra) * fine->element->node_count);
  for (int point = 0; point < base->element_count * rule->count; point++) {
    const ms_quadrature_point *own = &rule->points[point % rule->count];
    ms_mesh_location there = {point / rule->count, own->local};
    ms_vec3 x[MS_MAX_NODES];
    ms_shape shape;
    ms_mesh_element_nodes(base, there.element, x);
    const double volume = own->weight * ms_element_map(base->element, x, own->local, &shape);
    if (body)
      there = body->points[point];
    if (there.element < 0)
      continue;
    there = ms_hierarchy_descend(hierarchy, &there);
    ms_element_shape(fine->element, there.local, &shape);
    add_weights(fine, there.element, point, &shape, extra ? 1e-6 * volume : volume,
                &list->entries[list->count]);
    list->count += fine->element->node_count;
  }
  for (int e = 0; e < extra; e++) {
    ms_mesh_location centre = {0};
    if (body)
      ms_locator_find(body->locator, ms_mesh_element_centre(fine, e), INFINITY, &centre);
    else
      centre = ms_hierarchy_centre(hierarchy, e);
    give_to_nearest(fine, e, base->element, centre, list);
  }
  return MS_OK;
}

static int points_in_each(const ms_overlay *overlay)
{
  return overlay->mesh.element->stiffness_rule.count;
}

/* Scales each row to sum to one over its ranks: those of its halo, or those that have copies. */
static ms_status normalise_rows(const ms_matrix *matrix, const ms_overlay *copied)
{
  MS_SCRATCH(scratch);
  double *sums, *totals;
  MS_NEW(&scratch, sums, matrix->rows);
  for (int row = 0; row < matrix->rows; row++)
    for (int n = matrix->start[row]; n < matrix->start[row + 1]; n++)
      sums[row] += matrix->values[n];
  ms_halo_sum(matrix->halo, 1, sums);
  if (copied) {
    MS_NEW(&scratch, totals, (size_t)copied->remote->own_count * points_in_each(copied));
    ms_remote_gather_collect(copied->remote, points_in_each(copied), sums, totals);
    ms_remote_gather_fetch(copied->remote, points_in_each(copied), totals, sums);
  }
  for (int row = 0; row < matrix->rows; row++)
    for (int n = matrix->start[row]; n < matrix->start[row + 1]; n++)
      matrix->values[n] /= sums[row];
  return MS_OK;
}

ms_status ms_transfer_between(ms_pool *pool, const ms_hierarchy *hierarchy,
                              const ms_overlay *overlay, ms_transfer *transfer)
{
  MS_SCRATCH(scratch);
  const ms_mesh *base = overlay ? &overlay->mesh : &hierarchy->base;
  entry_list list = {0};
  *transfer = (ms_transfer){0};
  if (!overlay && base->element->order == 1)
    MS_TRY(overlap_linear(&scratch, hierarchy, &list));
  else
    MS_TRY(overlap_by_points(&scratch, hierarchy, overlay, &list));
  MS_TRY(ms_matrix_of_entries(pool, base->element_count * base->element->stiffness_rule.count,
                              ms_hierarchy_finest(hierarchy)->node_count, list.count, list.entries,
                              &transfer->to_points));
  MS_TRY(ms_matrix_transpose(pool, &transfer->to_points, &transfer->to_nodes));
  transfer->to_nodes.halo = ms_hierarchy_finest(hierarchy)->halo;
  if (overlay && overlay->remote) {
    transfer->overlay = overlay;
    MS_NEW(pool, transfer->copies, transfer->to_points.rows);
  }
  MS_TRY(normalise_rows(&transfer->to_points, transfer->overlay));
  return normalise_rows(&transfer->to_nodes, NULL);
}

void ms_transfer_to_points(const ms_transfer *transfer, const double *at_nodes, double *at_points)
{
  const ms_overlay *overlay = transfer->overlay;
  if (transfer->same_count) {
    ms_vector_copy(transfer->same_count, at_nodes, at_points);
    return;
  }
  ms_matrix_apply(&transfer->to_points, at_nodes, overlay ? transfer->copies : at_points);
  if (overlay)
    ms_remote_gather_collect(overlay->remote, points_in_each(overlay), transfer->copies, at_points);
}

void ms_transfer_to_nodes(const ms_transfer *transfer, const double *at_points, double *at_nodes)
{
  const ms_overlay *overlay = transfer->overlay;
  if (transfer->same_count) {
    ms_vector_copy(transfer->same_count, at_points, at_nodes);
    return;
  }
  if (overlay)
    ms_remote_gather_fetch(overlay->remote, points_in_each(overlay), at_points, transfer->copies);
  ms_matrix_apply(&transfer->to_nodes, overlay ? transfer->copies : at_points, at_nodes);
  ms_halo_sum(transfer->to_nodes.halo, 1, at_nodes);
}
