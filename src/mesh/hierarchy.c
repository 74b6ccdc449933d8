#include "mesh/hierarchy.h"

#include "base/vector.h"
#include "mesh/order.h"

static const double most_elements = 3e7; /* so that a matrix's entries can be counted in an int */

/* Interpolates coordinates from the nodes of an element's parent, `above`, to its own nodes. */
static void inherit_locals(const ms_hierarchy *hierarchy, int level, int element,
                           const ms_vec3 *above, ms_vec3 *locals)
{
  const ms_mesh *mesh = &hierarchy->meshes[level];
  const ms_matrix *p = &hierarchy->prolongations[level];
  const int *nodes = ms_mesh_element(mesh, element),
            *parents = ms_mesh_element(mesh - 1, ms_mesh_ancestor(mesh, element, 1));
  for (int a = 0; a < mesh->element->node_count; a++) {
    locals[a] = (ms_vec3){{0}};
    for (int n = p->start[nodes[a]]; n < p->start[nodes[a] + 1]; n++)
      for (int b = 0; b < mesh->element->node_count; b++)
        if (parents[b] == p->column[n])
          locals[a] = ms_vec3_add(locals[a], p->values[n], above[b]);
  }
}

/* Where the nodes of an element lie in its ancestor in the base, in local coordinates. */
static void find_locals(const ms_hierarchy *hierarchy, int level, int element, ms_vec3 *locals)
{
  const ms_mesh *mesh = &hierarchy->meshes[level];
  ms_vec3 above[MS_MAX_CORNERS] = {0};
  if (level == 0) {
    for (int a = 0; a < mesh->element->node_count; a++)
      locals[a] = mesh->element->locals[a];
    return;
  }
  find_locals(hierarchy, level - 1, ms_mesh_ancestor(mesh, element, 1), above);
  inherit_locals(hierarchy, level, element, above, locals);
}

ms_mesh_location ms_hierarchy_centre(const ms_hierarchy *hierarchy, int element)
{
  const ms_mesh *fine = ms_hierarchy_finest(hierarchy);
  ms_vec3 locals[MS_MAX_CORNERS] = {0};
  find_locals(hierarchy, hierarchy->level_count - 1, element, locals);
  return (ms_mesh_location){
      ms_mesh_ancestor(fine, element, hierarchy->level_count - 1),
      ms_element_interpolate(fine->element, locals, ms_element_centre(fine->element))};
}

/* The matrix that evaluates the base's shape functions at the nodes of a level. */
static ms_status embed(ms_pool *pool, const ms_hierarchy *hierarchy, int level,
                       ms_matrix *embedding)
{
  MS_SCRATCH(scratch);
  const ms_mesh *mesh = &hierarchy->meshes[level], *base = &hierarchy->base;
  ms_matrix_entry *entries;
  bool *done;
  int count = 0;
  MS_NEW(&scratch, done, mesh->node_count);
  MS_NEW(&scratch, entries, (size_t)mesh->node_count * base->element->node_count);
  for (int e = 0; e < mesh->element_count; e++) {
    const int *nodes = ms_mesh_element(mesh, e),
              *parents = ms_mesh_element(base, ms_mesh_ancestor(mesh, e, level));
    ms_vec3 locals[MS_MAX_CORNERS] = {0};
    find_locals(hierarchy, level, e, locals);
    for (int a = 0; a < mesh->element->node_count; a++) {
      ms_shape shape;
      if (done[nodes[a]])
        continue;
      done[nodes[a]] = true;
      ms_element_shape(base->element, locals[a], &shape);
      for (int b = 0; b < base->element->node_count; b++)
        if (shape.value[b] != 0)
          entries[count++] = (ms_matrix_entry){nodes[a], parents[b], shape.value[b]};
    }
  }
  return ms_matrix_of_entries(pool, mesh->node_count, base->node_count, count, entries, embedding);
}

ms_status ms_hierarchy_create(ms_pool *pool, const ms_mesh *base, int refinements,
                              ms_hierarchy *hierarchy)
{
  const double elements = base->element_count * pow(1 << base->element->dimension, refinements);
  if (refinements >= MS_MAX_LEVELS || elements > most_elements)
    return ms_fail(
        MS_ERROR_INPUT,
        "%d refinements would make %.2g elements; the limits are %d, and %.0g for each rank",
        refinements, elements, MS_MAX_LEVELS - 1, most_elements);
  hierarchy->level_count = refinements + 1;
  hierarchy->base = *base;
  MS_TRY(ms_mesh_of_order(pool, base, 1, &hierarchy->meshes[0]));
  hierarchy->prolongations[0] =
      (ms_matrix){.rows = hierarchy->meshes[0].node_count, .halo = hierarchy->meshes[0].halo};
  for (int l = 0; l <= refinements; l++) {
    ms_mesh *mesh = &hierarchy->meshes[l];
    if (l > 0)
      MS_TRY(ms_mesh_refine(pool, mesh - 1, mesh, &hierarchy->prolongations[l]));
    if (base->element->order > 1)
      MS_TRY(embed(pool, hierarchy, l, &hierarchy->embedding));
    if (base->element->order > 1 && l > 0) { /* the new nodes move on to the curved elements */
      ms_matrix_apply_each(&hierarchy->embedding, 3, (const double *)base->nodes,
                           (double *)mesh->nodes);
      ms_halo_copy_owned(mesh->halo, 3, (double *)mesh->nodes);
    }
  }
  return MS_OK;
}

