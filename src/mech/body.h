/* The internal forces of a meshed body, and their tangent. Forces are in kPa mm^2. */
#ifndef MS_MECH_BODY_H
#define MS_MECH_BODY_H

#include "base/zones.h"
#include "linalg/saddle.h"
#include "mech/formulation.h"
#include "mech/material/material.h"
#include "mesh/anatomy/fibres.h"

typedef struct {
  const ms_mesh *mesh;
  const ms_material *material; /* one for each zone of elements */
  ms_zones zones;
  ms_pressure_space pressure;
  /* kPa/mm. A pressure's unknown is the mean stress divided by this scale, and its equation is
   * multiplied by it. That makes them a length and a force, like the displacements' own. */
  double pressure_scale;
  const double *node_depths; /* through the wall, from 0 to 1; NULL for 0.5 everywhere */
  /* The quadrature points: point q of element e is number e * (points per element) + q. */
  int point_count;
  double *depths, *volumes;
  double *gradients; /* of the shape functions: by point, direction of the tissue's frame, node */
  ms_mat3 *frames;   /* the unloaded fibre, sheet and normal, as columns */
  double corner_weights[MS_MAX_POINTS][MS_MAX_CORNERS]; /* a linear pressure's shape functions */
  double *stabilisation; /* a matrix over each element's corners, in mm^3/kPa; or NULL */
  int *entries;          /* where each element's blocks go in the matrix */
  /* Patches of one colour share no node, so threads can add them at once, in a fixed order. */
  int colour_count, *colour_start, *coloured;
  int patch_size; /* consecutive elements that are coloured as one */
} ms_body;

static inline const ms_material *ms_body_material(const ms_body *body, int element)
{
  return &body->material[ms_zone_of(&body->zones, element)];
}

/* The first six fields are set on entry; what they point to must outlive the body. `pattern` is
 * the mesh's matrix. */
ms_status ms_body_prepare(ms_pool *pool, const ms_fibres *fibres, const ms_matrix *pattern,
                          ms_body *body);

/* Calls `visit` for every element, from threads that never work on the same node at once, and in an
 * order that ignores their number. Returns -1, or the first element for which `visit` was false. */
int ms_body_visit(const ms_body *body, bool visit(const ms_body *, const void *, int element),
                  const void *context);

/* F at a quadrature point, from the tissue's frame to space: its columns are the deformed fibre,
 * sheet and normal. */
ms_mat3 ms_body_deformation(const ms_body *body, int point, const double *displacements);
/* The element's deformed volume, in mm^3. */
double ms_body_element_volume(const ms_body *body, int element, const double *displacements);

/* The derivatives that couple a quadrature point's deformation with its tension T. */
typedef struct {
  ms_vec3 fibre;         /* the deformed unit fibre, from which the stretch's derivative follows */
  ms_mat3 by_activation; /* dP/dT */
} ms_point_slopes;

/* A prestress, split in two. A compression that stayed with the reference directions would buckle
 * soft tissue, so it acts as a pressure, and the rest of the prestress only pulls. */
typedef struct {
  ms_mat3 tension; /* adds to S */
  double pressure;
} ms_point_prestress;

enum { MS_PRESTRESS_WIDTH = sizeof(ms_point_prestress) / sizeof(double) };

/* The inputs and outputs of an assembly. Arrays of tensors have one for each quadrature point. */
typedef struct {
  const double *unknowns; /* the displacements, then any pressures */
  const ms_active_source *active;
  double rate_factor;                    /* as in ms_point_loads */
  const ms_mat3 *strain_lags;            /* as in ms_point_loads; NULL for no viscous stress */
  const ms_point_prestress *prestresses; /* NULL for none */
  double *residual;                      /* the forces are added to it */
  double *stretch;                       /* gets the fibre's stretch at each point */
  /* Each of the other outputs is left out if it is NULL. */
  ms_saddle *tangent;          /* the stiffness is added to it */
  ms_mat3 *strains, *stresses; /* get E and S, in the tissue's frame */
  ms_point_slopes *slopes;     /* needs the tangent */
} ms_body_request;

/* Returns -1, or an element that is inside out or whose stress is not finite. */
int ms_body_assemble(const ms_body *body, const ms_body_request *request);

/* How a change of the displacements changes each point's stretch. */
void ms_body_stretch_change(const ms_body *body, const ms_point_slopes *slopes,
                            const ms_vec3 *displacements, double *stretch);
/* Adds the forces of a change of each point's tension. */
void ms_body_add_tension_forces(const ms_body *body, const ms_point_slopes *slopes,
                                const double *tension, ms_vec3 *forces);

#endif
