/* Where a stimulus or an electrode lies, and when it acts. */
#ifndef MS_SETUP_STIMULI_REGION_H
#define MS_SETUP_STIMULI_REGION_H

#include "setup/cells.h"

typedef struct {
  /* Set by the caller. */
  const ms_simulation *simulation;
  const char *section, *name;
  const ms_hierarchy *hierarchy; /* nodes are those of its finest level */

  const char *kind; /* the key that gave it: box, centre, surface or tags; NULL for none */
  bool is_shape;    /* a box or a sphere */
  bool absent;      /* its surface is a ventricle that this mesh lacks */
  MS_LIST(int) nodes;
  double total;       /* the number of those nodes on all ranks */
  ms_surface surface; /* if it is one; otherwise it has no faces */
  double corners[6], radius;
  ms_vec3 centre;
  MS_LIST(ms_pulse) pulses;
  ms_vec3 *sites; /* one for each pulse, if its table has them */
} ms_region;

/* These take the last word of one of the region's keys, such as "radius". */
ms_key_name ms_region_key(const ms_region *region, const char *field);
double ms_region_number(const ms_region *region, const char *field);
ms_status ms_region_require(const ms_region *region, const char *field, double *number);
#define MS_REGION_FAIL(region, field, ...)                                                         \
  ms_case_fail((region)->simulation->settings, ms_region_key(region, field).text, __VA_ARGS__)

/* Reads the region's place, and lists its nodes. A region that holds none is an error. */
ms_status ms_region_select(ms_region *region);
/* Takes in the nodes just outside a box or a sphere too, and gives the part of each node's shape
 * function that lies inside. */
ms_status ms_region_average(ms_region *region, const double **shares);
/* Lists the nodes in a box or a sphere that is already set. */
ms_status ms_region_fill(ms_region *region);
/* Reads the region's pulses, whose amplitude is in the key `strength`. */
ms_status ms_region_pulses(ms_region *region, const char *strength);
/* Says so if depolarising stimuli add up on a cell. `names` has each one's section. */
ms_status ms_stimuli_note_overlap(const ms_simulation *simulation, const ms_cells_settings *cells,
                                  const char *const *names);

#endif
