/* A case turned into a problem that is ready to run. */
#ifndef MS_SETUP_SIMULATION_H
#define MS_SETUP_SIMULATION_H

#include <stdint.h>

#include "mech/unload.h"
#include "mesh/anatomy/wall.h"
#include "mesh/error_norms.h"
#include "model/formula/formula.h"
#include "model/observe.h"
#include "setup/geometry/geometry.h"
#include "splitting/state.h"

typedef struct {
  const char *name;
  ms_vec3 position;
  /* Where it lies in the mechanics' mesh and in the cells'. The element is -1 on other ranks. */
  ms_mesh_location coarse, fine;
  bool in_bath; /* then `fine` is in the mesh with the bath */
} ms_probe;

/* The case's regions, and the zones into which they cut the tissue. The first zone is in none. */
typedef struct {
  int region_count;
  const char **names;
  int *priorities;
  double *volumes;               /* mm^3 */
  MS_LIST(uint64_t) sets;        /* by zone: a bit for each region */
  ms_case **settings;            /* by zone */
  ms_zones fine_elements, nodes; /* of the cells' mesh */
  ms_zones elements, points;     /* of the mechanics' */
} ms_zoning;

typedef struct {
  ms_system *system;
  const ms_model *code;
} ms_loaded_model;

/* Pseudo-ECGs, each a weighted sum of the nodes' voltages. */
typedef struct {
  int count;
  const char **names;
  double **weights;
} ms_leads;

typedef struct {
  ms_pool *pool;
  ms_case *settings;
  const ms_observer *observer;
  ms_geometry *geometry; /* NULL for a single cell */
  ms_formulas *formulas;
  const ms_formulation *element; /* NULL without mechanics on a mesh */
  ms_problem problem;
  ms_state state;
  /* The share of the volume at each node and at each of the tension's points; partial vectors. */
  double *node_shares, *point_shares;
  MS_LIST(ms_probe) probes;
  MS_LIST(ms_exact_field) exact;
  ms_zoning zoning;
  ms_vec3 *velocities; /* m/s; what each zone was tuned to, or 0. NULL without conduction */
  MS_LIST(ms_loaded_model) models;
  MS_LIST(const ms_observable *) variables; /* each is an array, by group of cells */
  ms_leads leads;
  ms_unloading unloading; /* its tolerance is 0 if the mesh is unloaded as it is */
  struct {
    double interval;         /* 0 if they are not sought */
    double *earlier, *count; /* in the state: the voltage at the last search, and what that found */
  } filaments;
  ms_wall *wall; /* NULL unless its motion is recorded */
  bool is_on_petsc;
  struct {
    double total, largest;
  } bytes;               /* about what a run needs, on all ranks and on one */
  double cycle, closure; /* 0 where they do not apply */
  double row_interval, field_interval, checkpoint_interval, checkpoint_seconds;
} ms_simulation;

/* Checks everything that can be checked before the first step. Warnings go to the observer. */
ms_status ms_simulation_create(ms_pool *pool, ms_case *settings, const ms_observer *observer,
                               ms_simulation **result);
/* The same on each of these ranks, all of which get one outcome. */
ms_status ms_simulation_create_on(ms_pool *pool, ms_ranks *ranks, ms_case *settings,
                                  const ms_observer *observer, ms_simulation **result);
/* If the mesh was imaged under pressure, moves the mechanics to its unloaded shape. It is slow. */
ms_status ms_simulation_unload(ms_simulation *simulation);

/* Whether the cells' tension model gives an active strain. */
bool ms_simulation_has_active_strain(const ms_simulation *simulation);
/* The name of the column and the field that hold that model's tension or strain. */
const char *ms_simulation_activation_name(const ms_simulation *simulation);

/* What the set-up of any physics may call. Each physics has a header of its own. */
ms_key_reader ms_setup_key_reader(ms_simulation *simulation);
/* Compiles the key's formula. If the key is absent, the functions stay as they are. */
ms_status ms_setup_formula(const ms_simulation *simulation, const char *key, ms_formula_kind kind,
                           ms_function *functions);

/* The parts of the set-up that belong to no physics, in the order in which they are needed. */
ms_status ms_setup_backend(ms_simulation *simulation);
ms_status ms_setup_formulas(ms_simulation *simulation);
ms_status ms_setup_zones(ms_simulation *simulation);
ms_status ms_setup_events(ms_simulation *simulation);
ms_status ms_setup_outputs(ms_simulation *simulation);
ms_status ms_setup_output_state(ms_simulation *simulation);
ms_status ms_setup_exact_solution(ms_simulation *simulation);
/* Marks the keys that were read from the zones' settings as read from the case. */
ms_status ms_setup_note_zones(const ms_simulation *simulation);
/* Estimates the run's memory and refuses too much. `status` is that of the set-up so far. */
ms_status ms_simulation_weigh(ms_simulation *simulation, ms_status status);

#endif
