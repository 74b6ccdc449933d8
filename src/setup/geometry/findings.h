/* What was found or guessed of a mesh, for `check` and the summary. */
#ifndef MS_SETUP_GEOMETRY_FINDINGS_H
#define MS_SETUP_GEOMETRY_FINDINGS_H

#include "mesh/anatomy/anatomy.h"

/* How a surface was found. */
typedef enum {
  MS_ORIGIN_CASE,
  MS_ORIGIN_NAME, /* a tag has a usual name */
  MS_ORIGIN_SHAPE,
  MS_ORIGIN_MENDED /* a tag, with faces added or taken away by the shape */
} ms_origin;

/* Plain values, which hold for the entire mesh on every rank. */
typedef struct {
  double unit, diameter; /* mm; 0 for a generated mesh */
  bool unit_is_guessed;
  struct {
    ms_origin origin;
    int faces;
    double area; /* mm^2 */
  } surfaces[MS_ROLE_COUNT];
  bool sheet_is_guessed; /* the uniform fibre lies along the default sheet */
  double sheet_angle;    /* of a file's sheets from the epicardium's normal, in degrees; or NaN */
} ms_findings;

static inline const char *ms_origin_name(ms_origin origin)
{
  return (const char *[]){"case", "name", "shape", "tags and shape"}[origin];
}

#endif
