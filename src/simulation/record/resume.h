/* What a checkpoint holds: the case that it is of, the state, what the solvers remember, and all
 * that has been recorded. */
#ifndef MS_SIMULATION_RECORD_RESUME_H
#define MS_SIMULATION_RECORD_RESUME_H

#include "simulation/record/parts.h"
#include "simulation/record/recorder.h"

typedef struct {
  ms_recorder *recorder;
  json_t *notices;
  ms_parts parts;
  const char *fingerprint; /* NULL until it is first needed */
} ms_resumption;

ms_status ms_resumption_save(ms_resumption *run);
/* Refuses the checkpoint of another case, and changes no file. The recorder must not be open yet.
 */
ms_status ms_resumption_load(ms_resumption *run);

#endif
