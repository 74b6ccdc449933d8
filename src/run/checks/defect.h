/* An estimate of the coupling's error in tissue, from a sample of the mechanics' points. */
#ifndef MS_RUN_CHECKS_DEFECT_H
#define MS_RUN_CHECKS_DEFECT_H

#include "run/checks/finding.h"
#include "setup/simulation.h"

typedef struct ms_defect ms_defect;

/* The result is NULL where there can be no estimate. */
ms_status ms_defect_create(ms_simulation *simulation, ms_defect **result);
void ms_defect_inspect(const ms_simulation *simulation, ms_step_span step, ms_defect *defect);
ms_coupling_error ms_defect_error(const ms_defect *defect);

#endif
