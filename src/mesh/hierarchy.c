#include "mesh/hierarchy.h"

#include "base/vector.h"
#include "mesh/node_sets.h"

static const double most_elements = 3e7; /* so that a matrix's entries can be counted in an int */

static ms_status split_cell(ms_node_sets *sets, const ms_element *element, const int *nodes,
                            const ms_vec3 *positions, int child_count, int *children)
{
  unsigned masks[MS_CHILDREN][MS_MAX_NODES];
  element->split(positions, masks);
  for (int c = 0; c < child_count; c++) {
    for (int a = 0; a < element->node_count; a++) {
      int parents[MS_MAX_NODES], count = 0;
      for (int b = 0; b < element->node_count; b++)
        if (masks[c][a] >> b & 1)
          parents[count++] = nodes[b];
      MS_TRY(ms_node_sets_add(sets, count, parents, children++));
    }
  }
  return MS_OK;
}

/* Keeps the entries of a face with several tags next to each other. */
static ms_status split_faces(ms_pool *pool, ms_node_sets *sets, const ms_mesh *coarse,
                             ms_mesh *fine)
{
  const ms_element *face = coarse->element->face;
  const int size = face->node_count;
  MS_NEW(pool, fine->faces, (size_t)fine->face_count * size);
  MS_NEW(pool, fine->face_tags, fine->face_count);
  for (int f = 0; f < coarse->face_count; f++) {
    int children[MS_FACE_CHILDREN * MS_MAX_FACE_NODES] = {0};
    MS_TRY(split_cell(sets, face, ms_mesh_face(coarse, f), NULL, MS_FACE_CHILDREN, children));
    for (int c = 0; c < MS_FACE_CHILDREN; c++) {
      const int child = c * coarse->face_count + f;
      fine->face_tags[child] = coarse->face_tags[f];
      for (int i = 0; i < size; i++)
        fine->faces[child * size + i] = children[c * size + i];
    }
  }
  return MS_OK;
}

static ms_status build_prolongation(ms_pool *pool, const ms_node_sets *sets, int columns,
                                    ms_matrix *p)
{
  *p = (ms_matrix){.rows = sets->sets.count, .columns = columns, .block = 1};
  MS_NEW(pool, p->start, p->rows + 1);
  for (int n = 0; n < p->rows; n++)
    p->start[n + 1] = p->start[n] + sets->sets.items[n].size;
  MS_NEW(pool, p->column, p->start[p->rows]);
  MS_NEW(pool, p->values, p->start[p->rows]);
  for (int n = 0; n < p->rows; n++) {
    const ms_node_set *set = &sets->sets.items[n];
    for (int i = 0; i < set->size; i++) {
      p->column[p->start[n] + i] = set->nodes[i];
      p->values[p->start[n] + i] = 1.0 / set->size;
    }
  }
  return MS_OK;
}

static ms_status refine(ms_pool *pool, const ms_mesh *coarse, ms_mesh *fine,
                        ms_matrix *prolongation)
{
  MS_SCRATCH(scratch);
  const size_t size = (size_t)coarse->element->node_count;
  ms_node_sets sets;
  MS_TRY(ms_node_sets_create(&scratch, coarse->node_count, &sets));
  *fine = *coarse;
  fine->element_count *= MS_CHILDREN;
  fine->face_count *= MS_FACE_CHILDREN;
  MS_NEW(pool, fine->elements, fine->element_count * size);
  for (int e = 0; e < coarse->element_count; e++) {
    ms_vec3 x[MS_MAX_NODES];
    ms_mesh_element_nodes(coarse, e, x);
    MS_TRY(split_cell(&sets, coarse->element, ms_mesh_element(coarse, e), x, MS_CHILDREN,
                      fine->elements + size * e * MS_CHILDREN));
  }
  MS_TRY(split_faces(pool, &sets, coarse, fine));
  MS_TRY(build_prolongation(pool, &sets, coarse->node_count, prolongation));
  fine->node_count = prolongation->rows;
  MS_NEW(pool, fine->nodes, fine->node_count);
  ms_matrix_apply_each(prolongation, 3, (const double *)coarse->nodes, (double *)fine->nodes);
  return MS_OK;
}

ms_status ms_hierarchy_create(ms_pool *pool, const ms_mesh *coarse, int refinements,
                              ms_hierarchy *hierarchy)
{
  const double elements = coarse->element_count * pow(MS_CHILDREN, refinements);
  if (refinements >= MS_MAX_LEVELS || elements > most_elements)
    return ms_fail(MS_ERROR_INPUT,
                   "%d refinements would make %.2g elements; the limits are %d and %.0g",
                   refinements, elements, MS_MAX_LEVELS - 1, most_elements);
  hierarchy->level_count = refinements + 1;
  hierarchy->meshes[0] = *coarse;
  for (int l = 1; l <= refinements; l++)
    MS_TRY(refine(pool, &hierarchy->meshes[l - 1], &hierarchy->meshes[l],
                  &hierarchy->prolongations[l]));
  return MS_OK;
}

ms_status ms_hierarchy_prolong(const ms_hierarchy *hierarchy, int width, const double *coarse,
                               double *fine)
{
  MS_SCRATCH(scratch);
  for (int l = 1; l < hierarchy->level_count; l++) {
    double *finer;
    MS_NEW(&scratch, finer, (size_t)hierarchy->meshes[l].node_count * width);
    ms_matrix_apply_each(&hierarchy->prolongations[l], width, coarse, finer);
    coarse = finer;
  }
  ms_vector_copy((size_t)ms_hierarchy_finest(hierarchy)->node_count * width, coarse, fine);
  return MS_OK;
}
