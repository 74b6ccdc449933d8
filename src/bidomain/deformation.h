/* How conductivity follows the deformation. Tensors are on the undeformed tissue, in its frame. */
#ifndef MS_BIDOMAIN_DEFORMATION_H
#define MS_BIDOMAIN_DEFORMATION_H

#include "base/scheme.h"
#include "base/tensor.h"

typedef struct {
  ms_mat3 C;
  double J;
  double theta; /* of Sachse's form */
} ms_conduction_strain;

typedef struct {
  ms_scheme scheme;
  /* The tensor, from the conductivities along the fibre, the sheet and the normal. */
  ms_mat3 (*tensor)(const ms_conduction_strain *strain, ms_vec3 sigma);
  bool scales_membrane; /* the membrane's area goes with the volume */
  bool has_theta;
} ms_conductivity_form;

/* Each member is the first field of an ms_conductivity_form. */
ms_family ms_conductivity_forms;

#endif
