#include "mesh/anatomy/anatomy.h"

#include "mesh/cavity.h"

/* A base's mean unit normal is longer than 0.3 if it faces one way, and than 0.9 if it is flat. */
static const double least_facing = 0.3, flat_facing = 0.9;
/* Within this share of a surface's extent, two points are equally far; rounding must not choose. */
static const double tie = 1e-7;

const char *ms_role_name(ms_role role)
{
  return (const char *[]){"lv", "rv", "epi", "base"}[role];
}

ms_surface *ms_role_surface(ms_anatomy *anatomy, ms_role role)
{
  return (ms_surface *[]){&anatomy->lv, &anatomy->rv, &anatomy->epi, &anatomy->base}[role];
}

/* The centre of the cavity's rims that lie on the base, and the number of those. */
static ms_status find_rings(const ms_mesh *mesh, const ms_surface *wall, const ms_surface *base,
                            ms_vec3 *centre, int *count)
{
  MS_SCRATCH(scratch);
  ms_cavity cavity;
  bool *on_base;
  double length = 0;
  MS_NEW(&scratch, on_base, mesh->node_count);
  MS_TRY(ms_cavity_create(&scratch, wall, mesh->node_count, &cavity));
  for (int i = 0; i < base->node_count; i++)
    on_base[base->nodes[i]] = true;
  *centre = (ms_vec3){{0}};
  *count = 0;
  for (int rim = 0; rim < cavity.rim_count; rim++) {
    const double before = length;
    for (int e = cavity.rim_start[rim]; e < cavity.rim_start[rim + 1]; e++) {
      const int *ends = cavity.rim_edges[e];
      if (!on_base[ends[0]] || !on_base[ends[1]])
        continue;
      const ms_vec3 a = mesh->nodes[ends[0]], b = mesh->nodes[ends[1]];
      length += ms_vec3_distance(a, b);
      *centre = ms_vec3_add(*centre, ms_vec3_distance(a, b) / 2, ms_vec3_add(a, 1, b));
    }
    *count += length > before && ms_cavity_is_opening(&cavity, rim, mesh->nodes);
  }
  *centre = ms_vec3_scale(1 / length, *centre);
  return MS_OK;
}

/* The wall's farthest point from the rings, as a steeply weighted mean of its faces. */
static ms_vec3 find_tip(const ms_mesh *mesh, const ms_surface *wall, ms_vec3 rings)
{
  static const double steepness = 40;
  const double scale = ms_vec3_distance(ms_surface_measure(wall, mesh->nodes).centroid, rings);
  ms_vec3 sum = {0};
  double total = 0;
  for (int f = 0; f < wall->face_count; f++) {
    const ms_surface_measures face = ms_surface_measure_face(wall, f, mesh->nodes);
    const double weight =
        face.area * pow(ms_vec3_distance(face.centroid, rings) / scale, steepness);
    sum = ms_vec3_add(sum, weight, face.centroid);
    total += weight;
  }
  return ms_vec3_scale(1 / total, sum);
}

static ms_status find_long_axis(const ms_mesh *mesh, ms_vec3 normal, ms_anatomy *anatomy)
{
  const ms_surface *wall = anatomy->lv.face_count ? &anatomy->lv : &anatomy->rv;
  const double facing = ms_vec3_norm(normal);
  ms_vec3 centre = {0};
  int rings = 0;
  if (wall->face_count && facing < flat_facing)
    MS_TRY(find_rings(mesh, wall, &anatomy->base, &centre, &rings));
  anatomy->has_rings = rings > (facing > least_facing ? 1 : 0);
  if (anatomy->has_rings)
    normal = ms_vec3_subtract(centre, find_tip(mesh, wall, centre));
  else if (!(facing > least_facing))
    return ms_fail(MS_ERROR_INPUT, "this surface neither faces one way nor borders the cavity, so "
                                   "it cannot be the base; are two tags swapped?");
  anatomy->up = ms_vec3_unit(normal);
  return MS_OK;
}

