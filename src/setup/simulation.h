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
  ms_mesh_location coarse, fine; /* in the mechanics' mesh, and in the cells'; the element is -1 if
                                    another rank has it */
  bool in_bath;                  /* then the second is in the whole mesh */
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
  double *node_shares,
      *point_shares; /* of the volume, at the cells and at the tension's points; partial */
  MS_LIST(ms_probe) probes;
  MS_LIST(ms_exact_field) exact;
  ms_zoning zoning;
  ms_vec3 *velocities; /* m/s, by zone, of the cable that tuned it, or 0; NULL without conduction */
  MS_LIST(ms_loaded_model) models;
  MS_LIST(const ms_observable *) variables; /* each is an array, by group of cells */
  ms_leads leads;
  ms_unloading unloading; /* its tolerance is 0 if the mesh is unloaded as it is */
  struct {
    double interval;         /* 0 if they are not sought */
    double *earlier, *count; /* of the state: the voltage at the last search, and what that found */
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
/* Fills in its bytes, and refuses what a machine cannot hold. `status` is that of the set-up so
 * far. */
ms_status ms_simulation_weigh(ms_simulation *simulation, ms_status status);

/* If the mesh was imaged under pressure, moves the mechanics to its unloaded shape. This is slow.
 */
ms_status ms_simulation_unload(ms_simulation *simulation);

/* Whether the cells' tension model gives an active strain. */
bool ms_simulation_has_active_strain(const ms_simulation *simulation);
/* Of the column and the field of what that model gives. */
const char *ms_simulation_activation_name(const ms_simulation *simulation);
/* Those of the quadrature points. Their elements are the finest level's, or else have these centres
 * there. */
ms_status ms_simulation_point_zones(const ms_simulation *simulation,
                                    const ms_quadrature_space *quadrature,
                                    const ms_mesh_location *centres, ms_zones *zones);

ms_mass ms_case_mass(ms_case *settings);
/* Whether it is a monodomain with one conductivity in place of the two. */
bool ms_case_has_own_conductivity(ms_case *settings);

/* The parts of the set-up, in the order in which they are needed. */
ms_status ms_setup_backend(ms_simulation *simulation);
ms_status ms_setup_formulas(ms_simulation *simulation);
ms_status ms_setup_zones(ms_simulation *simulation);
ms_status ms_setup_cells(ms_simulation *simulation);
ms_status ms_setup_calcium(ms_simulation *simulation);
/* One for each zone; equal ones are the same. Without the membrane, the tension model stands alone.
 */
ms_status ms_setup_models(ms_simulation *simulation, bool with_membrane,
                          const ms_cell_model *const **models);
ms_status ms_setup_stimuli(ms_simulation *simulation, ms_cells_settings *cells);
ms_status ms_setup_initial_fields(ms_simulation *simulation);
ms_status ms_setup_protocol(ms_simulation *simulation);
ms_status ms_setup_mechanics(ms_simulation *simulation);
ms_status ms_setup_mechanics_solver(const ms_simulation *simulation, ms_newton_settings *newton);
/* `element` is NULL for one cell. */
ms_status ms_setup_material(ms_simulation *simulation, const ms_formulation *element);
ms_status ms_setup_cavities(ms_simulation *simulation, ms_mech_model *model);
ms_status ms_setup_circulation(ms_simulation *simulation);
ms_status ms_setup_tension(ms_simulation *simulation);
ms_status ms_setup_explicit_step(ms_simulation *simulation);
ms_status ms_setup_conduction(ms_simulation *simulation);
ms_status ms_setup_conduction_solver(const ms_simulation *simulation,
                                     ms_conduction_settings *conduction);
/* One for each zone. `factor` turns S/m into their unit. */
ms_status ms_setup_diffusivities(ms_simulation *simulation, double factor,
                                 const ms_diffusivities **result);
/* `per_current` turns uA into the unit of an electrode's pulse. */
ms_status ms_setup_electrodes(ms_simulation *simulation, double per_current,
                              ms_conduction_settings *conduction);
/* `per_conductivity` turns S/m into the unit of the diffusivities. */
ms_status ms_setup_leads(ms_simulation *simulation, double per_conductivity);
/* Refuses a smoothing that the scheme would make unstable. */
ms_status ms_setup_check_smoothing(const ms_simulation *simulation);
ms_status ms_setup_events(ms_simulation *simulation);
ms_status ms_setup_outputs(ms_simulation *simulation);
ms_status ms_setup_output_state(ms_simulation *simulation);
ms_status ms_setup_exact_solution(ms_simulation *simulation);
/* Counts what the zones' settings were asked as asked of the case. */
ms_status ms_setup_note_zones(const ms_simulation *simulation);

ms_key_reader ms_setup_key_reader(ms_simulation *simulation);
/* Compiles the key's formula. If the key is absent, the functions stay as they are. */
ms_status ms_setup_formula(const ms_simulation *simulation, const char *key, ms_formula_kind kind,
                           ms_function *functions);

#endif
