#include "mesh/cavity.h"

#include <string.h>

#include "mesh/partition/partition.h"

typedef struct {
  int ends[3]; /* the two ends, and then the middle node or -1 */
} edge;

/* The edges that only one face has. */
static ms_status find_open_edges(ms_pool *scratch, const ms_surface *wall, int node_count,
                                 edge **edges, int *count)
{
  const int size = wall->face->corner_count;
  int *edge_of_side, *uses;
  MS_TRY(ms_surface_edges(scratch, wall, node_count, &edge_of_side, &uses));
  MS_NEW(scratch, *edges, wall->face_count * size);
  *count = 0;
  for (int s = 0; s < wall->face_count * size; s++) {
    const int *face = ms_surface_face(wall, s / size), k = s % size;
    if (uses[edge_of_side[s]] == 1)
      (*edges)[(*count)++] =
          (edge){{face[k], face[(k + 1) % size], wall->face->order == 2 ? face[size + k] : -1}};
  }
  return MS_OK;
}

ms_status ms_cavity_create(ms_pool *pool, const ms_surface *wall, int node_count, ms_cavity *cavity)
{
  MS_SCRATCH(scratch);
  edge *edges;
  int count = 0;
  MS_TRY(find_open_edges(&scratch, wall, node_count, &edges, &count));
  *cavity = (ms_cavity){.wall = *wall, .origin = wall->face_count ? wall->faces[0] : 0};
  MS_NEW(pool, cavity->rim_edges, count);
  MS_NEW(pool, cavity->rim_start, count + 1);
  /* The next edge starts where this one ends. If there is none, the rim is complete. */
  for (int e = 0; e < count; e++) {
    int next = e + 1;
    while (next < count && edges[next].ends[0] != edges[e].ends[1])
      next++;
    memcpy(cavity->rim_edges[e], edges[e].ends, sizeof edges[e].ends);
    if (next == count) {
      cavity->rim_start[++cavity->rim_count] = e + 1;
      continue;
    }
    const edge following = edges[next];
    edges[next] = edges[e + 1];
    edges[e + 1] = following;
  }
  return MS_OK;
}

ms_status ms_cavity_take_part(ms_pool *pool, const ms_mesh *part, const ms_surface *wall,
                              ms_cavity *cavity)
{
  MS_SCRATCH(scratch);
  const int places = 3 * cavity->rim_start[cavity->rim_count];
  bool *is_copy;
  MS_NEW(&scratch, is_copy, part->node_count);
  MS_NEW(pool, cavity->anchors, places + 1);
  MS_NEW(pool, cavity->anchor_positions, places + 1);
  MS_NEW(pool, cavity->anchor_gradient, places + 1);
  for (int c = 0; c < part->halo->copy_count; c++)
    is_copy[part->halo->copies[c]] = true;
  for (int i = 0; i <= places; i++) {
    int *node = i < places ? &cavity->rim_edges[i / 3][i % 3] : &cavity->origin;
    const int own = ms_mesh_own_node(part, *node);
    cavity->anchors[i] = own >= 0 && !is_copy[own] ? own : -1;
    *node = *node < 0 ? -1 : i;
  }
  cavity->anchor_count = places + 1;
  cavity->wall = *wall;
  return MS_OK;
}

static void add_to(ms_vec3 *gradient, int node, double factor, ms_vec3 slope)
{
  if (gradient)
    gradient[node] = ms_vec3_add(gradient[node], factor, slope);
}

/* The volume of the cone from `origin` to a face, positive where the face looks at the origin. */
static double cone_volume(const ms_element *face, const ms_vec3 *x, ms_vec3 origin,
                          ms_vec3 *gradient)
{
  double volume = 0;
  memset(gradient, 0, (size_t)face->node_count * sizeof *gradient);
  for (int q = 0; q < face->stiffness_rule.count; q++) {
    ms_face_point point;
    ms_face_point_at(face, x, &face->stiffness_rule.points[q], &point);
    volume -= ms_vec3_dot(ms_vec3_subtract(point.position, origin), point.area) / 3;
    /* Over a closed surface, the change in volume is the normal motion. */
    for (int a = 0; a < face->node_count; a++)
      gradient[a] = ms_vec3_add(gradient[a], -point.shape.value[a], point.area);
  }
  return volume;
}

/* The cone over the lid's triangle on one edge of the rim. Only that side may be curved. */
static double slice_volume(const int *edge_nodes, const ms_vec3 *positions, ms_vec3 centre,
                           ms_vec3 origin, ms_vec3 *gradient, ms_vec3 *by_centre)
{
  const ms_vec3 from = positions[edge_nodes[1]], to = positions[edge_nodes[0]];
  const bool curved = edge_nodes[2] >= 0;
  const ms_vec3 x[6] = {from,
                        to,
                        centre,
                        positions[edge_nodes[curved ? 2 : 0]],
                        ms_vec3_scale(0.5, ms_vec3_add(to, 1, centre)),
                        ms_vec3_scale(0.5, ms_vec3_add(from, 1, centre))};
  ms_vec3 slopes[6] = {0};
  const double volume = cone_volume(curved ? &ms_triangle6 : &ms_triangle, x, origin, slopes);
  const ms_vec3 by_node[3] = {ms_vec3_add(slopes[1], 0.5, slopes[4]),
                              ms_vec3_add(slopes[0], 0.5, slopes[5]), slopes[3]};
  *by_centre =
      ms_vec3_add(ms_vec3_add(*by_centre, 1, slopes[2]), 0.5, ms_vec3_add(slopes[4], 1, slopes[5]));
  for (int i = 0; i < 2 + curved; i++)
    add_to(gradient, edge_nodes[i], 1, by_node[i]);
  return volume;
}

