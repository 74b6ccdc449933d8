#include "splitting/stages.h"

/* The mechanics comes between the last step of the cells and that of the potentials. */
static ms_status advance(ms_stepper *stepper, double time, double dt)
{
  const long substeps = ms_problem_substeps(stepper->problem, dt);
  for (long i = 0; i < substeps; i++) {
    const double h = dt / (double)substeps, start = time + (double)i * h;
    MS_TRY(ms_stage_cells(stepper, start, h));
    if (i + 1 == substeps) {
      MS_TRY(ms_stage_wake_cells(stepper));
      MS_TRY(ms_stage_mechanics(stepper, 1, time, dt));
    }
    MS_TRY(ms_stage_diffusion(stepper, 1, start, h));
    ms_stage_maps(stepper, start + h, 0);
  }
  return substeps ? MS_OK : ms_stage_mechanics(stepper, 1, time, dt);
}

const ms_splitting ms_splitting_collifranzone = {
    .scheme = {"collifranzone",
               "Cells, mechanics, and then diffusion in the new shape; first order",
               "Colli Franzone et al. 2018, section 3.1.2"},
    .order = 1,
    .advance = advance,
    .estimate = &ms_estimate_from_stretch};
