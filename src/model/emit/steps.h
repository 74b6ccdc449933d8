/* The exponential methods' stages, and the split of any kernel at its functions of the voltage. */
#ifndef MS_MODEL_EMIT_STEPS_H
#define MS_MODEL_EMIT_STEPS_H

#include "model/emit/lu.h"
#include "model/emit/writer.h"
#include "model/system.h"

/* Writes NAME_columns and NAME_rest, which together give the nodes; see ms_split_kernel. */
ms_status ms_emit_split(const ms_system *system, ms_writer *writer, const char *name, int count,
                        const int *nodes, int *column_count);
/* The nodes of a Rush-Larsen step, or of one stage of GRL2. */
ms_status ms_stage_nodes(const ms_system *system, const ms_lu_pattern *pattern, bool is_general,
                         int *nodes);

#endif
