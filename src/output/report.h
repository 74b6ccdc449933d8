/* report.html: one offline page that draws itself from the data inside it. */
#ifndef MS_OUTPUT_REPORT_H
#define MS_OUTPUT_REPORT_H

#include "mesh/surface.h"
#include "output/json.h"
#include "output/table.h"

/* `script` is the one in report/ that lays out the page: "run" or "study". */
ms_status ms_report_write(const char *path, const char *script, const json_t *data);

/* The columns by name. A long table is cut into this many stretches, and keeps the extremes of
 * each. */
json_t *ms_report_table(const ms_table *table, int stretches);
/* A surface for the picture: points, faces, and one value at each point. */
void ms_report_surface(const ms_mesh *skin, const double *values, json_t *object);

#endif
