/* The mesh, its named surfaces and its fibres, as a case describes them. */
#ifndef MS_SIMULATION_GEOMETRY_H
#define MS_SIMULATION_GEOMETRY_H

#include "case/case.h"
#include "mesh/anatomy/fibres.h"

typedef enum { MS_ROLE_LV, MS_ROLE_RV, MS_ROLE_EPI, MS_ROLE_BASE, MS_ROLE_COUNT } ms_role;

typedef struct {
  ms_hierarchy hierarchy;
  ms_hierarchy *whole;             /* the tissue and its bath; NULL without one */
  const char *tags[MS_ROLE_COUNT]; /* NULL for a surface that is absent */
  bool declared_absent[MS_ROLE_COUNT];
  ms_anatomy anatomy; /* on the coarsest mesh; it has axes if it has a base */
  ms_fibres fibres, fine_fibres;
} ms_geometry;

const char *ms_role_name(ms_role role);

bool ms_case_has_mesh(ms_case *settings);
ms_shell ms_case_shell(ms_case *settings);
/* `whole` is the mesh with its bath; without one, it has no kind of element. */
ms_status ms_geometry_read_mesh(ms_pool *pool, ms_case *settings, ms_mesh *mesh, ms_mesh *whole);
/* Without `refined` there is no bath, and the finest level has the base's nodes, whatever
 * mesh.refine says. */
ms_status ms_geometry_create(ms_pool *pool, ms_case *settings, bool refined, ms_geometry *geometry);

/* `names` lists roles, tags or the mesh's names, with commas between. Roles set to none add
 * nothing, so the surface may have no faces. */
ms_status ms_geometry_surface(ms_pool *pool, const ms_geometry *geometry, const ms_mesh *mesh,
                              const char *names, ms_surface *surface);
/* An input error that says how to name the surface, unless the geometry has it. */
ms_status ms_geometry_need(const ms_geometry *geometry, const ms_case *settings, ms_role role,
                           const char *purpose);

#endif
