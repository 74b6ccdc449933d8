#include "run/filling.h"

#include "splitting/start.h"

static bool starts_at_image(const ms_simulation *simulation)
{
  const ms_problem *problem = &simulation->problem;
  if (simulation->unloading.solves == 0 || !problem->circulation.model->has_valves)
    return false;
  for (int v = 0; v < problem->circulation.count; v++) {
    const double filled = problem->circulation.ventricles[v].filling_pressure;
    if (!(fabs(filled - simulation->unloading.pressures[v]) < 1e-9))
      return false;
  }
  return true;
}

static double distance_from_image(const ms_simulation *simulation)
{
  const ms_mesh *image = simulation->problem.image, *unloaded = &simulation->unloading.mesh;
  const ms_vec3 *displacements = (const ms_vec3 *)simulation->state.deformation.unknowns;
  double distance = 0;
  for (int n = 0; n < image->node_count; n++)
    distance = fmax(distance, ms_vec3_distance(ms_vec3_add(unloaded->nodes[n], 1, displacements[n]),
                                               image->nodes[n]));
  return ms_ranks_greatest(simulation->problem.ranks, distance);
}

ms_status ms_simulation_fill(ms_simulation *simulation, ms_stepper *stepper)
{
  if (!starts_at_image(simulation))
    return ms_splitting_start(stepper);
  ms_unloading *unloading = &simulation->unloading;
  /* The filling retraces the unloading's solves, so it is as strict as they were. */
  ms_stepper strict = *stepper;
  strict.stricter = &ms_unloading_tolerance;
  MS_TRY(ms_splitting_start(&strict));
  unloading->distance = distance_from_image(simulation);
  if (unloading->distance > 1.5 * unloading->tolerance)
    ms_notify(simulation->observer,
              "Filled from its unloaded shape, the heart is %.2g mm from the image, which is over "
              "circulation.unloading_tolerance. It has more than one equilibrium, or is barely "
              "held; stiffen its springs.",
              unloading->distance);
  return MS_OK;
}
