/* The finite elements of the mechanics. Each works on hexahedra and on tetrahedra. */
#ifndef MS_MECH_FORMULATION_H
#define MS_MECH_FORMULATION_H

#include <stdbool.h>

#include "base/scheme.h"

typedef enum {
  MS_PRESSURE_NONE,
  MS_PRESSURE_CONSTANT, /* in each element, and eliminated there */
  MS_PRESSURE_LINEAR    /* continuous, with an unknown at each corner */
} ms_pressure_space;

typedef struct {
  ms_scheme scheme;
  int order; /* of the displacement and the geometry */
  ms_pressure_space pressure;
} ms_formulation;

/* Each member is the first field of an ms_formulation. */
ms_family ms_formulations;
const ms_formulation *ms_formulation_named(const char *name);

#endif
