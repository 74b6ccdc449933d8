/* Cells that lie at the finest mesh's quadrature points, while the voltage stays at its nodes. */
#ifndef MS_SPLITTING_QUADRATURE_H
#define MS_SPLITTING_QUADRATURE_H

#include "base/zones.h"
#include "linalg/krylov.h"
#include "mesh/assemble.h"

typedef struct {
  const ms_mesh *mesh;
  const ms_quadrature *rule;
  size_t count;
  double tolerance;                /* mV */
  bool are_points;                 /* the tension is at these same points */
  double *volumes;                 /* of the cells */
  ms_matrix spread;                /* interpolates from the nodes */
  ms_matrix gather;                /* integrates against the nodes' shape functions */
  ms_matrix mass;                  /* no rows if it is lumped */
  double *inverse_volumes;         /* of the nodes */
  double *at_cells, *at_nodes, *r; /* work space; callers may use the first two */
  ms_operator projection;
  ms_cg *cg; /* NULL if the mass is lumped */
} ms_quadrature_space;

ms_status ms_quadrature_space_create(ms_pool *pool, const ms_mesh *mesh, ms_mass mass,
                                     double tolerance, ms_quadrature_space **result);
/* Sets only the mesh, the rule, the count, the volumes, `spread` and `gather`. */
ms_status ms_quadrature_space_lay_out(ms_pool *pool, const ms_mesh *mesh, const ms_quadrature *rule,
                                      ms_quadrature_space *quadrature);
/* The zone of each point. `of_elements` is for the finest level. If the space's elements are other
 * ones, `centres` says where theirs lie in that level. */
ms_status ms_quadrature_space_zones(ms_pool *pool, const ms_quadrature_space *quadrature,
                                    const ms_zones *of_elements, const ms_mesh_location *centres,
                                    ms_zones *zones);
ms_vec3 ms_quadrature_space_position(const ms_quadrature_space *quadrature, int cell);
/* Gives each node a mean of the cells around it, with non-negative weights. */
void ms_quadrature_space_average(const ms_quadrature_space *quadrature, const double *at_cells,
                                 double *at_nodes);
/* The L2 projection of a change of the voltage, or of its rate over a step of `scale` ms. */
ms_status ms_quadrature_space_project(const ms_quadrature_space *quadrature, const double *at_cells,
                                      double scale, double *at_nodes);

#endif
