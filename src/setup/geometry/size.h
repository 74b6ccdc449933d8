/* The least memory that a mesh will need, known before it is built or refined. */
#ifndef MS_SETUP_GEOMETRY_SIZE_H
#define MS_SETUP_GEOMETRY_SIZE_H

#include "case/case.h"
#include "mesh/mesh.h"

/* What will be built on a coarse mesh. */
typedef struct {
  const ms_case *settings;
  const ms_ranks *ranks;
  int subdivisions, refinements; /* for all of it; and then for the cells alone */
  bool has_mechanics, has_cells;
  bool is_lattice;
} ms_mesh_plan;

/* Refuses a plan that cannot fit. `tissue` and `bath` count elements. */
ms_status ms_mesh_plan_admit(const ms_mesh_plan *plan, const ms_element *kind, double tissue,
                             double bath);

/* The factors of a wall with n unknowns hold about 25 n^(4/3) numbers, counting work space. */
static inline double ms_factor_bytes(double unknowns)
{
  return 8 * 25 * pow(unknowns, 4.0 / 3);
}

#endif
