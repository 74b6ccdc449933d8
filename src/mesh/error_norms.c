#include "mesh/error_norms.h"

typedef struct {
  double volume, error, square, slope_square;
} integrals;

/* Uses the quadratic element's rule, since a linear one's error is least at its own points. */
static integrals integrate(const ms_exact_field *field, int element, double time, double offset)
{
  const ms_element *kind = field->mesh->element;
  const ms_quadrature *rule = &kind->quadratic->mass_rule;
  const int *nodes = ms_mesh_element(field->mesh, element);
  integrals sums = {0};
  ms_vec3 x[MS_MAX_NODES];
  ms_mesh_element_nodes(field->mesh, element, x);
  for (int q = 0; q < rule->count; q++) {
    ms_shape shape;
    const double volume =
        rule->points[q].weight * ms_element_map(kind, x, rule->points[q].local, &shape);
    const ms_vec3 position = ms_element_interpolate(kind, x, rule->points[q].local);
    sums.volume += volume;
    for (int i = 0; i < field->width; i++) {
      double error = -offset - ms_function_at(&field->functions[i][0], position, time);
      ms_vec3 slope = {0};
      for (int d = 0; d < kind->dimension; d++)
        slope.at[d] = -ms_function_at(&field->functions[i][1 + d], position, time);
      for (int a = 0; a < kind->node_count; a++) {
        const double value = field->values[(size_t)nodes[a] * field->width + i];
        error += shape.value[a] * value;
        slope = ms_vec3_add(slope, value, shape.gradient[a]);
      }
      sums.error += volume * error;
      sums.square += volume * error * error;
      sums.slope_square += volume * ms_vec3_dot(slope, slope);
    }
  }
  return sums;
}

ms_status ms_exact_error(const ms_exact_field *field, double time, ms_error_norms *norms)
{
  MS_SCRATCH(scratch);
  integrals *parts, total = {0};
  MS_NEW(&scratch, parts, field->mesh->element_count);
  /* If the constant is free, a first pass finds the mean error, which the second subtracts. */
  for (int pass = 0; pass <= field->floats; pass++) {
    const double offset = pass ? total.error / total.volume : 0;
#pragma omp parallel for
    for (int e = 0; e < field->mesh->element_count; e++)
      parts[e] = integrate(field, e, time, offset);
    total = (integrals){0};
    for (const integrals *p = parts; p < parts + field->mesh->element_count; p++)
      total = (integrals){total.volume + p->volume, total.error + p->error,
                          total.square + p->square, total.slope_square + p->slope_square};
    ms_ranks_sum_each(ms_mesh_ranks(field->mesh), sizeof total / sizeof(double), (double *)&total);
  }
  *norms = (ms_error_norms){sqrt(total.square), sqrt(total.square + total.slope_square)};
  return MS_OK;
}
