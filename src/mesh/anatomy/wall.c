#include "mesh/anatomy/wall.h"

#include "base/vector.h"

/* Bands of nodes: their heights from the apex (0) to the top, and their widths. */
enum { TIP, APICAL, BASAL, BANDS };
static const double heights[BANDS] = {0, 0.25, 0.85}, widths[BANDS] = {0.02, 0.1, 0.1};

struct ms_wall {
  const ms_mesh *image; /* the mesh in the shape in which the bands are drawn */
  const ms_anatomy *anatomy;
  ms_vec3 *positions;     /* work space: the deformed nodes */
  double *weights[BANDS]; /* of each node in each band; they sum to 1 over all ranks */
  double *first;          /* of the state: the thickness, the length and the twist at t = 0 */
};

ms_status ms_wall_create(ms_pool *pool, const ms_mesh *mesh, const ms_anatomy *anatomy,
                         ms_wall **result)
{
  ms_ranks *ranks = ms_mesh_ranks(mesh);
  MS_NEW(pool, *result, 1);
  ms_wall *wall = *result;
  *wall = (ms_wall){.image = mesh, .anatomy = anatomy};
  MS_NEW(pool, wall->positions, mesh->node_count);
  const ms_heights reach = ms_anatomy_heights(anatomy, ranks, mesh->nodes, mesh->node_count, NULL);
  for (int b = 0; b < BANDS; b++) {
    double *weights, total = 0;
    MS_NEW(pool, weights, mesh->node_count);
    for (int n = 0; n < mesh->node_count; n++) {
      const double height = (ms_vec3_dot(mesh->nodes[n], anatomy->up) - reach.low) / reach.span;
      weights[n] = exp(-pow((height - heights[b]) / widths[b], 2));
    }
    ms_halo_zero_copies(mesh->halo, 1, weights);
    for (int n = 0; n < mesh->node_count; n++)
      total += weights[n];
    ms_vector_combine((size_t)mesh->node_count, 0, weights, 1 / ms_ranks_sum(ranks, total),
                      weights);
    wall->weights[b] = weights;
  }
  return MS_OK;
}

ms_status ms_wall_declare(ms_wall *wall, ms_state_table *table)
{
  return ms_state_declare(table, "wall.first", "", MS_WALL_FIGURES, &wall->first);
}

static ms_vec3 centre_of(const ms_wall *wall, int band, const ms_vec3 *positions)
{
  ms_vec3 centre = {0};
  for (int n = 0; n < wall->image->node_count; n++)
    centre = ms_vec3_add(centre, wall->weights[band][n], positions[n]);
  ms_ranks_sum_each(ms_mesh_ranks(wall->image), 3, centre.at);
  return centre;
}

/* A band's best-fitting rotation in degrees, anticlockwise as seen from the apex. */
static double rotation_of(const ms_wall *wall, int band)
{
  const ms_vec3 up = wall->anatomy->up, before = centre_of(wall, band, wall->image->nodes),
                now = centre_of(wall, band, wall->positions);
  double sums[2] = {0};
  for (int n = 0; n < wall->image->node_count; n++) {
    const ms_vec3 a = ms_vec3_reject(ms_vec3_subtract(wall->image->nodes[n], before), up),
                  b = ms_vec3_subtract(wall->positions[n], now);
    sums[0] -= wall->weights[band][n] * ms_vec3_dot(ms_vec3_cross(a, b), up);
    sums[1] += wall->weights[band][n] * ms_vec3_dot(a, b);
  }
  ms_ranks_sum_each(ms_mesh_ranks(wall->image), 2, sums);
  return atan2(sums[0], sums[1]) * 180 / M_PI;
}

/* The wall's mean thickness: its volume over the mean area of its two sides. */
static double thickness_of(const ms_wall *wall)
{
  const ms_anatomy *anatomy = wall->anatomy;
  const ms_surface *const sides[] = {&anatomy->lv, &anatomy->rv, &anatomy->epi};
  ms_mesh moved = *wall->image;
  double volume = 0, area = 0;
  moved.nodes = wall->positions;
  for (int e = 0; e < moved.element_count; e++)
    volume += ms_mesh_element_volume(&moved, e);
  for (int s = 0; s < MS_COUNT(sides); s++)
    area += sides[s]->exists ? ms_surface_measure(sides[s], wall->positions).area / 2 : 0;
  return ms_ranks_sum(ms_mesh_ranks(wall->image), volume) / area;
}

void ms_wall_measure(const ms_wall *wall, const ms_vec3 *nodes, const ms_vec3 *displacements,
                     bool is_first, double *figures)
{
  for (int n = 0; n < wall->image->node_count; n++)
    wall->positions[n] = ms_vec3_add(nodes[n], 1, displacements[n]);
  const ms_vec3 base = ms_surface_measure(&wall->anatomy->base, wall->positions).centroid;
  figures[MS_WALL_THICKENING] = thickness_of(wall);
  figures[MS_WALL_SHORTENING] = ms_vec3_distance(base, centre_of(wall, TIP, wall->positions));
  figures[MS_WALL_TWIST] = rotation_of(wall, APICAL);
  figures[MS_WALL_TWIST] -= rotation_of(wall, BASAL);
  if (is_first)
    ms_vector_copy(MS_WALL_FIGURES, figures, wall->first);
  figures[MS_WALL_THICKENING] = figures[MS_WALL_THICKENING] / wall->first[MS_WALL_THICKENING] - 1;
  figures[MS_WALL_SHORTENING] = 1 - figures[MS_WALL_SHORTENING] / wall->first[MS_WALL_SHORTENING];
  figures[MS_WALL_TWIST] -= wall->first[MS_WALL_TWIST];
}
