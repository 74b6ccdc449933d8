/* What the open circulations share: each ventricle has an inflow valve, and an outflow valve into a
 * Windkessel of two or three elements. They differ in how the ventricle fills. */
#ifndef MS_CIRCULATION_VALVES_H
#define MS_CIRCULATION_VALVES_H

#include "circulation/circulation.h"

typedef struct {
  double arterial_pressure; /* at t = 0 */
  double compliance, resistance, venous_pressure;
  double impedance; /* between the valve and the compliance */
  /* The model sets these two. The inflow valve opens below the first. */
  double inflow_pressure, inflow_resistance;
} ms_windkessel;

typedef struct {
  double *pressures, *arterial_pressures;
  double *inflows, *last_step; /* the mean over the last step, and that step's length */
  double *phase_starts;        /* for a model that declares them */
  /* Of the step under way: the phases, and a bit for each setting of the valves that was tried. */
  ms_phase phases[MS_MAX_VENTRICLES];
  unsigned tried[MS_MAX_VENTRICLES];
} ms_valves;

static inline const ms_windkessel *ms_windkessel_of(const ms_circulation_step *step, int v)
{
  return (const ms_windkessel *)step->circulation->constants + v;
}

static inline ms_valves *ms_valves_of(const ms_circulation_step *step)
{
  return step->state->own;
}

static inline bool ms_phase_is_isovolumic(ms_phase phase)
{
  return phase == MS_PHASE_CONTRACTION || phase == MS_PHASE_RELAXATION;
}

/* Makes the constants: a Windkessel for each ventricle. */
ms_status ms_valves_read(ms_pool *pool, const ms_key_reader *keys, ms_circulation *circulation,
                         ms_windkessel **windkessels);
/* The pressure that the artery would fall to over the step, with its valve shut. */
double ms_valves_idle_artery(const ms_circulation_step *step, int v);
/* The phase that a solution asks for, of a ventricle that is not ejecting. */
typedef ms_phase ms_phase_rule(const ms_circulation_step *step, int v, double inflow,
                               double pressure);
/* Switches each valve that the solution contradicts, but never back. */
bool ms_valves_revise(ms_circulation_step *step, ms_cavities cavities, ms_phase_rule *rule);

/* These serve as members of a model's record. The law is for all phases but filling. */
ms_status ms_valves_declare(const ms_circulation *circulation, ms_state_table *table,
                            ms_circulation_state *state);
void ms_valves_start(const ms_circulation *circulation, const ms_circulation_state *state,
                     ms_cavities cavities);
void ms_valves_begin(const ms_circulation_step *step);
ms_ventricle_law ms_valves_law(const ms_circulation_step *step, int v);
void ms_valves_accept(const ms_circulation_step *step, ms_cavities cavities);
void ms_valves_columns(const ms_circulation *circulation, const ms_circulation_state *state,
                       ms_cavities cavities, const ms_column_sink *sink);
extern const ms_quantity ms_valves_column_rows[];

#endif
