#include "splitting/splitting.h"

static ms_status advance(ms_stepper *stepper, double time, double dt)
{
  const long substeps =
      stepper->problem->cells ? ms_clock_parts(dt, stepper->problem->clock.ep_dt) : 0;
  for (long i = 0; i < substeps; i++) {
    const double h = dt / (double)substeps, start = time + (double)i * h;
    MS_TRY(ms_stage_cells(stepper, start, h));
    MS_TRY(ms_stage_diffusion(stepper, start, h));
  }
  MS_TRY(ms_stage_mechanics(stepper, time, dt));
  ms_stage_feedback(stepper);
  return MS_OK;
}

const ms_splitting ms_splitting_godunov = {{"godunov",
                                            "Cells, diffusion and mechanics in turn; first order",
                                            "Sundnes et al. 2014, section 3.1"},
                                           advance};