ms_status ms_mesh_subdivide(ms_pool *pool, const ms_mesh *mesh, int times, ms_mesh *result)
{
  const ms_element *kind = mesh->element;
  ms_hierarchy hierarchy = {0};
  if (times == 0) {
    *result = *mesh;
    return MS_OK;
  }
  MS_TRY(ms_hierarchy_create(pool, mesh, times, &hierarchy));
  MS_TRY(ms_mesh_of_order(pool, ms_hierarchy_finest(&hierarchy), kind->order, result));
  if (kind->order == 1)
    return MS_OK;
  for (int e = 0; e < result->element_count; e++) {
    ms_vec3 locals[MS_MAX_CORNERS] = {0}, x[MS_MAX_NODES];
    find_locals(&hierarchy, times, e, locals);
    ms_mesh_element_nodes(&hierarchy.base, ms_mesh_ancestor(result, e, times), x);
    for (int a = kind->corner_count; a < kind->node_count; a++)
      result->nodes[ms_mesh_element(result, e)[a]] = ms_element_interpolate(
          kind, x, ms_element_interpolate(kind->linear, locals, kind->locals[a]));
  }
  return MS_OK;
}

ms_status ms_hierarchy_quadratic(ms_pool *pool, const ms_hierarchy *hierarchy, ms_mesh *mesh,
                                 ms_mesh_location **centres)
{
  const ms_mesh *fine = ms_hierarchy_finest(hierarchy);
  const ms_element *kind = fine->element;
  *mesh = *fine;
  mesh->element = kind->quadratic;
  mesh->element_count = fine[-1].element_count;
  mesh->face_count = 0;
  MS_NEW(pool, mesh->elements, (size_t)mesh->element_count * mesh->element->node_count);
  MS_NEW(pool, *centres, mesh->element_count);
  for (int e = 0; e < fine->element_count; e++) {
    const int parent = ms_mesh_ancestor(fine, e, 1);
    ms_vec3 locals[MS_MAX_CORNERS] = {0}, local;
    inherit_locals(hierarchy, hierarchy->level_count - 1, e, kind->locals, locals);
    for (int a = 0; a < kind->node_count; a++)
      mesh->elements[(size_t)parent * mesh->element->node_count +
                     ms_element_node_at(mesh->element, locals[a])] = ms_mesh_element(fine, e)[a];
    if (ms_element_invert(kind, locals, ms_element_centre(kind), &local) < 1e-9)
      (*centres)[parent] = (ms_mesh_location){e, ms_element_clamp(kind, local)};
  }
  return MS_OK;
}

ms_status ms_hierarchy_prolong(const ms_hierarchy *hierarchy, int width, const double *coarse,
                               double *fine)
{
  MS_SCRATCH(scratch);
  if (hierarchy->base.element->order > 1) {
    ms_matrix_apply_each(&hierarchy->embedding, width, coarse, fine);
    return MS_OK;
  }
  for (int l = 1; l < hierarchy->level_count; l++) {
    double *finer;
    MS_NEW(&scratch, finer, (size_t)hierarchy->meshes[l].node_count * width);
    ms_matrix_apply_each(&hierarchy->prolongations[l], width, coarse, finer);
    coarse = finer;
  }
  ms_vector_copy((size_t)ms_hierarchy_finest(hierarchy)->node_count * width, coarse, fine);
  return MS_OK;
}

ms_mesh_location ms_hierarchy_descend(const ms_hierarchy *hierarchy, const ms_mesh_location *coarse)
{
  const ms_element *kind = hierarchy->meshes[0].element;
  const ms_vec3 target = ms_element_clamp(kind, coarse->local);
  ms_mesh_location found = {coarse->element, target};
  for (int level = 1; level < hierarchy->level_count; level++) {
    const int first = found.element << kind->dimension;
    double least = INFINITY;
    for (int child = first; child < first + (1 << kind->dimension); child++) {
      ms_vec3 locals[MS_MAX_CORNERS] = {0}, local;
      find_locals(hierarchy, level, child, locals);
      const double outside = ms_element_invert(kind, locals, target, &local);
      if (outside < least) {
        least = outside;
        found = (ms_mesh_location){child, ms_element_clamp(kind, local)};
      }
    }
  }
  return found;
}
