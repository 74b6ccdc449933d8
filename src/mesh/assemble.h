/* The matrices of scalar problems. Each adds to a matrix made by ms_mesh_matrix. */
#ifndef MS_MESH_ASSEMBLE_H
#define MS_MESH_ASSEMBLE_H

#include "mesh/mesh.h"

/* The last two are for linear elements. A consistent mass makes waves on a coarse mesh too fast and
 * a lumped one too slow. Their mean cancels the leading error; on a grid of boxes it does so in
 * every direction, if the stiffness is blended too (Guddati and Yue 2004). */
typedef enum { MS_MASS_CONSISTENT, MS_MASS_LUMPED, MS_MASS_BLENDED } ms_mass;

void ms_mesh_add_mass(const ms_mesh *mesh, int element, ms_mass kind, ms_matrix *matrix);
/* For a diffusion tensor that is constant in one element. */
void ms_mesh_add_stiffness(const ms_mesh *mesh, int element, ms_mass kind, const ms_mat3 *tensor,
                           ms_matrix *matrix);

/* The same for one element, by rows; the second for each of several symmetric tensors. */
void ms_mesh_element_mass(const ms_mesh *mesh, int element, ms_mass kind, double *local);
void ms_mesh_element_stiffness(const ms_mesh *mesh, int element, ms_mass kind, int count,
                               const ms_mat3 *tensors, double *const *locals);

#endif
