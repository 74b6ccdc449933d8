/* The error that the step's length puts into the tension and the stretch. In tissue it is
 * estimated (defect.h). One cell can afford to measure it (companion.h). */
#ifndef MS_RUN_CHECKS_COUPLING_H
#define MS_RUN_CHECKS_COUPLING_H

#include "run/checks/companion.h"
#include "run/checks/defect.h"

typedef struct {
  ms_companion *companion; /* NULL but for one cell that pulls */
  ms_defect *defect;       /* NULL but for tissue that pulls */
  bool has_ended_run;      /* with an error that says more than a notice would */
} ms_coupling;

ms_status ms_coupling_create(ms_simulation *simulation, ms_coupling *coupling);
ms_status ms_coupling_inspect(const ms_simulation *simulation, ms_step_span step,
                              ms_coupling *coupling);
/* The largest error so far, as a share of the largest tension or change of stretch. Its size is NaN
 * where there is no coupling. */
ms_coupling_error ms_coupling_worst(const ms_coupling *coupling);
ms_status ms_coupling_explain(const ms_simulation *simulation, const ms_coupling *coupling,
                              ms_status failure);
void ms_coupling_review(const ms_simulation *simulation, const ms_coupling *coupling);

#endif
