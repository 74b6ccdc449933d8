/* A mesh of one kind of element, in mm. */
#ifndef MS_MESH_MESH_H
#define MS_MESH_MESH_H

#include "linalg/matrix.h"
#include "mesh/element.h"
#include "mesh/numbering.h"

/* The number that marks the faces of a surface, or the elements of a region. */
typedef struct {
  int number;
  const char *name; /* NULL if it has none */
} ms_mesh_tag;

typedef struct {
  const ms_element *element;
  int node_count, element_count, face_count, tag_count;
  int corner_count; /* the elements' corners, which are the first nodes */
  bool is_lattice;  /* its nodes lie on lines along the axes */
  ms_vec3 *nodes;
  int *elements; /* element->node_count indices of nodes for each element */
  /* The whole boundary, facing outward. A face is listed once for each tag it has, in a row, or
   * once with tag 0. */
  int *faces, *face_tags;
  ms_mesh_tag *tags; /* the surfaces' tags that are in use, in rising order */
  int region_count, refinements;
  ms_mesh_tag *regions; /* likewise for the regions */
  int *element_tags;    /* a tag or 0 for each element as it was `refinements` levels coarser */
  /* These two are NULL unless ranks share the mesh. Then all above is this rank's part. */
  struct ms_mesh_part *part;
  const ms_halo *halo;
} ms_mesh;

typedef struct {
  ms_vec3 low, high; /* the corners of the bounding box */
  double diameter; /* twice the farthest node's distance from the mean, which no rotation changes */
  double volume;   /* mm^3 */
  double shortest_edge, mean_edge, longest_edge;
  double least_quality, mean_quality; /* see ms_element_quality */
} ms_mesh_measures;

/* The indices that a part's elements and nodes, before it was refined, have in the entire mesh. */
typedef struct ms_mesh_part {
  int *elements, *nodes;
  int element_count; /* these two are of the entire mesh */
  ms_mesh_measures measures;
} ms_mesh_part;

static inline ms_ranks *ms_mesh_ranks(const ms_mesh *mesh)
{
  return ms_halo_ranks(mesh->halo);
}

/* The number of nodes on all ranks together. */
static inline double ms_mesh_total_nodes(const ms_mesh *mesh)
{
  return ms_halo_total(mesh->halo, mesh->node_count);
}

/* The number of elements on all ranks together, for a mesh that has not been refined. */
static inline int ms_mesh_total_elements(const ms_mesh *mesh)
{
  return mesh->part ? mesh->part->element_count : mesh->element_count;
}

static inline int ms_mesh_region(const ms_mesh *mesh, int element)
{
  return mesh->element_tags[element >> mesh->element->dimension * mesh->refinements];
}

static inline const int *ms_mesh_element(const ms_mesh *mesh, int element)
{
  return mesh->elements + (size_t)element * mesh->element->node_count;
}

static inline const int *ms_mesh_face(const ms_mesh *mesh, int face)
{
  return mesh->faces + (size_t)face * mesh->element->face->node_count;
}

static inline void ms_mesh_gather(const ms_vec3 *values, int count, const int *nodes,
                                  ms_vec3 *gathered)
{
  for (int a = 0; a < count; a++)
    gathered[a] = values[nodes[a]];
}

void ms_mesh_element_nodes(const ms_mesh *mesh, int element, ms_vec3 *positions);
ms_vec3 ms_mesh_position(const ms_mesh *mesh, int element, ms_vec3 local);
ms_vec3 ms_mesh_element_centre(const ms_mesh *mesh, int element);
double ms_mesh_element_volume(const ms_mesh *mesh, int element);

/* The measures of this rank's part. */
ms_mesh_measures ms_mesh_measure(const ms_mesh *mesh);
/* The same in one process; on many ranks, the measures of the entire mesh before it was refined. */
ms_mesh_measures ms_mesh_measure_entire(const ms_mesh *mesh);
/* "x from 0 to 50, y from ... mm", for messages. */
ms_status ms_mesh_describe_bounds(ms_pool *pool, const ms_mesh *mesh, const char **text);
/* The integral of each node's shape function over this rank's elements, in mm^3. */
ms_status ms_mesh_node_volumes(ms_pool *pool, const ms_mesh *mesh, double **volumes);
int ms_mesh_count_faces(const ms_mesh *mesh, int tag);
/* Counts the connected components. Elements are connected if they share a node. */
ms_status ms_mesh_count_pieces(const ms_mesh *mesh, int *count);
/* A matrix of zeros, with an entry for each pair of nodes that share an element. */
ms_status ms_mesh_matrix(ms_pool *pool, const ms_mesh *mesh, ms_matrix *matrix);

typedef struct {
  int element;
  ms_vec3 local;
} ms_mesh_location;

/* Finds the element at a point, which is -1 on all ranks but one. Returns false if the point is
 * over a tenth of an element outside, as much as a flat face may cut off a curved wall. */
bool ms_mesh_locate(const ms_mesh *mesh, ms_vec3 point, ms_mesh_location *location);
/* Node n's value is at n * stride. Nodes without weight are skipped, so they may be NaN. */
double ms_mesh_interpolate(const ms_mesh *mesh, const ms_mesh_location *location, int stride,
                           const double *values);

#endif
