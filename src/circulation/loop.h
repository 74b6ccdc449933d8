/* The closed loop of Regazzoni et al. 2022, J Comput Phys 457:111083: four chambers, four valves
 * and four vessels. A ventricle may be a mesh's cavity. Units are kPa, mL and ms. */
#ifndef MS_CIRCULATION_LOOP_H
#define MS_CIRCULATION_LOOP_H

#include "circulation/circulation.h"

/* Side s, the left first, has the atrium 2s and the ventricle 2s + 1, and feeds the arteries 2s and
 * the veins 2s + 1. Valve i leads out of chamber i. */
enum { MS_LOOP_PARTS = 4, MS_LOOP_SIZE = 3 * MS_LOOP_PARTS };

typedef struct {
  double active, passive; /* elastances */
  double rest_volume, volume;
  double start, rise, fall;
} ms_chamber;

typedef struct {
  double resistance, compliance, inductance;
  double pressure, flow; /* at the start */
} ms_vessel;

typedef struct {
  double cycle, open_resistance, closed_resistance;
  ms_chamber chambers[MS_LOOP_PARTS];
  ms_vessel vessels[MS_LOOP_PARTS];
  int cavities[MS_MAX_VENTRICLES]; /* by side: the mesh's cavity, or -1 */
} ms_loop;

typedef struct {
  double *volumes, *pressures, *flows; /* one array: of the chambers, and then of the vessels */
  double *chamber_pressures;
  double *phases; /* of the ventricles */
} ms_loop_state;

/* One step. With its valves set it is linear, in the cavities' pressures too. */
typedef struct {
  const ms_loop *loop;
  const ms_loop_state *state;
  double time, dt, theta;
  double first_event;   /* about how far through the step a valve switched; 1 if none did */
  unsigned open, tried; /* a bit for each valve; one for each setting of them all */
  double guesses[MS_MAX_VENTRICLES]; /* the cavities' pressures, by side */
  double base[MS_LOOP_SIZE], slopes[MS_MAX_VENTRICLES][MS_LOOP_SIZE];
} ms_loop_step;

const char *ms_chamber_name(int chamber);
/* Such as "systemic" and "arterial". */
const char *ms_vessel_circuit(int vessel);
const char *ms_vessel_kind(int vessel);

ms_status ms_loop_declare(const ms_loop *loop, ms_state_table *table, ms_loop_state *state);
/* Takes the cavities' volumes and pressures at t = 0. Here and below they are by cavity, and may be
 * NULL if there is none. */
void ms_loop_start(const ms_loop *loop, const double *volumes, const double *pressures,
                   ms_loop_state *state);
ms_loop_step ms_loop_begin(const ms_loop *loop, const ms_loop_state *state, int order, double time,
                           double dt);
ms_ventricle_law ms_loop_law(const ms_loop_step *step, int cavity);
/* Sets the valves as the solution asks, unless that was tried. True if it must be solved again. */
bool ms_loop_revise(ms_loop_step *step, const double *pressures);
void ms_loop_accept(const ms_loop_step *step, ms_loop_state *state);
/* All the blood, with the cavities' own volumes. */
double ms_loop_blood(const ms_loop *loop, const ms_loop_state *state, const double *volumes);

#endif