ms_status ms_anatomy_orient(const ms_mesh *mesh, ms_anatomy *anatomy)
{
  const ms_surface_measures base = ms_surface_measure(&anatomy->base, mesh->nodes);
  MS_TRY(find_long_axis(mesh, base.normal, anatomy));
  ms_vec3 from = base.centroid, to = mesh->nodes[anatomy->base.nodes[0]];
  if (anatomy->lv.face_count && anatomy->rv.face_count) {
    from = ms_surface_measure(&anatomy->lv, mesh->nodes).centroid;
    to = ms_surface_measure(&anatomy->rv, mesh->nodes).centroid;
  }
  anatomy->rightward = ms_vec3_orthonormal(ms_vec3_subtract(to, from), anatomy->up);
  return MS_OK;
}

ms_heights ms_anatomy_heights(const ms_anatomy *anatomy, ms_ranks *ranks, const ms_vec3 *positions,
                              int count, const int *nodes)
{
  double low = INFINITY, high = -INFINITY;
  for (int i = 0; i < count; i++) {
    const double height = ms_vec3_dot(positions[nodes ? nodes[i] : i], anatomy->up);
    low = fmin(low, height);
    high = fmax(high, height);
  }
  low = ms_ranks_least(ranks, low);
  return (ms_heights){low, ms_ranks_greatest(ranks, high) - low};
}

void ms_anatomy_mark_apex(const ms_anatomy *anatomy, const ms_mesh *mesh, bool *marks)
{
  const ms_heights heights = ms_anatomy_heights(anatomy, anatomy->epi.ranks, mesh->nodes,
                                                anatomy->epi.node_count, anatomy->epi.nodes);
  for (int i = 0; i < anatomy->epi.node_count; i++) {
    const int node = anatomy->epi.nodes[i];
    marks[node] = ms_vec3_dot(mesh->nodes[node], anatomy->up) <= heights.low + tie * heights.span;
  }
}

/* Where one side of one face crosses a level along `up`, if it does. */
static bool cross_level(const ms_surface *surface, const ms_vec3 *positions, int side, ms_vec3 up,
                        double level, ms_vec3 *crossing)
{
  const int size = surface->face->corner_count, *face = ms_surface_face(surface, side / size);
  const ms_vec3 a = positions[face[side % size]], b = positions[face[(side + 1) % size]];
  const double above_a = ms_vec3_dot(a, up) - level, above_b = ms_vec3_dot(b, up) - level;
  if ((above_a < 0) == (above_b < 0))
    return false;
  *crossing = ms_vec3_add(a, above_a / (above_a - above_b), ms_vec3_subtract(b, a));
  return true;
}

ms_vec3 ms_anatomy_site(const ms_anatomy *anatomy, const ms_surface *surface,
                        const ms_vec3 *positions, double height, double angle)
{
  const ms_vec3 direction = ms_vec3_add(ms_vec3_scale(cos(angle), anatomy->rightward), sin(angle),
                                        ms_vec3_cross(anatomy->up, anatomy->rightward));
  const int sides = surface->face_count * surface->face->corner_count;
  double farthest = -INFINITY, count = 0;
  const ms_heights heights =
      ms_anatomy_heights(anatomy, surface->ranks, positions, surface->node_count, surface->nodes);
  const double level = heights.low + fmin(fmax(height, 10 * tie), 1 - 10 * tie) * heights.span;
  ms_vec3 sum = {0}, crossing;
  for (int s = 0; s < sides; s++)
    if (cross_level(surface, positions, s, anatomy->up, level, &crossing))
      farthest = fmax(farthest, ms_vec3_dot(crossing, direction));
  farthest = ms_ranks_greatest(surface->ranks, farthest);
  for (int s = 0; s < sides; s++) {
    if (cross_level(surface, positions, s, anatomy->up, level, &crossing) &&
        ms_vec3_dot(crossing, direction) > farthest - tie * heights.span) {
      sum = ms_vec3_add(sum, 1, crossing);
      count++;
    }
  }
  ms_ranks_sum_each(surface->ranks, 3, sum.at);
  count = ms_ranks_sum(surface->ranks, count);
  /* No side crosses the level if the surface is flat, and at right angles to the axis. */
  return count > 0 ? ms_vec3_scale(1 / count, sum)
                   : ms_surface_measure(surface, positions).centroid;
}
