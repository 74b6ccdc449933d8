#include "run/checks/balances.h"

#include "base/vector.h"

static const double doubtful_blood = 0.01;     /* of the loop's, or of a shut ventricle's */
static const double doubtful_force = 0.02;     /* of the loads */
static const double doubtful_tolerance = 0.05; /* of the largest stress */
/* The nodes' mean displacement, in diameters. A heart should stay where it is; another body may be
 * meant to travel a little. */
static const double heart_drift = 0.15, body_drift = 1;
static const double one_newton = 1000; /* kPa mm^2 */

ms_status ms_balances_create(ms_simulation *simulation, ms_balances *balances)
{
  const ms_mech *mech = simulation->problem.mech;
  typedef __typeof__(balances->worst) worst;
  static const ms_member members[] = {
      MS_MEMBER(worst, first_blood),    MS_MEMBER(worst, largest_load),
      MS_MEMBER(worst, largest_stress), MS_MEMBER(worst, residual),
      MS_FINDING_MEMBERS(worst, blood), MS_FINDING_MEMBERS(worst, removed_force),
      MS_FINDING_MEMBERS(worst, drift), MS_MEMBER(worst, force),
      MS_MEMBER(worst, moment),         {0}};
  MS_TRY(ms_state_remember_structs(&simulation->state.table, "checks.balances", members,
                                   sizeof(worst), 1, &balances->worst));
  if (!mech)
    return MS_OK;
  const ms_mech_model *model = &mech->equations.model;
  MS_NEW(simulation->pool, balances->areas, model->boundary_count + model->cavity_count);
  MS_NEW(simulation->pool, balances->owned, model->mesh->node_count);
  ms_vector_fill((size_t)model->mesh->node_count, 1, balances->owned);
  ms_halo_zero_copies(model->mesh->halo, 1, balances->owned);
  balances->diameter = ms_mesh_measure_entire(model->mesh).diameter;
  balances->can_drift = true;
  for (int b = 0; b < model->boundary_count; b++) {
    balances->areas[b] = ms_surface_measure(&model->boundaries[b].surface, model->mesh->nodes).area;
    balances->can_drift &= model->boundaries[b].support != MS_SUPPORT_FIXED &&
                           ms_vec3_norm(model->boundaries[b].displacement) == 0;
  }
  for (int c = 0; c < model->cavity_count; c++)
    balances->areas[model->boundary_count + c] =
        ms_surface_measure(&model->cavities[c].wall, model->mesh->nodes).area;
  return MS_OK;
}

/* The cavities' pressures, which the multipliers of the free rigid motions follow. */
static const double *pressures_of(const ms_simulation *simulation)
{
  return ms_mech_pressures(simulation->problem.mech, simulation->state.deformation.unknowns);
}

/* A loose Newton solve leaves a cavity with another volume than the circulation gave it. */
static void inspect_blood(const ms_simulation *simulation, double time, ms_balances *balances)
{
  const ms_problem *problem = &simulation->problem;
  const ms_state *state = &simulation->state;
  if (problem->circulation.model->blood) {
    const double blood = problem->circulation.model->blood(
        &problem->circulation, &state->circulation, state->deformation.volumes);
    if (balances->worst.first_blood == 0)
      balances->worst.first_blood = blood;
    const double gain = blood - balances->worst.first_blood;
    ms_finding_note(&balances->worst.blood, (ms_finding){.size = fabs(gain / blood), time, gain});
    return;
  }
  for (int c = 0; state->circulation.volumes && c < problem->circulation.count; c++) {
    const double given = state->circulation.volumes[c];
    const double gain = state->deformation.volumes[c] - given;
    ms_finding_note(&balances->worst.blood, (ms_finding){.size = fabs(gain / given), time, gain});
  }
}

