#include "splitting/transfer.h"

#include "base/vector.h"

/* The integral of each fine node's shape function over the part of a coarse element that a point
 * stands for: the whole of a tetrahedron, or an octant of a hexahedron. */
static ms_status overlaps(ms_pool *pool, const ms_hierarchy *hierarchy, ms_matrix *matrix)
{
  MS_SCRATCH(scratch);
  const ms_mesh *fine = ms_hierarchy_finest(hierarchy);
  const ms_quadrature *rule = &fine->element->stiffness_rule;
  const int size = fine->element->node_count, depth = hierarchy->level_count - 1;
  const int parts = depth == 0 ? rule->count : 1; /* of a fine element */
  ms_matrix_entry *entries;
  MS_NEW(&scratch, entries, (size_t)fine->element_count * parts * size);
  for (int e = 0; e < fine->element_count; e++) {
    ms_vec3 x[MS_MAX_NODES];
    ms_mesh_element_nodes(fine, e, x);
    for (int q = 0; q < rule->count; q++) {
      ms_shape shape;
      const double volume =
          rule->weight * ms_element_map(fine->element, x, rule->points[q], &shape);
      const int part = e * parts + q % parts;
      const int point =
          depth == 0 ? part : ms_hierarchy_ancestor(e, depth - (rule->count == MS_CHILDREN));
      for (int a = 0; a < size; a++) {
        ms_matrix_entry *entry = &entries[(size_t)part * size + a];
        *entry = (ms_matrix_entry){point, ms_mesh_element(fine, e)[a],
                                   entry->value + volume * shape.value[a]};
      }
    }
  }
  return ms_matrix_of_entries(pool, hierarchy->meshes[0].element_count * rule->count,
                              fine->node_count, fine->element_count * parts * size, entries,
                              matrix);
}

ms_status ms_transfer_create(ms_pool *pool, const ms_hierarchy *hierarchy, ms_transfer *transfer)
{
  *transfer = (ms_transfer){0};
  MS_TRY(overlaps(pool, hierarchy, &transfer->to_points));
  MS_TRY(ms_matrix_transpose(pool, &transfer->to_points, &transfer->to_nodes));
  ms_matrix_normalise_rows(&transfer->to_points);
  ms_matrix_normalise_rows(&transfer->to_nodes);
  return MS_OK;
}

void ms_transfer_to_points(const ms_transfer *transfer, const double *at_nodes, double *at_points)
{
  if (transfer->same_count)
    ms_vector_copy(transfer->same_count, at_nodes, at_points);
  else
    ms_matrix_apply(&transfer->to_points, at_nodes, at_points);
}

void ms_transfer_to_nodes(const ms_transfer *transfer, const double *at_points, double *at_nodes)
{
  if (transfer->same_count)
    ms_vector_copy(transfer->same_count, at_points, at_nodes);
  else
    ms_matrix_apply(&transfer->to_nodes, at_points, at_nodes);
}
