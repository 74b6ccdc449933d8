/* The run's series of VTU files: fields.pvd, and bath.pvd if the tissue has a bath. */
#ifndef MS_RECORD_FIELD_FILES_H
#define MS_RECORD_FIELD_FILES_H

#include "output/series.h"
#include "record/sample.h"

typedef struct {
  ms_series tissue, bath; /* the second has no name without a bath */
  /* Only with output.fields: the fibres, and for each element of the finest mesh the element of the
   * mechanics that holds its centre. */
  ms_field frames[3];
  int *hosts;
} ms_field_files;

/* What was written after a checkpoint will be written again, so a resumed run passes the times of
 * the files to keep. */
ms_status ms_field_files_open(ms_pool *pool, const ms_simulation *simulation, const char *folder,
                              int time_count, const double *times, ms_field_files *files);
/* Writes the state as the last of these times. */
ms_status ms_field_files_extend(ms_field_files *files, ms_sampler *sampler, int time_count,
                                const double *times);

#endif
