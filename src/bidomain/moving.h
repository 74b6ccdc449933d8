/* Conduction in tissue that moves. A bath stays as it is. */
#ifndef MS_BIDOMAIN_MOVING_H
#define MS_BIDOMAIN_MOVING_H

#include "bidomain/conduction.h"

ms_status ms_moving_create(ms_pool *pool, ms_conduction *conduction);
/* To be called when the state's displacement and velocity have been set. */
void ms_moving_note(const ms_conduction *conduction, ms_conduction_state *state);
/* Makes the matrices those of the state, unless they are. Does nothing where nothing moves. */
ms_status ms_moving_follow(ms_conduction *conduction, const ms_conduction_state *state);

/* The deformation at the centre of one of the tissue's elements, which stands for all of it. */
typedef struct {
  ms_mat3 F, C;
  double J, volume; /* the volume is undeformed, and holds for a linear solid element */
} ms_element_motion;

ms_element_motion ms_moving_element(const ms_conduction *conduction, const double *displacement,
                                    int element, ms_shape *shape);
/* The diffusivities there, for each space. They and C are in the mesh's axes. */
void ms_moving_tensors(const ms_conduction *conduction, int element, const ms_mat3 *C,
                       ms_mat3 *tensors);

/* These two need ms_moving_follow first. This adds a multiple of the convective term, in mV/ms. */
void ms_moving_add_convection(const ms_conduction *c, const double *voltage, double factor,
                              double *sum);
/* Advances the voltage by that term alone, in steps short enough to make no new extreme. */
void ms_moving_convect(const ms_conduction *conduction, double *voltage, double dt);

#endif
