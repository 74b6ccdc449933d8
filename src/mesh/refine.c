/* Uniform refinement of a linear mesh. A new node is known by the set of its parents. */
#include <stdlib.h>

#include "mesh/hierarchy.h"
#include "mesh/node_sets.h"
#include "mesh/partition/partition.h"

enum { MOST_CHILDREN = 8 };

/* Each node of each child is the mean of the parent's nodes whose bits are set. */
typedef unsigned child_masks[MOST_CHILDREN][MS_MAX_CORNERS];

/* Node a of child c lies halfway between the parent's corners a and c. */
static void split_corners(const ms_element *element, child_masks children)
{
  for (int c = 0; c < element->node_count; c++) {
    for (int a = 0; a < element->node_count; a++) {
      ms_shape shape;
      ms_element_shape(element,
                       ms_vec3_scale(0.5, ms_vec3_add(element->locals[a], 1, element->locals[c])),
                       &shape);
      children[c][a] = 0;
      for (int b = 0; b < element->node_count; b++)
        children[c][a] |= (unsigned)(shape.value[b] > 0) << b;
    }
  }
  if (element == &ms_triangle) /* its fourth child is the middle one */
    for (int a = 0; a < 3; a++)
      children[3][a] = 1U << a | 1U << (a + 1) % 3;
}

/* Cutting a tetrahedron's inner octahedron along its shortest diagonal keeps the shapes good. */
static void split_octahedron(const ms_vec3 *nodes, child_masks children)
{
  int b = 1;
  double shortest = INFINITY;
  for (int i = 1; i <= 3; i++) {
    const double length =
        ms_vec3_distance(ms_vec3_add(nodes[0], 1, nodes[i]),
                         ms_vec3_add(nodes[i % 3 + 1], 1, nodes[(i + 1) % 3 + 1]));
    if (length < shortest * (1 - 1e-6)) { /* rounding must not break a tie */
      shortest = length;
      b = i;
    }
  }
  const unsigned A = 1, B = 1U << b, C = 1U << (b % 3 + 1), D = 1U << ((b + 1) % 3 + 1);
  const unsigned ring[4] = {A | C, A | D, B | D, B | C};
  for (int i = 0; i < 4; i++) {
    unsigned *child = children[4 + i];
    child[0] = A | B, child[1] = C | D, child[2] = ring[i], child[3] = ring[(i + 1) % 4];
  }
}

static ms_status number_child(ms_node_sets *sets, int size, const int *nodes, const unsigned *masks,
                              int *child)
{
  for (int a = 0; a < size; a++) {
    int parents[MS_MAX_CORNERS], count = 0;
    for (int b = 0; b < size; b++)
      if (masks[a] >> b & 1)
        parents[count++] = nodes[b];
    MS_TRY(ms_node_sets_add(sets, count, parents, &child[a]));
  }
  return MS_OK;
}

static ms_status split_elements(ms_pool *pool, ms_node_sets *sets, const ms_mesh *coarse,
                                ms_mesh *fine)
{
  const int size = coarse->element->node_count, count = 1 << coarse->element->dimension;
  child_masks masks = {{0}};
  split_corners(coarse->element, masks);
  fine->element_count *= count;
  MS_NEW(pool, fine->elements, (size_t)fine->element_count * size);
  for (int e = 0; e < coarse->element_count; e++) {
    ms_vec3 x[MS_MAX_NODES];
    ms_mesh_element_nodes(coarse, e, x);
    if (coarse->element == &ms_tetrahedron)
      split_octahedron(x, masks);
    for (int c = 0; c < count; c++)
      MS_TRY(number_child(sets, size, ms_mesh_element(coarse, e), masks[c],
                          fine->elements + ((size_t)e * count + c) * size));
  }
  return MS_OK;
}

