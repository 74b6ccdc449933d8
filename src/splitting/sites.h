/* Cells that lie at the finest mesh's quadrature points, while the voltage stays at its nodes. */
#ifndef MS_SPLITTING_SITES_H
#define MS_SPLITTING_SITES_H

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
  double *at_cells, *at_nodes, *r; /* work space; the first two are the caller's too */
  ms_cg *cg;
} ms_sites;

ms_status ms_sites_create(ms_pool *pool, const ms_mesh *mesh, ms_mass mass, double tolerance,
                          ms_sites **result);
/* Only the mesh, the rule, the count, the volumes and the first two matrices. */
ms_status ms_sites_lay_out(ms_pool *pool, const ms_mesh *mesh, const ms_quadrature *rule,
                           ms_sites *sites);
ms_vec3 ms_sites_position(const ms_sites *sites, int cell);
/* A mean with non-negative weights. */
void ms_sites_average(const ms_sites *sites, const double *at_cells, double *at_nodes);
/* The Galerkin projection of a change of the voltage, or of its rate over a step of `scale`. */
ms_status ms_sites_project(const ms_sites *sites, const double *at_cells, double scale,
                           double *at_nodes);

#endif
