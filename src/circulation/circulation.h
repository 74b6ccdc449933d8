/* What loads each ventricle: a filling pressure behind one valve, and a Windkessel of two or three
 * elements behind the other. Pressures are in kPa, volumes in mL and times in ms. */
#ifndef MS_CIRCULATION_CIRCULATION_H
#define MS_CIRCULATION_CIRCULATION_H

#include "base/state.h"

enum { MS_MAX_VENTRICLES = 2 };

typedef enum {
  MS_PHASE_CONTRACTION,
  MS_PHASE_EJECTION,
  MS_PHASE_RELAXATION,
  MS_PHASE_FILLING
} ms_phase;

typedef struct {
  const char *name; /* "lv" or "rv" */
  double filling_pressure, filling_resistance;
  double arterial_pressure; /* at the start */
  double compliance, resistance, venous_pressure;
  double impedance;        /* between the valve and the compliance */
  double relaxed_pressure; /* with a cycle: where filling starts */
} ms_ventricle;

typedef struct {
  int count;
  ms_ventricle ventricles[MS_MAX_VENTRICLES];
  /* Unless this is 0, the phases are those of Gerbi et al. 2018, 4.1. The artery always opens at
   * its first pressure, and filling is a straight rise of the pressure, up to the end of the cycle.
   */
  double cycle;
} ms_circulation;

typedef struct {
  double *phases; /* ms_phase values */
  double *volumes, *pressures, *arterial_pressures;
  double *inflows, *last_step; /* the mean over the last step, and its one length */
  double *phase_starts;
} ms_circulation_state;

/* One step, while the mechanics is being solved. Valves may switch in it; the state does not. */
typedef struct {
  const ms_circulation *circulation;
  const ms_circulation_state *state;
  double time, dt; /* the first is its end */
  double theta;    /* the weight of the step's end: 1 for backward Euler, 1/2 for the trapezoid */
  double first_event; /* about how far through the step a valve switched; 1 if none did */
  ms_phase phases[MS_MAX_VENTRICLES];
  unsigned tried[MS_MAX_VENTRICLES]; /* a bit for each setting of the valves */
} ms_circulation_step;

/* volume_factor V + pressure_factor p = right */
typedef struct {
  double volume_factor, pressure_factor, right;
} ms_ventricle_law;

const char *ms_phase_name(ms_phase phase);

/* Starts with all valves closed; the caller sets the volumes and the pressures. */
ms_status ms_circulation_declare(const ms_circulation *circulation, ms_state_table *table,
                                 ms_circulation_state *state);
ms_circulation_step ms_circulation_begin(const ms_circulation *circulation,
                                         const ms_circulation_state *state, int order, double time,
                                         double dt);
/* The equation of the ventricle's phase. */
ms_ventricle_law ms_circulation_law(const ms_circulation_step *step, int ventricle);
/* Switches each valve that a solution contradicts, but never back. True if the step must be solved
 * again. */
bool ms_circulation_switch_valves(ms_circulation_step *step, const double *volumes,
                                  const double *pressures);
void ms_circulation_accept(const ms_circulation_step *step, const double *volumes,
                           const double *pressures, ms_circulation_state *state);

#endif