/* Keeps the entries of a face with several tags next to each other. */
static ms_status split_faces(ms_pool *pool, ms_node_sets *sets, const ms_mesh *coarse,
                             ms_mesh *fine)
{
  const ms_element *face = coarse->element->face;
  const int size = face->node_count;
  child_masks masks = {{0}};
  split_corners(face, masks);
  fine->face_count <<= face->dimension;
  MS_NEW(pool, fine->faces, (size_t)fine->face_count * size);
  MS_NEW(pool, fine->face_tags, fine->face_count);
  for (int child = 0; child < fine->face_count; child++) {
    const int f = child % coarse->face_count;
    fine->face_tags[child] = coarse->face_tags[f];
    MS_TRY(number_child(sets, size, ms_mesh_face(coarse, f), masks[child / coarse->face_count],
                        fine->faces + (size_t)child * size));
  }
  return MS_OK;
}

typedef struct {
  ms_vec3 position;
  int set;
} new_node;

static int compare_positions(const void *first, const void *second)
{
  const double *a = ((const new_node *)first)->position.at,
               *b = ((const new_node *)second)->position.at;
  for (int d = 2; d >= 0; d--)
    if (fabs(a[d] - b[d]) > 1e-10 * (1 + fabs(a[d])))
      return a[d] > b[d] ? 1 : -1;
  return 0;
}

/* A lattice is numbered line by line, so that its matrices are runs of one stencil. */
static ms_status place_nodes(ms_pool *scratch, const ms_node_sets *sets, const ms_mesh *coarse,
                             ms_mesh *fine, new_node *nodes)
{
  int *numbers;
  for (int n = 0; n < fine->node_count; n++) {
    nodes[n].set = n;
    nodes[n].position = ms_node_set_centre(&sets->sets.items[n], coarse->nodes);
  }
  if (!coarse->is_lattice)
    return MS_OK;
  qsort(nodes, (size_t)fine->node_count, sizeof *nodes, compare_positions);
  MS_NEW(scratch, numbers, fine->node_count);
  for (int n = 0; n < fine->node_count; n++)
    numbers[nodes[n].set] = n;
  ms_indices_renumber((size_t)fine->element_count * fine->element->node_count, fine->elements,
                      numbers);
  ms_indices_renumber((size_t)fine->face_count * fine->element->face->node_count, fine->faces,
                      numbers);
  return MS_OK;
}

static ms_status build_prolongation(ms_pool *pool, const ms_node_sets *sets, const new_node *nodes,
                                    ms_matrix *p)
{
  MS_NEW(pool, p->start, p->rows + 1);
  for (int n = 0; n < p->rows; n++)
    p->start[n + 1] = p->start[n] + sets->sets.items[nodes[n].set].size;
  MS_NEW(pool, p->column, p->start[p->rows]);
  MS_NEW(pool, p->values, p->start[p->rows]);
  for (int n = 0; n < p->rows; n++) {
    const ms_node_set *set = &sets->sets.items[nodes[n].set];
    for (int i = 0; i < set->size; i++) {
      p->column[p->start[n] + i] = set->nodes[i];
      p->values[p->start[n] + i] = 1.0 / set->size;
    }
  }
  return MS_OK;
}

ms_status ms_mesh_refine(ms_pool *pool, const ms_mesh *coarse, ms_mesh *fine,
                         ms_matrix *prolongation)
{
  MS_SCRATCH(scratch);
  ms_node_sets sets;
  new_node *nodes;
  MS_TRY(ms_node_sets_create(&scratch, coarse->node_count, &sets));
  *fine = *coarse;
  fine->refinements++;
  MS_TRY(split_elements(pool, &sets, coarse, fine));
  MS_TRY(split_faces(pool, &sets, coarse, fine));
  fine->corner_count = fine->node_count = sets.sets.count;
  MS_NEW(&scratch, nodes, fine->node_count);
  MS_TRY(place_nodes(&scratch, &sets, coarse, fine, nodes));
  MS_NEW(pool, fine->nodes, fine->node_count);
  for (int n = 0; n < fine->node_count; n++)
    fine->nodes[n] = nodes[n].position;
  *prolongation = (ms_matrix){.rows = fine->node_count, .columns = coarse->node_count, .block = 1};
  MS_TRY(build_prolongation(pool, &sets, nodes, prolongation));
  MS_TRY(ms_halo_refine(pool, coarse->halo, prolongation, &fine->halo));
  prolongation->halo = fine->halo;
  ms_halo_copy_owned(fine->halo, 3, (double *)fine->nodes);
  return MS_OK;
}
