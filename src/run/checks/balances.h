/* Balances of blood and of force, and the drift of a body that nothing holds well. */
#ifndef MS_RUN_CHECKS_BALANCES_H
#define MS_RUN_CHECKS_BALANCES_H

#include "run/checks/finding.h"
#include "setup/simulation.h"

typedef struct {
  double *areas; /* mm^2, of the boundaries and then of the cavities' walls; NULL without a body */
  double *owned; /* 1 at each node that this rank owns, and 0 at a copy */
  double diameter;
  bool can_drift;
  struct {
    double first_blood;    /* mL; 0 until it is known */
    double largest_load;   /* kPa mm^2: of the loads' sizes, summed without their directions */
    double largest_stress; /* kPa: of any load or tension, until far above Newton's tolerance */
    double residual;       /* kPa: the largest at which Newton's method has stopped */
    ms_finding blood, removed_force, drift;
    ms_vec3 force, moment; /* that were removed at the worst */
  } worst;
} ms_balances;

ms_status ms_balances_create(ms_simulation *simulation, ms_balances *balances);
void ms_balances_inspect(const ms_simulation *simulation, ms_step_span step, ms_balances *balances);
void ms_balances_review(const ms_simulation *simulation, const ms_balances *balances);

#endif
