/* The tissue's frame at any point. Its rows are the fibre, the sheet and the sheet's normal.
 *
 * A rule is evaluated where it is needed, from smooth fields. Frames are never interpolated, since
 * across one element of a thin wall they can turn by more than a right angle. */
#ifndef MS_MESH_ANATOMY_FIBRES_H
#define MS_MESH_ANATOMY_FIBRES_H

#include "mesh/anatomy/anatomy.h"
#include "mesh/anatomy/directions.h"
#include "mesh/hierarchy.h"

/* Radians. The helix angle is the fibre's rise from the circumference towards the base; the sheet
 * angle turns the sheet about the fibre, from the transmural direction. */
typedef struct {
  double helix_endo, helix_epi, sheet_endo, sheet_epi;
} ms_fibre_angles;

/* The harmonic fields of Bayer et al. 2012, each 1 on its surface, and their gradients in 1/mm. */
typedef struct {
  double epi, lv, rv;
  ms_vec3 to_epi, to_lv, to_rv, to_base;
} ms_wall_fields;

/* Nested ellipsoids about the origin, from the endocardium to the epicardium. */
typedef struct {
  double radius, length;  /* the innermost one's half axes, in mm */
  double wall, apex_wall; /* the thickness at the equator and at the apex */
  int axis;               /* the long one: 0, 1 or 2 for x, y or z */
} ms_shell;

typedef struct {
  ms_mat3 uniform; /* the frame, unless there are fields or a shell */
  ms_shell shell;  /* unless its radius is 0, it gives the axes; and without fields, the depth */
  ms_fibre_angles angles;
  double imbrication;     /* the factor of ms_shell_imbricate */
  ms_wall_fields *fields; /* at each node, or NULL */
  ms_vec3 *tilts; /* a random rotation vector for each element of the coarsest mesh, or NULL */
  int level;      /* how often that mesh has been refined */
  const ms_directions *given[2]; /* a file's fibres and sheets, which overrule the rest; or NULL */
  const ms_locator *host;        /* unless NULL, the fields and the tilts are on this other mesh */
  /* Unless NULL, the mesh in the shape in which the frames hold. They deform with it from there. */
  const ms_mesh *image;
} ms_fibres;

/* `sheet` is made perpendicular to `fibre`. */
ms_status ms_fibres_uniform(ms_vec3 fibre, ms_vec3 sheet, ms_fibres *fibres);
/* Turns each element's frames by up to `angle` radians about a random axis. */
ms_status ms_fibres_perturb(ms_pool *pool, const ms_mesh *mesh, double angle, int seed,
                            ms_fibres *fibres);
/* Carries the fibres of a hierarchy's base to its finest level. */
ms_status ms_fibres_refine(ms_pool *pool, const ms_hierarchy *hierarchy, const ms_fibres *coarse,
                           ms_fibres *fine);

ms_mat3 ms_fibres_frame(const ms_fibres *fibres, const ms_mesh *mesh, int element, ms_vec3 local);
/* The fields at a point of the shell. A `depth` of NaN is that of the ellipsoid through it. */
ms_wall_fields ms_shell_fields(const ms_shell *shell, ms_vec3 position, double depth);
/* Tilts the fibre out of the wall, as Colli Franzone et al. 2018 do: by atan(cos(helix)
 * tan(gamma)), where gamma = factor * latitude * (1 - depth). */
ms_mat3 ms_shell_imbricate(const ms_shell *shell, double factor, ms_vec3 position,
                           const ms_wall_fields *fields, const ms_mat3 *frame);
/* Whether every node lies in the shell, give or take about its thickness. */
bool ms_shell_holds(const ms_shell *shell, const ms_mesh *mesh);
/* The rule of Bayer et al. 2012: the frame at a point with these fields. */
ms_mat3 ms_wall_frame(const ms_wall_fields *fields, ms_fibre_angles angles);
/* Solves the rule's Laplace problems, for a new array of the fields at each node. */
ms_status ms_wall_fields_solve(ms_pool *pool, const ms_mesh *mesh, const ms_anatomy *anatomy,
                               ms_wall_fields **fields);

#endif
