/* The error that the step's length puts into the tension and the stretch. In tissue it is
 * estimated (defect.c). One cell can afford to measure it (companion.c). */
#ifndef MS_RUN_CHECKS_COUPLING_H
#define MS_RUN_CHECKS_COUPLING_H

#include "run/checks/finding.h"
#include "setup/simulation.h"

typedef struct {
  double size, time;  /* as a share of the largest tension or change of stretch; and ms */
  bool is_of_tension; /* or else of the stretch */
  bool swings;        /* the solution oscillates from step to step */
} ms_coupling_error;

typedef struct ms_companion ms_companion;
typedef struct ms_defect ms_defect;

typedef struct {
  ms_companion *companion; /* NULL except for a single cell that contracts */
  ms_defect *defect;       /* NULL except for tissue that contracts */
  bool has_ended_run;      /* with an error that says more than a notice would */
} ms_coupling;

ms_status ms_coupling_create(ms_simulation *simulation, ms_coupling *coupling);
ms_status ms_coupling_inspect(const ms_simulation *simulation, ms_step_span step,
                              ms_coupling *coupling);
/* The largest error so far. Its size is NaN where there is no coupling. */
ms_coupling_error ms_coupling_worst(const ms_coupling *coupling);
ms_status ms_coupling_explain(const ms_simulation *simulation, const ms_coupling *coupling,
                              ms_status failure);
void ms_coupling_review(const ms_simulation *simulation, const ms_coupling *coupling);

ms_status ms_companion_create(ms_simulation *simulation, ms_companion **result);
ms_status ms_companion_inspect(const ms_simulation *simulation, ms_step_span step,
                               ms_companion *companion);
ms_coupling_error ms_companion_error(const ms_companion *companion);
/* The largest size of the true tension so far; infinite if the companion has failed. */
double ms_companion_peak_tension(const ms_companion *companion);
/* When the companion first found no solution itself, or -1. */
double ms_companion_failure_time(const ms_companion *companion);

/* The result is NULL where there can be no estimate. */
ms_status ms_defect_create(ms_simulation *simulation, ms_defect **result);
void ms_defect_inspect(const ms_simulation *simulation, ms_step_span step, ms_defect *defect);
ms_coupling_error ms_defect_error(const ms_defect *defect);

#endif
