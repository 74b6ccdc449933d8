#include "mesh/anatomy/fibres.h"

#include <gsl/gsl_randist.h>

enum { FIELD_WIDTH = sizeof(ms_wall_fields) / sizeof(double) };

/* The frame of a unit fibre and the part of `sheet` at right angles to it. */
static ms_mat3 frame_of(ms_vec3 fibre, ms_vec3 sheet)
{
  sheet = ms_vec3_orthonormal(sheet, fibre);
  return ms_mat3_of_rows(fibre, sheet, ms_vec3_cross(fibre, sheet));
}

ms_status ms_fibres_uniform(ms_vec3 fibre, ms_vec3 sheet, ms_fibres *fibres)
{
  if (!(ms_vec3_norm(fibre) > 0))
    return ms_fail(MS_ERROR_INPUT, "a direction cannot be zero");
  *fibres = (ms_fibres){.uniform = frame_of(ms_vec3_unit(fibre), sheet)};
  return MS_OK;
}

ms_status ms_fibres_perturb(ms_pool *pool, const ms_mesh *mesh, double angle, int seed,
                            ms_fibres *fibres)
{
  MS_NEW(pool, fibres->tilts, mesh->element_count);
  gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
  if (!random)
    return ms_fail_memory();
  gsl_rng_set(random, (unsigned long)seed);
  for (int e = 0; e < mesh->element_count; e++) {
    ms_vec3 axis;
    gsl_ran_dir_3d(random, &axis.at[0], &axis.at[1], &axis.at[2]);
    fibres->tilts[e] = ms_vec3_scale(angle * gsl_rng_uniform_pos(random), axis);
  }
  gsl_rng_free(random);
  return MS_OK;
}

ms_status ms_fibres_refine(ms_pool *pool, const ms_hierarchy *hierarchy, const ms_fibres *coarse,
                           ms_fibres *fine)
{
  *fine = *coarse;
  fine->level = hierarchy->level_count - 1;
  if (!coarse->fields)
    return MS_OK;
  MS_NEW(pool, fine->fields, ms_hierarchy_finest(hierarchy)->node_count);
  return ms_hierarchy_prolong(hierarchy, FIELD_WIDTH, (const double *)coarse->fields,
                              (double *)fine->fields);
}

/* Rodrigues' rotation, about an axis given in the frame's own coordinates. */
static ms_mat3 tilt(const ms_mat3 *frame, ms_vec3 rotation)
{
  const double angle = ms_vec3_norm(rotation);
  const ms_vec3 axis = ms_vec3_unit(rotation);
  const ms_mat3 identity = ms_mat3_identity();
  ms_vec3 rows[3];
  for (int i = 0; i < 3; i++) {
    const ms_vec3 v = ms_mat3_row(&identity, i);
    rows[i] = ms_vec3_add(ms_vec3_add(v, cos(angle) - 1, ms_vec3_reject(v, axis)), sin(angle),
                          ms_vec3_cross(axis, v));
  }
  const ms_mat3 turn = ms_mat3_of_rows(rows[0], rows[1], rows[2]);
  return ms_mat3_multiply(&turn, frame);
}

/* Puts a file's fibre and sheet in place of the frame's, wherever the file gives them. */
static ms_mat3 overrule(const ms_fibres *fibres, const ms_mat3 *frame, ms_vec3 position)
{
  ms_vec3 rows[2];
  for (int k = 0; k < 2; k++) {
    rows[k] = fibres->given[k] ? ms_directions_at(fibres->given[k], position) : (ms_vec3){{0}};
    rows[k] = ms_vec3_norm(rows[k]) > 0 ? rows[k] : ms_mat3_row(frame, k);
  }
  return frame_of(rows[0], rows[1]);
}

/* The frame of the imaged shape, pushed forward to `mesh` by the deformation gradient F. */
static ms_mat3 carried_frame(ms_fibres fibres, const ms_mesh *mesh, int element, ms_vec3 local)
{
  const ms_mesh *image = fibres.image;
  ms_vec3 from[MS_MAX_NODES], to[MS_MAX_NODES];
  ms_shape shape;
  ms_mat3 F = {0};
  fibres.image = NULL;
  const ms_mat3 frame = ms_fibres_frame(&fibres, image, element, local);
  ms_mesh_element_nodes(image, element, from);
  ms_mesh_element_nodes(mesh, element, to);
  ms_element_map(image->element, from, local, &shape);
  for (int a = 0; a < mesh->element->node_count; a++)
    ms_mat3_add_outer(&F, 1, to[a], shape.gradient[a]);
  const ms_vec3 fibre = ms_vec3_unit(ms_mat3_apply(&F, ms_mat3_row(&frame, 0)));
  return frame_of(fibre, ms_mat3_apply(&F, ms_mat3_row(&frame, 1)));
}

ms_mat3 ms_fibres_frame(const ms_fibres *fibres, const ms_mesh *mesh, int element, ms_vec3 local)
{
  if (fibres->image)
    return carried_frame(*fibres, mesh, element, local);
  ms_vec3 position = {0};
  if (fibres->host || fibres->given[0] || fibres->given[1] || fibres->shell.radius > 0)
    position = ms_mesh_position(mesh, element, local);
  if (fibres->host && (fibres->fields || fibres->tilts)) {
    ms_mesh_location there = {0};
    ms_locator_find(fibres->host, position, INFINITY, &there);
    mesh = ms_locator_mesh(fibres->host);
    element = there.element;
    local = there.local;
  }
  ms_mat3 frame = fibres->uniform;
  union {
    ms_wall_fields named;
    double values[FIELD_WIDTH];
  } sum = {.values = {0}}, node;
  if (fibres->fields) {
    ms_shape shape;
    ms_element_shape(mesh->element, local, &shape);
    for (int a = 0; a < mesh->element->node_count; a++) {
      node.named = fibres->fields[ms_mesh_element(mesh, element)[a]];
      for (int i = 0; i < FIELD_WIDTH; i++)
        sum.values[i] += shape.value[a] * node.values[i];
    }
  }
  if (fibres->shell.radius > 0)
    sum.named = ms_shell_fields(&fibres->shell, position, fibres->fields ? sum.named.epi : NAN);
  if (fibres->fields || fibres->shell.radius > 0)
    frame = ms_wall_frame(&sum.named, fibres->angles);
  if (fibres->imbrication != 0)
    frame = ms_shell_imbricate(&fibres->shell, fibres->imbrication, position, &sum.named, &frame);
  if (fibres->given[0] || fibres->given[1])
    frame = overrule(fibres, &frame, position);
  if (fibres->tilts)
    frame = tilt(&frame, fibres->tilts[ms_mesh_ancestor(mesh, element, fibres->level)]);
  return frame;
}
