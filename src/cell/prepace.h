/* Pre-pacing, and a store of its results that the runs of a study share. */
#ifndef MS_CELL_PREPACE_H
#define MS_CELL_PREPACE_H

#include "cell/cells.h"

typedef struct {
  const ms_model_state *code; /* identifies the model; it outlasts a loaded model's record */
  double *key;                /* the protocol, the parameters and the initial values */
  double *states;
} ms_prepace_entry;

/* Start it zeroed, and clear its pool at the end. Threads may share it. */
typedef struct {
  ms_pool pool;
  MS_LIST(ms_prepace_entry) entries;
} ms_prepace_cache;

/* Paces one cell of each model through `beats` periods, at the first cell's stretch and calcium,
 * and starts every cell from there. `cache` may be NULL. */
ms_status ms_cells_prepace(const ms_cells *cells, ms_cells_state *state, const ms_pulse *pulse,
                           int beats, ms_prepace_cache *cache);

#endif
