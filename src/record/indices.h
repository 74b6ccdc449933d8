/* The indices of a run's beats. They follow its steps, whatever the spacing of its traces. */
#ifndef MS_RECORD_INDICES_H
#define MS_RECORD_INDICES_H

#include "circulation/history.h"
#include "output/table.h"
#include "record/potential.h"
#include "setup/simulation.h"

typedef struct {
  double figures[MS_WALL_FIGURES];
} ms_wall_figures;

typedef struct {
  ms_pool *pool;
  const ms_simulation *simulation;
  const ms_table *traces;
  ms_ventricle_history histories[MS_MAX_VENTRICLES];
  ms_potentials potentials; /* of a single cell */
  /* The wall at the end of each of the left ventricle's ejections, against its end-diastole. */
  MS_LIST(ms_wall_figures) systoles;
  struct {
    ms_wall_figures diastole, peak; /* the last, and the farthest from 0; both from t = 0 */
  } wall;
} ms_indices;

/* To be called at t = 0 and after each step, with the values of the traces' columns. */
ms_status ms_indices_take(ms_indices *indices, const double *row, bool is_first);
/* For a checkpoint that holds only the ventricles' histories: takes the rest from the traces. */
ms_status ms_indices_rebuild(ms_indices *indices);

#endif
