/* The internal forces of a meshed body, and their tangent. Forces are in kPa mm^2. */
#ifndef MS_MECH_BODY_H
#define MS_MECH_BODY_H

#include "mech/material/material.h"
#include "mesh/anatomy/fibres.h"

typedef struct {
  const ms_mesh *mesh;
  const ms_material *material;
  int point_count;   /* point q of element e is number e * (points per element) + q */
  double *volumes;   /* of each point */
  double *gradients; /* by point, then direction of the tissue's frame, then node */
  ms_mat3 *frames;   /* at each point, with the directions as columns */
  int *entries;      /* where each element's blocks go in the matrix */
  /* Elements of one colour share no node, so threads can add them at once, in a fixed order. */
  int colour_count, *colour_start, *coloured;
} ms_body;

/* `pattern` is the mesh's matrix. The mesh and the material must outlive the body. */
ms_status ms_body_create(ms_pool *pool, const ms_mesh *mesh, const ms_fibres *fibres,
                         const ms_material *material, const ms_matrix *pattern, ms_body *body);

typedef struct {
  const ms_vec3 *displacement;
  const ms_active_source *active;
  ms_vec3 *forces;      /* added to */
  double *stretch;      /* of the fibre, set at each point */
  ms_matrix *stiffness; /* added to; NULL to leave the tangent out */
} ms_body_request;

/* Returns -1, or an element that is inside out or whose stress is not finite. */
int ms_body_assemble(const ms_body *body, const ms_body_request *request);

#endif
