/* Whether the mesh and the step can carry the wave. */
#include "base/text.h"
#include "cell/trial.h"
#include "setup/conduction.h"

/* Rounds down to two digits, so that the value that a notice advises is small enough. */
static double round_down(double value)
{
  const double unit = pow(10, floor(log10(value)) - 1);
  return unit * floor(value / unit);
}

/* The square root of the time that diffusion needs to cross an element: in its slowest direction
 * for a box, and for a simplex as the mean over its edges, since some of those are diagonals. */
static double crossing(const ms_mesh *mesh, int element, const ms_mat3 *frame, ms_vec3 diffusivity)
{
  const double slowest = fmin(diffusivity.at[0], fmin(diffusivity.at[1], diffusivity.at[2]));
  int ends[MS_MAX_EDGES][2];
  const int count = ms_element_edges(mesh->element, ends), *nodes = ms_mesh_element(mesh, element);
  double longest = 0, mean = 0;
  for (int e = 0; e < count; e++) {
    const ms_vec3 edge = ms_mat3_apply(
        frame, ms_vec3_subtract(mesh->nodes[nodes[ends[e][0]]], mesh->nodes[nodes[ends[e][1]]]));
    double time = 0;
    for (int k = 0; k < 3; k++)
      time += edge.at[k] * edge.at[k] / diffusivity.at[k];
    longest = fmax(longest, sqrt(time));
    mean += ms_vec3_norm(edge) / sqrt(slowest) / count;
  }
  return mesh->element->is_simplex ? fmin(mean, longest) : longest;
}

static bool has_front(const ms_problem *problem, const ms_conduction_settings *conduction)
{
  const ms_cells_settings *cells = &problem->cells->settings;
  bool found = conduction->electrode_count > 0 || problem->initial_field_count > 0;
  for (int s = 0; s < cells->stimulus_count; s++)
    found |= cells->stimuli[s].cells && cells->stimuli[s].total < cells->total;
  return found;
}

/* Charge spreads once in a step, so a step that outlasts the upstroke holds the wave back. */
static void check_step(const ms_simulation *simulation, double upstroke)
{
  const ms_problem *problem = &simulation->problem;
  const double step = ms_problem_longest_ep_step(problem);
  const bool adapts = ms_problem_is_unsplit(problem) && problem->clock.tolerance > 0;
  if (!adapts && step > 1.5 * upstroke)
    ms_notify(simulation->observer,
              "Steps of %g ms are longer than the cells' upstroke of %.2g ms, so the wave's speed "
              "depends on them, and may be wrong by a third or more. time.ep_dt = %g ms would do.",
              step, upstroke, round_down(upstroke / 8));
}

/* A front is about as thick as diffusion reaches in three times the upstroke's duration. */
void ms_setup_check_resolution(const ms_simulation *simulation,
                               const ms_conduction_settings *conduction)
{
  const ms_mesh *mesh = ms_hierarchy_finest(conduction->hierarchy);
  ms_ranks *ranks = simulation->problem.ranks;
  const int stride = 1 + mesh->element_count / 5000 * 2;
  double upstroke = NAN, sum = 0, samples = 0;
  if (has_front(&simulation->problem, conduction)) /* if the trial fails, the run will say where */
    ms_error_free(ms_trial_upstroke(simulation->problem.cells->settings.model, &upstroke));
  check_step(simulation, upstroke);
  for (int e = 0; upstroke > 0 && e < mesh->element_count; e += stride) {
    const ms_mat3 frame =
        ms_fibres_frame(conduction->fibres, mesh, e, ms_element_centre(mesh->element));
    const ms_diffusivities *own = &conduction->diffusivities[ms_zone_of(&conduction->zones, e)];
    const double time = crossing(mesh, e, &frame, own->of[MS_MONODOMAIN]);
    if (isfinite(time) && time > 0) { /* a scar carries no wave */
      sum += time;
      samples++;
    }
  }
  const double excess =
      ms_ranks_sum(ranks, sum) / ms_ranks_sum(ranks, samples) / sqrt(3 * upstroke);
  char spacing[60] = "";
  if (!(excess > 1))
    return;
  if (!ms_case_text(simulation->settings, "mesh.file") && !simulation->geometry->overlay)
    ms_text_append(
        spacing, sizeof spacing, " or mesh.spacing = %g mm",
        round_down(0.95 * ms_case_number(simulation->settings, "mesh.spacing") / excess));
  ms_notify(simulation->observer,
            "The wave front is under-resolved: the mesh is %.2g times too coarse, so the wave's "
            "speed depends on it and the wave may block. %s = %d%s would do.%s",
            excess, ms_case_refinement_key(simulation->settings),
            conduction->hierarchy->level_count - 1 + (int)ceil(log2(excess)), spacing,
            ms_case_given(simulation->settings, "tissue.velocities")
                ? " The tuning makes up for that only along a grid's axes; the run measures the "
                  "speed that it reaches."
                : "");
}

void ms_setup_check_explicit_diffusion(const ms_simulation *simulation)
{
  const ms_conduction *conduction = simulation->problem.conduction;
  const double step = conduction->settings.longest_step;
  const double limit = ms_monodomain_step_limit(conduction);
  if (step > limit)
    ms_notify(simulation->observer,
              "Steps of %g ms are past the stability limit of explicit diffusion on this mesh, "
              "about %.3g ms. time.ep_dt = %g ms would do.",
              step, limit, round_down(0.9 * limit));
}
