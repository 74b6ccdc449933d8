/* A heart's own axes, taken from its surfaces, so that nothing depends on how a mesh lies. */
#ifndef MS_MESH_ANATOMY_ANATOMY_H
#define MS_MESH_ANATOMY_ANATOMY_H

#include "mesh/surface.h"

/* What a surface is to the heart: the left or right endocardium, the epicardium, or the base. */
typedef enum {
  MS_ROLE_LV,
  MS_ROLE_RV,
  MS_ROLE_EPI,
  MS_ROLE_BASE, /* the cut, or the valve rings */
  MS_ROLE_COUNT,
  MS_ROLE_NONE = MS_ROLE_COUNT
} ms_role;

enum { MS_MOST_OPENINGS = 2 }; /* of a ventricle */

typedef struct {
  /* A surface that is absent has no faces. */
  ms_surface lv, rv, epi, base;
  bool has_rings;    /* the base is no cut, but lines the valves' openings */
  ms_vec3 up;        /* the unit long axis: a cut's mean normal, or from the apex to the rings */
  ms_vec3 rightward; /* from the left cavity towards the right one, at right angles to `up` */
} ms_anatomy;

const char *ms_role_name(ms_role role);
ms_surface *ms_role_surface(ms_anatomy *anatomy, ms_role role);

/* Finds the axes once the surfaces are in place. With one ventricle, `rightward` points to the
 * base's first node. */
ms_status ms_anatomy_orient(const ms_mesh *mesh, ms_anatomy *anatomy);

typedef struct {
  double low, span;
} ms_heights;

/* The extent along `up` of all ranks' listed nodes; without a list, of the first `count`. */
ms_heights ms_anatomy_heights(const ms_anatomy *anatomy, ms_ranks *ranks, const ms_vec3 *positions,
                              int count, const int *nodes);

/* Marks the nodes of the epicardium that are farthest from the base. */
void ms_anatomy_mark_apex(const ms_anatomy *anatomy, const ms_mesh *mesh, bool *marks);

/* The point of a surface at `height`, from 0 at its apex to 1 at its top, that is farthest in the
 * direction `angle` (radians from `rightward`, anticlockwise seen from above the base). */
ms_vec3 ms_anatomy_site(const ms_anatomy *anatomy, const ms_surface *surface,
                        const ms_vec3 *positions, double height, double angle);

#endif
