#include "mesh/mesh.h"

#include "mesh/partition/partition.h"

void ms_mesh_element_nodes(const ms_mesh *mesh, int element, ms_vec3 *positions)
{
  ms_mesh_gather(mesh->nodes, mesh->element->node_count, ms_mesh_element(mesh, element), positions);
}

ms_vec3 ms_mesh_position(const ms_mesh *mesh, int element, ms_vec3 local)
{
  ms_vec3 x[MS_MAX_NODES];
  ms_mesh_element_nodes(mesh, element, x);
  return ms_element_interpolate(mesh->element, x, local);
}

ms_vec3 ms_mesh_element_centre(const ms_mesh *mesh, int element)
{
  return ms_mesh_position(mesh, element, ms_element_centre(mesh->element));
}

double ms_mesh_element_volume(const ms_mesh *mesh, int element)
{
  ms_vec3 x[MS_MAX_NODES];
  ms_mesh_element_nodes(mesh, element, x);
  return ms_element_volume(mesh->element, x);
}

static void measure_nodes(const ms_mesh *mesh, ms_mesh_measures *measures)
{
  ms_vec3 mean = {0};
  const ms_box box = ms_box_of(mesh->node_count, mesh->nodes);
  measures->low = box.low;
  measures->high = box.high;
  for (int n = 0; n < mesh->node_count; n++)
    mean = ms_vec3_add(mean, 1.0 / mesh->node_count, mesh->nodes[n]);
  for (int n = 0; n < mesh->node_count; n++)
    measures->diameter = fmax(measures->diameter, 2 * ms_vec3_distance(mean, mesh->nodes[n]));
}

ms_mesh_measures ms_mesh_measure(const ms_mesh *mesh)
{
  const ms_element *element = mesh->element;
  int ends[MS_MAX_EDGES][2];
  const int sides = ms_element_edges(element, ends);
  ms_mesh_measures measures = {.shortest_edge = INFINITY, .least_quality = INFINITY};
  measure_nodes(mesh, &measures);
  for (int e = 0; e < mesh->element_count; e++) {
    ms_vec3 x[MS_MAX_NODES];
    ms_mesh_element_nodes(mesh, e, x);
    const double quality = ms_element_quality(element, x);
    measures.volume += ms_element_volume(element, x);
    measures.least_quality = fmin(measures.least_quality, quality);
    measures.mean_quality += quality / mesh->element_count;
    for (int s = 0; s < sides; s++) {
      const double length = ms_vec3_distance(x[ends[s][0]], x[ends[s][1]]);
      measures.shortest_edge = fmin(measures.shortest_edge, length);
      measures.longest_edge = fmax(measures.longest_edge, length);
      measures.mean_edge += length / sides / mesh->element_count;
    }
  }
  return measures;
}

ms_mesh_measures ms_mesh_measure_entire(const ms_mesh *mesh)
{
  return mesh->part ? mesh->part->measures : ms_mesh_measure(mesh);
}

ms_status ms_mesh_describe_bounds(ms_pool *pool, const ms_mesh *mesh, const char **text)
{
  const ms_mesh_measures m = ms_mesh_measure_entire(mesh);
  return ms_pool_print(
      pool, text, "x from %.4g to %.4g, y from %.4g to %.4g, z from %.4g to %.4g mm", m.low.at[0],
      m.high.at[0], m.low.at[1], m.high.at[1], m.low.at[2], m.high.at[2]);
}

ms_status ms_mesh_node_volumes(ms_pool *pool, const ms_mesh *mesh, double **volumes)
{
  const ms_quadrature *rule = &mesh->element->stiffness_rule;
  MS_NEW(pool, *volumes, mesh->node_count);
  for (int e = 0; e < mesh->element_count; e++) {
    ms_vec3 x[MS_MAX_NODES];
    ms_mesh_element_nodes(mesh, e, x);
    for (int q = 0; q < rule->count; q++) {
      ms_shape shape;
      const double volume =
          rule->points[q].weight * ms_element_map(mesh->element, x, rule->points[q].local, &shape);
      for (int a = 0; a < mesh->element->node_count; a++)
        (*volumes)[ms_mesh_element(mesh, e)[a]] += volume * shape.value[a];
    }
  }
  return MS_OK;
}

int ms_mesh_count_faces(const ms_mesh *mesh, int tag)
{
  int count = 0;
  for (int f = 0; f < mesh->face_count; f++)
    count += mesh->face_tags[f] == tag;
  return count;
}

ms_status ms_mesh_count_pieces(const ms_mesh *mesh, int *count)
{
  MS_SCRATCH(scratch);
  int *parents;
  MS_TRY(ms_indices_in_order(&scratch, mesh->node_count, &parents));
  for (int e = 0; e < mesh->element_count; e++)
    for (int a = 1; a < mesh->element->node_count; a++)
      ms_unite_sets(parents, ms_mesh_element(mesh, e)[0], ms_mesh_element(mesh, e)[a]);
  *count = mesh->node_count - ms_flatten_sets(mesh->node_count, parents);
  return MS_OK;
}

ms_status ms_mesh_matrix(ms_pool *pool, const ms_mesh *mesh, ms_matrix *matrix)
{
  MS_TRY(ms_matrix_of_groups(pool, mesh->node_count, mesh->element_count, mesh->element->node_count,
                             mesh->elements, matrix));
  matrix->halo = mesh->halo;
  return MS_OK;
}

bool ms_mesh_locate(const ms_mesh *mesh, ms_vec3 point, ms_mesh_location *location)
{
  double least = INFINITY;
  for (int e = 0; e < mesh->element_count && least > 1e-12; e++) {
    ms_vec3 x[MS_MAX_NODES] = {0}, local;
    double reach = 0;
    ms_mesh_element_nodes(mesh, e, x);
    for (int a = 1; a < mesh->element->node_count; a++)
      reach = fmax(reach, ms_vec3_dot(ms_vec3_subtract(x[a], x[0]), ms_vec3_subtract(x[a], x[0])));
    if (ms_vec3_distance(x[0], point) > 1.3 * sqrt(reach))
      continue;
    const double outside = ms_element_invert(mesh->element, x, point, &local);
    if (outside < least) {
      least = outside;
      *location = (ms_mesh_location){e, local};
    }
  }
  return ms_mesh_choose_owner(mesh, fmax(least, 1e-12), location) <= 0.1;
}

double ms_mesh_interpolate(const ms_mesh *mesh, const ms_mesh_location *location, int stride,
                           const double *values)
{
  ms_shape shape;
  double value = 0;
  ms_element_shape(mesh->element, location->local, &shape);
  for (int a = 0; a < mesh->element->node_count; a++)
    if (fabs(shape.value[a]) > 1e-10)
      value +=
          shape.value[a] * values[(size_t)stride * ms_mesh_element(mesh, location->element)[a]];
  return value;
}
