/* A case turned into a problem that is ready to run. */
#ifndef MS_SIMULATION_SIMULATION_H
#define MS_SIMULATION_SIMULATION_H

#include "model/formula/formula.h"
#include "output/table.h"
#include "simulation/geometry.h"
#include "simulation/record/errors.h"
#include "splitting/splitting.h"

typedef struct {
  const char *name;
  ms_vec3 position;
  ms_mesh_location coarse, fine;
  bool in_bath; /* then those are in the whole mesh */
} ms_probe;

typedef struct {
  ms_pool *pool;
  ms_case *settings;
  const ms_observer *observer;
  ms_geometry *geometry; /* NULL for a single cell */
  ms_formulas *formulas;
  const ms_formulation *element; /* NULL without mechanics on a mesh */
  ms_problem problem;
  const ms_splitting *splitting;
  ms_state state;
  double *node_shares, *point_shares; /* of the volume, at the cells and at the tension's points */
  MS_LIST(ms_probe) probes;
  MS_LIST(ms_exact_field) exact;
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
ms_status ms_setup_formulas(ms_simulation *simulation);
ms_status ms_setup_cells(ms_simulation *simulation);
ms_status ms_setup_stimuli(ms_simulation *simulation, ms_cells_settings *cells);
ms_status ms_setup_initial_fields(ms_simulation *simulation);
ms_status ms_setup_mechanics(ms_simulation *simulation);
/* `element` is NULL for one cell. */
ms_status ms_setup_material(ms_simulation *simulation, const ms_law *law,
                            const ms_formulation *element);
ms_status ms_setup_tension(ms_simulation *simulation);
ms_status ms_setup_explicit_step(ms_simulation *simulation);
ms_status ms_setup_conduction(ms_simulation *simulation);
/* `per_current` turns uA into the unit of an electrode's pulse. */
ms_status ms_setup_electrodes(ms_simulation *simulation, double per_current,
                              ms_conduction_settings *conduction);
ms_status ms_setup_exact_solution(ms_simulation *simulation);

/* Compiles the key's formula. If the key is absent, the functions stay as they are. */
ms_status ms_setup_formula(const ms_simulation *simulation, const char *key, ms_formula_kind kind,
                           ms_function *functions);

#endif
