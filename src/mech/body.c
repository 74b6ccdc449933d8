#include "mech/body.h"

#include <limits.h>

enum { THREADED_POINTS = 1000 };

static ms_status measure_points(ms_pool *pool, const ms_fibres *fibres, ms_body *body)
{
  const ms_mesh *mesh = body->mesh;
  const ms_quadrature *rule = &mesh->element->stiffness_rule;
  const int size = mesh->element->node_count;
  body->point_count = mesh->element_count * rule->count;
  MS_NEW(pool, body->volumes, body->point_count);
  MS_NEW(pool, body->frames, body->point_count);
  MS_NEW(pool, body->gradients, (size_t)body->point_count * 3 * size);
  if (body->node_depths)
    MS_NEW(pool, body->depths, body->point_count);
  for (int point = 0; point < body->point_count; point++) {
    const ms_quadrature_point *own = &rule->points[point % rule->count];
    const ms_mesh_location at = {point / rule->count, own->local};
    if (body->depths)
      body->depths[point] = ms_mesh_interpolate(mesh, &at, 1, body->node_depths);
    const ms_mat3 frame = ms_fibres_frame(fibres, mesh, at.element, at.local);
    ms_vec3 x[MS_MAX_NODES];
    ms_shape shape;
    ms_mesh_element_nodes(mesh, at.element, x);
    body->volumes[point] = own->weight * ms_element_map(mesh->element, x, at.local, &shape);
    body->frames[point] = ms_mat3_transpose(&frame);
    for (int k = 0; k < 3; k++)
      for (int a = 0; a < size; a++)
        body->gradients[((size_t)point * 3 + k) * size + a] =
            ms_vec3_dot(ms_mat3_row(&frame, k), shape.gradient[a]);
  }
  return MS_OK;
}

ms_mat3 ms_body_deformation(const ms_body *body, int point, const double *displacements)
{
  const ms_element *kind = body->mesh->element;
  const int size = kind->node_count;
  const int *nodes = ms_mesh_element(body->mesh, point / kind->stiffness_rule.count);
  const double *gradients = body->gradients + (size_t)point * 3 * size;
  ms_mat3 F = body->frames[point];
  for (int a = 0; a < size; a++)
    for (int i = 0; i < 3; i++)
      for (int k = 0; k < 3; k++)
        F.at[i][k] += displacements[3 * nodes[a] + i] * gradients[k * size + a];
  return F;
}

double ms_body_element_volume(const ms_body *body, int element, const double *displacements)
{
  const int points = body->mesh->element->stiffness_rule.count;
  double volume = 0;
  for (int point = element * points; point < (element + 1) * points; point++) {
    const ms_mat3 F = ms_body_deformation(body, point, displacements);
    volume += body->volumes[point] * fabs(ms_mat3_determinant(&F));
  }
  return volume;
}

static int patch_end(const ms_body *body, int patch)
{
  const int end = (patch + 1) * body->patch_size;
  return end < body->mesh->element_count ? end : body->mesh->element_count;
}

int ms_body_visit(const ms_body *body, bool visit(const ms_body *, const void *, int element),
                  const void *context)
{
  int failed = INT_MAX;
#pragma omp parallel reduction(min : failed) if (body->point_count > THREADED_POINTS)
  for (int colour = 0; colour < body->colour_count; colour++) {
#pragma omp for
    for (int i = body->colour_start[colour]; i < body->colour_start[colour + 1]; i++) {
      const int patch = body->coloured[i];
      for (int element = patch * body->patch_size; element < patch_end(body, patch); element++)
        if (!visit(body, context, element) && element < failed)
          failed = element;
    }
  }
  return failed == INT_MAX ? -1 : failed;
}

/* Gives the patch's nodes the colour, unless another patch has given it to one of them. */
static bool claim_nodes(const ms_body *body, int patch, int colour, int *claims)
{
  const ms_mesh *mesh = body->mesh;
  const int *first = ms_mesh_element(mesh, patch * body->patch_size),
            *last = ms_mesh_element(mesh, patch_end(body, patch));
  for (const int *node = first; node < last; node++)
    if (claims[*node] == colour)
      return false;
  for (const int *node = first; node < last; node++)
    claims[*node] = colour;
  return true;
}

