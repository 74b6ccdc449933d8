/* Scroll-wave filaments, or lines of phase singularity: where the voltage is at one level both now
 * and a little earlier (after Fenton and Karma 1998, Chaos 8:20). In a sheet they are points. */
#ifndef MS_BIDOMAIN_FILAMENTS_H
#define MS_BIDOMAIN_FILAMENTS_H

#include "mesh/mesh.h"

typedef struct {
  int count, segment_count;
  ms_vec3 (*segments)[2]; /* each crosses one element; in a sheet its ends are the same */
  int *numbers;           /* of each segment's filament, from 0 */
} ms_filaments;

/* Every rank gets all of them. */
ms_status ms_filaments_find(ms_pool *pool, const ms_mesh *mesh, const double *voltage,
                            const double *earlier, double level, ms_filaments *filaments);

#endif