/* The sum of the sizes of all the forces on the body, whatever their directions. */
static double sum_loads(const ms_simulation *simulation, const ms_balances *balances, double time)
{
  const ms_mech *mech = simulation->problem.mech;
  const ms_mech_model *model = &mech->equations.model;
  double load = 0, body_force = 0;
  for (int b = 0; b < model->boundary_count; b++) {
    const ms_boundary *boundary = &model->boundaries[b];
    load += balances->areas[b] * fabs(ms_boundary_factor(boundary, time)) *
            (fabs(boundary->pressure) + ms_vec3_norm(boundary->traction));
  }
  for (int c = 0; c < model->cavity_count; c++)
    load += balances->areas[model->boundary_count + c] * fabs(pressures_of(simulation)[c]);
  for (int n = 0; mech->equations.body_forces && n < model->mesh->node_count; n++)
    body_force += ms_vec3_norm(mech->equations.body_forces[n]);
  return load + ms_ranks_sum(simulation->problem.ranks, body_force);
}

static double largest_stress(const ms_simulation *simulation, double time)
{
  const ms_problem *problem = &simulation->problem;
  double largest = fabs(ms_prescribed_tension(problem, time));
  if (problem->tension && !ms_tension_is_strain(problem->tension))
    largest = ms_tension_largest(problem->tension, &simulation->state.tension);
  if (!problem->mech)
    return largest;
  const ms_mech_model *model = &problem->mech->equations.model;
  for (int b = 0; b < model->boundary_count; b++) {
    const ms_boundary *boundary = &model->boundaries[b];
    const double stress = fmax(fabs(boundary->pressure), ms_vec3_norm(boundary->traction));
    largest = fmax(largest, fabs(ms_boundary_factor(boundary, time)) * stress);
  }
  for (int c = 0; c < model->cavity_count; c++)
    largest = fmax(largest, fabs(pressures_of(simulation)[c]));
  return largest;
}

/* A force against each free rigid motion holds the body in place. It is 0 if the loads balance. */
static void inspect_removed_force(const ms_simulation *simulation, double time,
                                  ms_balances *balances)
{
  const ms_mech *mech = simulation->problem.mech;
  const ms_supports *supports = &mech->equations.supports;
  const ms_mesh *mesh = mech->equations.model.mesh;
  const double *multipliers = pressures_of(simulation) + mech->equations.model.cavity_count;
  const double load = sum_loads(simulation, balances, time);
  struct {
    ms_vec3 force, moment;
    double size;
  } sum = {0};
  balances->worst.largest_load = fmax(balances->worst.largest_load, load);
  for (int n = 0; load > 0 && n < mesh->node_count; n++) {
    ms_vec3 force = {0};
    for (int m = 0; m < supports->motion_count; m++)
      force = ms_vec3_add(force, balances->owned[n] * multipliers[m], supports->motions[m][n]);
    sum.force = ms_vec3_add(sum.force, 1, force);
    sum.moment = ms_vec3_add(sum.moment, 1, ms_vec3_cross(mesh->nodes[n], force));
    sum.size += ms_vec3_norm(force);
  }
  ms_ranks_sum_each(simulation->problem.ranks, sizeof sum / sizeof(double), (double *)&sum);
  if (sum.size <= balances->worst.removed_force.size)
    return;
  balances->worst.removed_force = (ms_finding){.size = sum.size, .time = time};
  balances->worst.force = sum.force;
  balances->worst.moment = sum.moment;
}

/* The net force of the cavities' pressures on the tissue, which their missing lids would cancel. */
static double open_force(const ms_simulation *simulation)
{
  const ms_mech *mech = simulation->problem.mech;
  const ms_mech_model *model = &mech->equations.model;
  ms_vec3 force = {0};
  for (int c = 0; c < model->cavity_count; c++) {
    const ms_surface_measures wall =
        ms_surface_measure(&model->cavities[c].wall, mech->equations.positions);
    force = ms_vec3_add(force, pressures_of(simulation)[c] * wall.area, wall.normal);
  }
  return ms_vec3_norm(force);
}

static void inspect_drift(const ms_simulation *simulation, double time, ms_balances *balances)
{
  const ms_mesh *mesh = simulation->problem.mech->equations.model.mesh;
  const ms_vec3 *displacements = (const ms_vec3 *)simulation->state.deformation.unknowns;
  const double allowed = simulation->problem.circulation.count > 0 ? heart_drift : body_drift;
  ms_vec3 sum = {0};
  for (int n = 0; n < mesh->node_count; n++)
    sum = ms_vec3_add(sum, balances->owned[n], displacements[n]);
  ms_ranks_sum_each(simulation->problem.ranks, 3, sum.at);
  const double drift = ms_vec3_norm(sum) / ms_mesh_total_nodes(mesh);
  if (drift > balances->worst.drift.size && drift > allowed * balances->diameter)
    balances->worst.drift = (ms_finding){.size = drift, time, open_force(simulation)};
}

