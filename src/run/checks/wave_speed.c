/* The speed that the wave reached on the run's own mesh. A cable's tuning holds along the axes of a
 * grid; across them, and on uneven elements, the speed is another.
 *
 * Where the speeds along the frame's axes are c[k], the activation time T obeys the eikonal
 * equation sum (c[k] dT/dx[k])^2 = 1. So the root of that sum is the tuned speed over the one
 * reached. */
#include "run/checks/wave_speed.h"

#include "base/text.h"
#include "setup/tune/tune.h"
#include "setup/zones/overrides.h"

static const double tolerated = 0.05;
/* A front that seems this much faster has come from a stimulus or a collision. */
static const double widest_ratio = 4;
static const double least_share = 0.1; /* of the tissue, for a direction to be reported */
enum { BINS = 1001, FEWEST_ELEMENTS = 10 };

/* The logarithms of the speed reached over the speed tuned, by the axis along which the front
 * mostly moves. Ranks can add histograms, and so agree on a median. */
typedef struct {
  double counts[3][BINS];
} histogram;

static void add_element(const ms_simulation *simulation, int element, ms_vec3 speeds, histogram *h)
{
  const ms_mesh *mesh = ms_hierarchy_finest(simulation->problem.hierarchy);
  const ms_vec3 centre = ms_element_centre(mesh->element);
  const int *nodes = ms_mesh_element(mesh, element);
  ms_vec3 x[MS_MAX_NODES], slope = {0};
  ms_shape shape;
  ms_mesh_element_nodes(mesh, element, x);
  ms_element_map(mesh->element, x, centre, &shape);
  for (int a = 0; a < mesh->element->node_count; a++)
    slope = ms_vec3_add(slope, simulation->state.maps.activation[nodes[a]], shape.gradient[a]);
  const ms_mat3 frame = ms_fibres_frame(&simulation->geometry->fine_fibres, mesh, element, centre);
  slope = ms_mat3_apply(&frame, slope);
  int axis = 0;
  for (int k = 0; k < 3; k++) {
    slope.at[k] = fabs(speeds.at[k] * slope.at[k]);
    if (slope.at[k] > slope.at[axis])
      axis = k;
  }
  const double place = -log(ms_vec3_norm(slope)) / log(widest_ratio); /* NaN if it never fired */
  if (place < 1)
    h->counts[axis][lround((fmax(place, -1) + 1) / 2 * (BINS - 1))]++;
}

static double total_of(const double *counts)
{
  double total = 0;
  for (int bin = 0; bin < BINS; bin++)
    total += counts[bin];
  return total;
}

static double median_ratio(const double *counts)
{
  int bin = 0;
  for (double left = total_of(counts) / 2; left > counts[bin]; bin++)
    left -= counts[bin];
  return pow(widest_ratio, 2.0 * bin / (BINS - 1) - 1);
}

static void note_zone(const ms_simulation *simulation, int zone, const histogram *h,
                      const ms_observer *observer)
{
  const double total = total_of(h->counts[0]) + total_of(h->counts[1]) + total_of(h->counts[2]);
  char speeds[300] = "";
  bool differs = false;
  for (int k = 0; k < 3; k++) {
    if (total_of(h->counts[k]) < fmax(least_share * total, FEWEST_ELEMENTS))
      continue;
    const double tuned = simulation->velocities[zone].at[k], ratio = median_ratio(h->counts[k]);
    differs |= fabs(ratio - 1) > tolerated;
    ms_text_append(speeds, sizeof speeds, "%s%.2f m/s along the %s, for %.3g", *speeds ? "; " : "",
                   ratio * tuned, ms_direction_name(k), tuned);
  }
  if (differs)
    ms_notify(observer,
              "On this mesh%s, the wave's median speed was %s. tissue.velocities is tuned on a "
              "cable, which holds for a flat front along a grid's axes. Refine the mesh, or allow "
              "for the difference in tissue.velocities.",
              ms_zone_place(&simulation->zoning, zone).text, speeds);
}

void ms_wave_speed_review(const ms_simulation *simulation, const ms_observer *observer)
{
  const ms_zoning *zoning = &simulation->zoning;
  if (!simulation->velocities)
    return;
  const ms_mesh *mesh = ms_hierarchy_finest(simulation->problem.hierarchy);
  for (int z = 0; z < zoning->sets.count; z++) {
    const ms_vec3 speeds = simulation->velocities[z];
    histogram h = {0};
    if (!(speeds.at[0] > 0 && speeds.at[1] > 0 && speeds.at[2] > 0))
      continue;
    for (int e = 0; e < mesh->element_count; e++)
      if (ms_zone_of(&zoning->fine_elements, e) == z)
        add_element(simulation, e, speeds, &h);
    for (int k = 0; k < 3; k++)
      ms_ranks_sum_each(simulation->problem.ranks, BINS, h.counts[k]);
    note_zone(simulation, z, &h, observer);
  }
}
