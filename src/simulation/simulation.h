/* A case turned into a problem that is ready to run. */
#ifndef MS_SIMULATION_SIMULATION_H
#define MS_SIMULATION_SIMULATION_H

#include "output/table.h"
#include "simulation/geometry.h"
#include "splitting/splitting.h"

typedef struct {
  const char *name;
  ms_vec3 position;
  ms_mesh_location coarse, fine;
} ms_probe;

typedef struct {
  ms_pool *pool;
  ms_case *settings;
  const ms_observer *observer;
  ms_geometry *geometry; /* NULL for a single cell */
  ms_problem problem;
  const ms_splitting *splitting;
  ms_state state;
  double *node_shares, *point_shares; /* of the volume, at the cells and at the tension's points */
  MS_LIST(ms_probe) probes;
  double row_interval, field_interval;
} ms_simulation;

/* Checks everything that can be checked before the first step. Warnings go to the observer. */
ms_status ms_simulation_create(ms_pool *pool, ms_case *settings, const ms_observer *observer,
                               ms_simulation **result);

/* What a run shares with a study. */
typedef struct {
  ms_prepace_cache *prepacing;
  ms_pool *pool;
  ms_table *traces; /* unless NULL, gets a copy of them in that pool */
} ms_run_share;

ms_status ms_run_sharing(ms_case *settings, const char *folder, const ms_observer *observer,
                         const ms_run_share *share);

/* The parts of the set-up, in the order in which they are needed. */
ms_status ms_setup_cells(ms_simulation *simulation);
ms_status ms_setup_stimuli(ms_simulation *simulation, ms_cells_settings *cells);
ms_status ms_setup_conduction(ms_simulation *simulation);
ms_status ms_setup_mechanics(ms_simulation *simulation);
ms_status ms_setup_tension(ms_simulation *simulation);

#endif