/* Neighbours in a patch find each other's nodes and matrix rows in the cache. Where the numbering
 * has no locality, large patches would all touch; then smaller ones keep the threads busy. */
static ms_status colour_patches(ms_pool *pool, ms_body *body)
{
  enum { LARGEST_PATCH = 256, PATCHES_PER_COLOUR = 16 };
  const ms_mesh *mesh = body->mesh;
  MS_NEW(pool, body->coloured, mesh->element_count);
  MS_NEW(pool, body->colour_start, mesh->element_count + 1);
  for (body->patch_size = LARGEST_PATCH;; body->patch_size /= 4) {
    MS_SCRATCH(scratch);
    const int patches = (mesh->element_count + body->patch_size - 1) / body->patch_size;
    const int most = body->patch_size == 1 ? patches : patches / PATCHES_PER_COLOUR;
    int *claims, count = 0;
    bool *done;
    MS_NEW(&scratch, claims, mesh->node_count);
    MS_NEW(&scratch, done, patches);
    for (body->colour_count = 0; count < patches && body->colour_count < most;) {
      body->colour_count++;
      for (int p = 0; p < patches; p++) {
        if (done[p] || !claim_nodes(body, p, body->colour_count, claims))
          continue;
        done[p] = true;
        body->coloured[count++] = p;
      }
      body->colour_start[body->colour_count] = count;
    }
    if (count == patches)
      return MS_OK;
  }
}

/* Dohrmann and Bochev 2004. A linear pressure p is too rich for a linear displacement, so each
 * element adds the integral of (p - mean p)(q - mean q) / modulus to the constraint's test by q. */
static ms_status stabilise(ms_pool *pool, ms_body *body)
{
  const ms_mesh *mesh = body->mesh;
  const ms_quadrature *rule = &mesh->element->mass_rule;
  const int size = mesh->element->node_count;
  MS_NEW(pool, body->stabilisation, (size_t)mesh->element_count * size * size);
  double modulus = 0;
  for (int e = 0; e < mesh->element_count; e++) {
    const ms_material *material = ms_body_material(body, e);
    if (e == 0 || material != ms_body_material(body, e - 1))
      modulus = material->local_bulk + ms_material_shear_modulus(material);
    double *matrix = body->stabilisation + (size_t)e * size * size, shares[MS_MAX_CORNERS] = {0},
           total = 0;
    ms_vec3 x[MS_MAX_NODES];
    ms_mesh_element_nodes(mesh, e, x);
    for (int q = 0; q < rule->count; q++) {
      ms_shape shape;
      const double volume =
          rule->points[q].weight * ms_element_map(mesh->element, x, rule->points[q].local, &shape);
      total += volume;
      for (int a = 0; a < size; a++)
        shares[a] += volume * shape.value[a];
      for (int i = 0; i < size * size; i++)
        matrix[i] += volume * shape.value[i / size] * shape.value[i % size];
    }
    for (int i = 0; i < size * size; i++)
      matrix[i] = (matrix[i] - shares[i / size] * shares[i % size] / total) / modulus;
  }
  return MS_OK;
}

ms_status ms_body_prepare(ms_pool *pool, const ms_fibres *fibres, const ms_matrix *pattern,
                          ms_body *body)
{
  const ms_mesh *mesh = body->mesh;
  const ms_element *kind = mesh->element;
  const int size = kind->node_count;
  MS_NEW(pool, body->entries, (size_t)mesh->element_count * size * size);
  int *entry = body->entries;
  for (int e = 0; e < mesh->element_count; e++)
    for (int a = 0; a < size; a++)
      for (int b = 0; b < size; b++)
        *entry++ =
            ms_matrix_find(pattern, ms_mesh_element(mesh, e)[a], ms_mesh_element(mesh, e)[b]);
  for (int q = 0; q < kind->stiffness_rule.count; q++) {
    ms_shape shape;
    ms_element_shape(kind->linear, kind->stiffness_rule.points[q].local, &shape);
    for (int c = 0; c < kind->corner_count; c++)
      body->corner_weights[q][c] = shape.value[c];
  }
  if (body->pressure == MS_PRESSURE_LINEAR && kind->order == 1)
    MS_TRY(stabilise(pool, body));
  MS_TRY(measure_points(pool, fibres, body));
  return colour_patches(pool, body);
}
