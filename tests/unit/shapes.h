/* Meshes for the tests. */
#ifndef MS_TESTS_UNIT_SHAPES_H
#define MS_TESTS_UNIT_SHAPES_H

#include "check.h"
#include "mesh/anatomy/fibres.h"
#include "mesh/cavity.h"
#include "mesh/generate/generate.h"

/* The kinds of solid element, with the linear ones first. */
static const ms_element *const solids[] = {&ms_hexahedron, &ms_tetrahedron, &ms_hexahedron27,
                                           &ms_tetrahedron10};

/* Nodes move at random by up to `jitter` spacings, those on the boundary included. */
static inline ms_mesh make_slab(ms_pool *pool, ms_vec3 size, double spacing,
                                const ms_element *element, double jitter)
{
  const ms_mesh_style style = {.spacing = {{spacing, spacing, spacing}},
                               .order = element->order,
                               .simplices = element->is_simplex};
  ms_mesh_draft draft;
  ms_mesh mesh;
  OK(ms_generate_slab(pool, &(ms_slab_shape){.dimension = element->dimension, .size = size}, &style,
                      &draft));
  OK(ms_mesh_finish(pool, &draft, &mesh));
  mesh.is_lattice = jitter == 0;
  for (int n = 0; n < mesh.node_count; n++)
    mesh.nodes[n] = ms_vec3_add(mesh.nodes[n], 1, random_vector(jitter * spacing));
  return mesh;
}

static inline ms_mesh make_ventricles(ms_pool *pool, ms_ventricle_shape shape, double spacing,
                                      const ms_element *element)
{
  const ms_mesh_style style = {.spacing = {{spacing, spacing, spacing}},
                               .order = element->order,
                               .simplices = element->is_simplex};
  ms_mesh_draft draft;
  ms_mesh mesh;
  shape.axis = 2;
  OK((shape.rv_wall > 0 ? ms_generate_biventricle : ms_generate_ellipsoid)(pool, &shape, &style,
                                                                           &draft));
  OK(ms_mesh_finish(pool, &draft, &mesh));
  return mesh;
}

static inline ms_mesh make_heart(ms_pool *pool, bool with_right, double spacing)
{
  const ms_ventricle_shape shape = {.radius = 24,
                                    .length = 68,
                                    .wall = 10,
                                    .apex_wall = 8,
                                    .rv_depth = 20,
                                    .rv_wall = with_right ? 5 : 0};
  return make_ventricles(pool, shape, spacing, &ms_hexahedron);
}

static inline ms_surface surface_of(ms_pool *pool, const ms_mesh *mesh, const char *tags)
{
  ms_surface surface;
  OK(ms_surface_select(pool, mesh, tags, &surface));
  return surface;
}

static inline ms_cavity cavity_of(ms_pool *pool, const ms_mesh *mesh, const char *tags)
{
  const ms_surface wall = surface_of(pool, mesh, tags);
  ms_cavity cavity;
  OK(ms_cavity_create(pool, &wall, mesh->node_count, &cavity));
  return cavity;
}

static inline ms_anatomy anatomy_of(ms_pool *pool, const ms_mesh *mesh)
{
  ms_anatomy anatomy = {.lv = surface_of(pool, mesh, "lv"),
                        .epi = surface_of(pool, mesh, "epi"),
                        .base = surface_of(pool, mesh, "base")};
  if (mesh->tag_count == 4)
    anatomy.rv = surface_of(pool, mesh, "rv");
  OK(ms_anatomy_orient(mesh, &anatomy));
  return anatomy;
}

static inline void move_mesh(ms_mesh *mesh, const ms_mat3 *turn, ms_vec3 shift)
{
  for (int n = 0; n < mesh->node_count; n++)
    mesh->nodes[n] = ms_vec3_add(ms_mat3_apply(turn, mesh->nodes[n]), 1, shift);
}

#endif