static double lid_volume(const ms_cavity *cavity, int rim, const ms_vec3 *positions, ms_vec3 origin,
                         ms_vec3 *gradient)
{
  const int first = cavity->rim_start[rim], last = cavity->rim_start[rim + 1];
  const double share = 1.0 / (last - first);
  ms_vec3 centre = {0}, by_centre = {0};
  double volume = 0;
  for (int e = first; e < last; e++)
    centre = ms_vec3_add(centre, share, positions[cavity->rim_edges[e][0]]);
  for (int e = first; e < last; e++)
    volume += slice_volume(cavity->rim_edges[e], positions, centre, origin, gradient, &by_centre);
  for (int e = first; e < last; e++)
    add_to(gradient, cavity->rim_edges[e][0], share, by_centre);
  return volume;
}

static const ms_vec3 *gather_anchors(const ms_cavity *cavity, const ms_vec3 *positions)
{
  for (int i = 0; i < cavity->anchor_count; i++) {
    cavity->anchor_positions[i] =
        cavity->anchors[i] < 0 ? (ms_vec3){{0}} : positions[cavity->anchors[i]];
    cavity->anchor_gradient[i] = (ms_vec3){{0}};
  }
  ms_ranks_sum_each(cavity->wall.ranks, 3 * (size_t)cavity->anchor_count,
                    (double *)cavity->anchor_positions);
  return cavity->anchor_positions;
}

/* V = -1/3 of the integral of (x - origin) . n over the wall and the lids, by Gauss's theorem. */
double ms_cavity_volume(const ms_cavity *cavity, const ms_vec3 *positions, ms_vec3 *gradient)
{
  const ms_surface *wall = &cavity->wall;
  const ms_vec3 *rims = cavity->anchors ? gather_anchors(cavity, positions) : positions,
                origin = rims[cavity->origin];
  double volume = 0;
  for (int f = 0; f < wall->face_count; f++) {
    const int *nodes = ms_surface_face(wall, f);
    ms_vec3 x[MS_MAX_FACE_NODES], slopes[MS_MAX_FACE_NODES];
    ms_mesh_gather(positions, wall->face->node_count, nodes, x);
    volume += cone_volume(wall->face, x, origin, slopes);
    for (int a = 0; a < wall->face->node_count; a++)
      add_to(gradient, nodes[a], 1, slopes[a]);
  }
  volume = ms_ranks_sum(wall->ranks, volume);
  for (int rim = 0; rim < cavity->rim_count; rim++)
    volume +=
        lid_volume(cavity, rim, rims, origin, cavity->anchors ? cavity->anchor_gradient : gradient);
  if (!cavity->anchors)
    return volume;
  for (int i = 0; i < cavity->anchor_count; i++)
    if (cavity->anchors[i] >= 0)
      add_to(gradient, cavity->anchors[i], 1, cavity->anchor_gradient[i]);
  return volume;
}

/* The area of the rim's largest projection on a plane. */
static double lid_area(const ms_cavity *cavity, int rim, const ms_vec3 *positions)
{
  const ms_vec3 origin = positions[cavity->rim_edges[cavity->rim_start[rim]][0]];
  ms_vec3 area = {0};
  for (int e = cavity->rim_start[rim]; e < cavity->rim_start[rim + 1]; e++)
    area = ms_vec3_add(area, 0.5,
                       ms_vec3_cross(ms_vec3_subtract(positions[cavity->rim_edges[e][0]], origin),
                                     ms_vec3_subtract(positions[cavity->rim_edges[e][1]], origin)));
  return ms_vec3_norm(area);
}

double ms_cavity_lid_area(const ms_cavity *cavity, const ms_vec3 *positions)
{
  double area = 0;
  for (int rim = 0; rim < cavity->rim_count; rim++)
    area += lid_area(cavity, rim, positions);
  return area;
}

double ms_cavity_roundness(const ms_cavity *cavity, const ms_vec3 *positions)
{
  const ms_surface_measures wall = ms_surface_measure(&cavity->wall, positions);
  const double roundness = ms_cavity_volume(cavity, positions, NULL) / pow(wall.area, 1.5);
  return roundness > 0.005 && ms_vec3_norm(wall.normal) < 0.7 ? roundness : 0;
}

bool ms_cavity_is_hollow(const ms_cavity *cavity, const ms_vec3 *positions)
{
  return ms_cavity_roundness(cavity, positions) > 0;
}

bool ms_cavity_is_opening(const ms_cavity *cavity, int rim, const ms_vec3 *positions)
{
  static const double least_share = 0.05; /* of the widest rim's area */
  double widest = 0;
  for (int r = 0; r < cavity->rim_count; r++)
    widest = fmax(widest, lid_area(cavity, r, positions));
  return lid_area(cavity, rim, positions) > least_share * widest;
}

int ms_cavity_openings(const ms_cavity *cavity, const ms_vec3 *positions)
{
  int count = 0;
  for (int rim = 0; rim < cavity->rim_count; rim++)
    count += ms_cavity_is_opening(cavity, rim, positions);
  return count;
}