void ms_balances_inspect(const ms_simulation *simulation, ms_step_span step, ms_balances *balances)
{
  const ms_mech *mech = simulation->problem.mech;
  inspect_blood(simulation, step.to, balances);
  if (mech)
    balances->worst.residual = fmax(balances->worst.residual, mech->last_residual);
  if (doubtful_tolerance * balances->worst.largest_stress <
      fmax(simulation->problem.newton.absolute, balances->worst.residual))
    balances->worst.largest_stress =
        fmax(balances->worst.largest_stress, largest_stress(simulation, step.to));
  if (mech && mech->equations.supports.motion_count > 0)
    inspect_removed_force(simulation, step.to, balances);
  if (mech && balances->can_drift)
    inspect_drift(simulation, step.to, balances);
}

/* A tissue at rest has stresses far below any tolerance, and is not meant to move. */
static void review_tolerance(const ms_simulation *simulation, const ms_balances *balances)
{
  const double stress = balances->worst.largest_stress;
  const double tolerance = simulation->problem.newton.absolute;
  const double resting_stress = 0.01; /* kPa */
  if (stress > resting_stress && tolerance > doubtful_tolerance * stress)
    ms_notify(simulation->observer,
              "The forces need not balance: mechanics.absolute_tolerance is %.3g kPa, and no load "
              "or tension was over %.3g kPa. Lower that tolerance.",
              tolerance, stress);
  else if (stress > resting_stress && balances->worst.residual > doubtful_tolerance * stress)
    ms_notify(simulation->observer,
              "The forces did not balance: Newton's method stopped at a residual of %.3g kPa, and "
              "no load or tension was over %.3g kPa. Lower mechanics.tolerance.",
              balances->worst.residual, stress);
}

static void review_removed_force(const ms_simulation *simulation, const ms_balances *balances)
{
  const ms_finding *removed = &balances->worst.removed_force;
  if (removed->size <= doubtful_force * balances->worst.largest_load)
    return;
  const double force = ms_vec3_norm(balances->worst.force);
  const bool is_couple = force < removed->size / 10;
  ms_notify(simulation->observer,
            "The loads do not balance, and no boundary holds the body against them. So a net %s of "
            "%.3g %s was removed at t = %.6g ms, by an opposite one that is spread through the "
            "body. Hold it with a [boundary.NAME] that is fixed or has a spring.",
            is_couple ? "moment" : "force",
            (is_couple ? ms_vec3_norm(balances->worst.moment) : force) / one_newton,
            is_couple ? "N mm" : "N", removed->time);
}

static void review_drift(const ms_simulation *simulation, const ms_balances *balances)
{
  const ms_finding *drift = &balances->worst.drift;
  if (drift->size > 0 && simulation->problem.circulation.count > 0)
    ms_notify(simulation->observer,
              "The whole heart drifted %.3g mm by t = %.6g ms. Its cavities are open at the base, "
              "so their pressure pushes it towards the apex with %.3g N, and too little holds it. "
              "Make boundary.base.type sliding or fixed, or stiffen the springs.",
              drift->size, drift->time, drift->value / one_newton);
  else if (drift->size > 0)
    ms_notify(simulation->observer,
              "The whole body drifted %.3g mm by t = %.6g ms, which is more than its size. If that "
              "is not meant, hold it with a fixed [boundary.NAME] or stiffer springs.",
              drift->size, drift->time);
}

void ms_balances_review(const ms_simulation *simulation, const ms_balances *balances)
{
  const ms_finding *blood = &balances->worst.blood;
  if (blood->size > doubtful_blood)
    ms_notify(simulation->observer,
              "At t = %.6g ms, %.3g mL of blood had %s, because Newton's method stops too soon. "
              "Lower mechanics.tolerance and mechanics.absolute_tolerance.",
              blood->time, fabs(blood->value), blood->value > 0 ? "appeared" : "vanished");
  review_tolerance(simulation, balances);
  review_removed_force(simulation, balances);
  review_drift(simulation, balances);
}
