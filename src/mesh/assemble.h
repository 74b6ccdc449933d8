/* Mass and stiffness matrices of scalar fields, such as the transmembrane potential. */
#ifndef MS_MESH_ASSEMBLE_H
#define MS_MESH_ASSEMBLE_H

#include "mesh/mesh.h"

/* The last two are for linear elements. A consistent mass makes waves on a coarse mesh too fast,
 * and a lumped one too slow. Their mean, the blend, cancels the leading error; on a grid of boxes
 * it does so in every direction, if the stiffness is blended too (Guddati and Yue 2004). */
typedef enum { MS_MASS_CONSISTENT, MS_MASS_LUMPED, MS_MASS_BLENDED } ms_mass;

/* These add one element's integrals of N_a N_b, and of grad N_a . tensor grad N_b, to a matrix from
 * ms_mesh_matrix. The diffusion tensor is constant in the element. */
void ms_mesh_add_mass(const ms_mesh *mesh, int element, ms_mass kind, ms_matrix *matrix);
void ms_mesh_add_stiffness(const ms_mesh *mesh, int element, ms_mass kind, const ms_mat3 *tensor,
                           ms_matrix *matrix);

/* The element's own square matrices, by rows; a stiffness for each of `count` symmetric tensors. */
void ms_mesh_element_mass(const ms_mesh *mesh, int element, ms_mass kind, double *local);
void ms_mesh_element_stiffness(const ms_mesh *mesh, int element, ms_mass kind, int count,
                               const ms_mat3 *tensors, double *const *locals);

#endif
