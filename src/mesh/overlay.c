#include "mesh/overlay.h"

ms_status ms_overlay_create(ms_pool *pool, const ms_mesh *body, const ms_locator *cells,
                            ms_overlay *overlay)
{
  const ms_quadrature *rule = &body->element->stiffness_rule;
  *overlay = (ms_overlay){.mesh = *body};
  MS_NEW(pool, overlay->points, (size_t)body->element_count * rule->count);
#pragma omp parallel for
  for (int p = 0; p < body->element_count * rule->count; p++)
    ms_locator_find(cells,
                    ms_mesh_position(body, p / rule->count, rule->points[p % rule->count].local),
                    INFINITY, &overlay->points[p]);
  return ms_locator_create(pool, body, &overlay->locator);
}

ms_status ms_overlay_embed(ms_pool *pool, const ms_overlay *overlay, const ms_mesh *fine,
                           ms_matrix *embedding)
{
  MS_SCRATCH(scratch);
  const int size = overlay->mesh.element->node_count;
  ms_matrix_entry *entries;
  MS_NEW(&scratch, entries, (size_t)fine->node_count * size);
#pragma omp parallel for
  for (int n = 0; n < fine->node_count; n++) {
    ms_mesh_location at = {0};
    ms_shape shape;
    ms_locator_find(overlay->locator, fine->nodes[n], INFINITY, &at);
    ms_element_shape(overlay->mesh.element, at.local, &shape);
    for (int a = 0; a < size; a++)
      entries[(size_t)n * size + a] = (ms_matrix_entry){n, at.element * size + a, shape.value[a]};
  }
  return ms_matrix_of_entries(pool, fine->node_count, overlay->mesh.element_count * size,
                              fine->node_count * size, entries, embedding);
}

ms_status ms_overlay_interpolate(const ms_overlay *overlay, const ms_matrix *embedding,
                                 const ms_mesh *body, const ms_vec3 *vectors, double *fine)
{
  MS_SCRATCH(scratch);
  const int size = body->element->node_count;
  ms_vec3 *own, *copies; /* at the nodes of each element in turn */
  MS_NEW(&scratch, own, (size_t)body->element_count * size);
  ms_mesh_gather(vectors, body->element_count * size, body->elements, own);
  copies = own;
  if (overlay->remote) {
    MS_NEW(&scratch, copies, embedding->columns);
    ms_remote_gather_fetch(overlay->remote, 3 * size, (const double *)own, (double *)copies);
  }
  ms_matrix_apply_each(embedding, 3, (const double *)copies, fine);
  return MS_OK;
}
