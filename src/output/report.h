/* report.html: one offline page that draws itself from the data inside it. */
#ifndef MS_OUTPUT_REPORT_H
#define MS_OUTPUT_REPORT_H

#include "output/json.h"
#include "output/table.h"

/* `script` names the file in report/ that lays out the page: "run" or "study". */
ms_status ms_report_write(const char *path, const char *script, const json_t *data);

/* Puts the table's columns under `key`, each by its name. A long table is cut into at most so many
 * stretches of rows, of which only the rows with a column's least or greatest value are kept. */
ms_status ms_report_put_table(json_t *object, const char *key, const ms_table *table,
                              int stretches);

#endif
