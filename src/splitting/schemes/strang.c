#include "splitting/stages.h"

/* Each diffusion step lies between two half steps of the cells. Neighbouring halves are joined. */
static ms_status advance(ms_stepper *stepper, double time, double dt)
{
  const long substeps = ms_problem_substeps(stepper->problem, dt);
  for (long i = 0; i < substeps; i++) {
    const double h = dt / (double)substeps, middle = time + ((double)i + 0.5) * h;
    if (i == 0)
      MS_TRY(ms_stage_cells(stepper, time, h / 2));
    MS_TRY(ms_stage_diffusion(stepper, 2, middle - h / 2, h));
    ms_stage_maps(stepper, middle, h / 2);
    MS_TRY(ms_stage_cells(stepper, middle, i + 1 < substeps ? h : h / 2));
  }
  MS_TRY(ms_stage_wake_cells(stepper));
  ms_stage_maps(stepper, time + dt, 0);
  return ms_stage_mechanics(stepper, 2, time, dt);
}

const ms_splitting ms_splitting_strang = {
    .scheme = {"strang",
               "Diffusion between half steps of the cells; second order with the update exp2",
               "Sundnes, Lines and Tveito 2005, Math Biosci 194:233"},
    .order = 2,
    .advance = advance,
    .estimate = &ms_estimate_from_stretch};
