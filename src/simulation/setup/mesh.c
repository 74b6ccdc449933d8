/* The coarsest mesh, from a file or a generator. */
#include "mesh/generate/generate.h"
#include "mesh/gmsh.h"
#include "simulation/geometry.h"

bool ms_case_has_mesh(ms_case *settings)
{
  return ms_case_text(settings, "mesh.file") || !ms_case_is(settings, "mesh.shape", "cell");
}

static ms_status generate(ms_pool *pool, ms_case *settings, ms_mesh *mesh)
{
  const double spacing = ms_case_number(settings, "mesh.spacing");
  if (ms_case_is(settings, "mesh.shape", "slab")) {
    ms_vec3 size;
    ms_case_numbers(settings, "mesh.size", 3, size.at);
    return ms_generate_slab(pool, size, spacing,
                            ms_case_is(settings, "mesh.element", "hexahedron") ? &ms_hexahedron
                                                                               : &ms_tetrahedron,
                            mesh);
  }
  ms_ventricle_shape shape = {.radius = ms_case_number(settings, "mesh.radius"),
                              .length = ms_case_number(settings, "mesh.length"),
                              .wall = ms_case_number(settings, "mesh.wall"),
                              .apex_wall = ms_case_number(settings, "mesh.apex_wall"),
                              .base_height = ms_case_number(settings, "mesh.base_height"),
                              .spacing = spacing};
  if (ms_case_is(settings, "mesh.shape", "ellipsoid"))
    return ms_generate_ellipsoid(pool, &shape, mesh);
  shape.rv_depth = ms_case_number(settings, "mesh.rv_depth");
  shape.rv_wall = ms_case_number(settings, "mesh.rv_wall");
  return ms_generate_biventricle(pool, &shape, mesh);
}

ms_status ms_geometry_read_mesh(ms_pool *pool, ms_case *settings, ms_mesh *mesh)
{
  const char *path = ms_case_text(settings, "mesh.file");
  if (!path)
    return ms_case_blame(settings, "mesh.shape", generate(pool, settings, mesh));
  return ms_case_blame(settings, "mesh.file",
                       ms_gmsh_read(pool, path, ms_case_number(settings, "mesh.unit"), mesh));
}
