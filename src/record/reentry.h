/* What a run says of re-entry: filaments.csv and filaments.pvd, and the period. */
#ifndef MS_RECORD_REENTRY_H
#define MS_RECORD_REENTRY_H

#include "output/series.h"
#include "output/table.h"
#include "setup/simulation.h"

/* Only the root rank writes. */
typedef struct {
  const ms_simulation *simulation;
  ms_table table;
  MS_LIST(double) times;
  ms_series series;
} ms_reentry_record;

ms_reentry_record ms_reentry_record_of(ms_pool *pool, const ms_simulation *simulation);
/* After a checkpoint is read, it takes the files back to that. */
ms_status ms_reentry_open(ms_reentry_record *record, const char *folder);
/* To be called at t = 0 and after each step. */
ms_status ms_reentry_take(ms_reentry_record *record);

#endif
