#include "splitting/stages.h"

static ms_status advance(ms_stepper *stepper, double time, double dt)
{
  const long substeps = ms_problem_substeps(stepper->problem, dt);
  for (long i = 0; i < substeps; i++) {
    const double h = dt / (double)substeps, start = time + (double)i * h;
    MS_TRY(ms_stage_cells(stepper, start, h));
    MS_TRY(ms_stage_diffusion(stepper, 1, start, h));
    ms_stage_maps(stepper, start + h, 0);
  }
  MS_TRY(ms_stage_wake_cells(stepper));
  return ms_stage_mechanics(stepper, 1, time, dt);
}

const ms_splitting ms_splitting_godunov = {
    .scheme = {"godunov", "Cells, diffusion and mechanics in turn; first order",
               "Sundnes et al. 2014, section 3.1"},
    .order = 1,
    .advance = advance,
    .estimate = &ms_estimate_from_stretch};
