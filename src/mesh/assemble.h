/* The matrices of scalar problems. Each adds to a matrix made by ms_mesh_matrix. */
#ifndef MS_MESH_ASSEMBLE_H
#define MS_MESH_ASSEMBLE_H

#include "mesh/mesh.h"

void ms_mesh_add_mass(const ms_mesh *mesh, ms_matrix *matrix);
/* For a diffusion tensor that is constant in one element. */
void ms_mesh_add_stiffness(const ms_mesh *mesh, int element, const ms_mat3 *tensor,
                           ms_matrix *matrix);

#endif
