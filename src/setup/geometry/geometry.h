/* The mesh, its named surfaces and its fibres, as a case describes them. */
#ifndef MS_SETUP_GEOMETRY_GEOMETRY_H
#define MS_SETUP_GEOMETRY_GEOMETRY_H

#include "case/case.h"
#include "mesh/anatomy/fibres.h"
#include "mesh/cavity.h"
#include "mesh/overlay.h"
#include "mesh/read/contents.h"
#include "setup/geometry/findings.h"
#include "setup/geometry/size.h"

typedef struct {
  ms_mesh mesh;           /* of the mechanics */
  ms_hierarchy hierarchy; /* of the cells: that mesh refined, or a second one */
  ms_overlay *overlay;    /* of the first mesh, if there is a second; otherwise NULL */
  ms_matrix embedding;    /* then this interpolates from it to the cells */
  int *regions_of_cells;  /* and this is the second's region at each element of the first */
  ms_hierarchy *whole;    /* the cells' tissue and its bath; NULL without one */
  bool leaves_out_bath;   /* the mesh has one, but the geometry is not refined */
  const char *tags[MS_ROLE_COUNT]; /* NULL for a surface that is absent */
  bool declared_absent[MS_ROLE_COUNT];
  ms_anatomy anatomy; /* on the first mesh; it has axes if it has a base */
  ms_cavity cavities[MS_ROLE_RV + 1];
  ms_fibres fibres, fine_fibres;
  /* From 0 on the endocardium to 1, at the nodes of the first mesh and of its overlay. NULL unless
   * a region or an active strain needs them, and the surfaces are there. */
  double *depths, *overlay_depths;
  unsigned long checksum; /* of the first mesh */
  ms_findings findings;
} ms_geometry;

static inline bool ms_geometry_has_cavity(const ms_geometry *geometry)
{
  return geometry->tags[MS_ROLE_LV] || geometry->tags[MS_ROLE_RV];
}

bool ms_case_has_mesh(ms_case *settings);
/* The key that refines the cells' mesh. */
const char *ms_case_refinement_key(const ms_case *settings);
ms_shell ms_case_shell(ms_case *settings);
/* Without `refined` there is no bath and no second mesh, and the finest level has the first mesh's
 * nodes, whatever mesh.refine says. */
ms_status ms_geometry_create(ms_pool *pool, ms_ranks *ranks, ms_case *settings,
                             const ms_observer *observer, bool refined, ms_geometry *geometry);

/* `names` lists roles, tags or the mesh's names, with commas between. Roles set to none add
 * nothing, so the surface may have no faces. */
ms_status ms_geometry_surface(ms_pool *pool, const ms_geometry *geometry, const ms_mesh *mesh,
                              const char *names, ms_surface *surface);
/* An input error that says how to name the surface, unless the geometry has it. */
ms_status ms_geometry_need(const ms_geometry *geometry, const ms_case *settings, ms_role role,
                           const char *purpose);

/* A mesh, with what it was made from. */
typedef struct {
  ms_contents
      file;     /* the caller sets its pool, which holds it and the draft; no path if generated */
  double scale; /* its unit in mm; on entry, that of a file that has no other */
  ms_mesh_plan plan; /* the caller's; all zero if nothing is built on the mesh */
  ms_mesh_draft draft;
  ms_mesh as_read, mesh; /* in the file's order, and in that which mechanics.element wants */
  ms_mesh whole;         /* with its bath; without one, it has no kind of element */
} ms_mesh_source;

/* The steps of ms_geometry_create. The second mesh is mesh.ep_file. */
ms_status ms_geometry_read_mesh(ms_pool *pool, ms_case *settings, const ms_observer *observer,
                                bool is_second, ms_mesh_source *source);
bool ms_mesh_names_a_cavity(const ms_mesh *mesh);
ms_status ms_geometry_find_surfaces(ms_pool *pool, ms_case *settings, const ms_observer *observer,
                                    ms_geometry *geometry);
/* Gives a role to the faces of a heart's file that lack one, or names them. It changes the mesh's
 * tags and the geometry's, and leaves the surfaces to be selected again. */
ms_status ms_geometry_fill_gaps(ms_pool *pool, const ms_observer *observer, ms_geometry *geometry);
ms_status ms_geometry_check_unit(const ms_case *settings, const ms_observer *observer,
                                 const ms_mesh_source *source, ms_geometry *geometry);
/* Says where a heart with its cavities is unlike ventricles. */
void ms_geometry_note_shape(const ms_observer *observer, const ms_geometry *geometry);
/* Marks the file's arrays of fibres and of sheets as used. */
void ms_mark_directions(ms_case *settings, ms_contents *file);
/* The fibres and the sheets that the source holds, if any; what is not NULL on entry stays. */
ms_status ms_source_directions(ms_pool *pool, ms_case *settings, const ms_mesh_source *source,
                               const ms_directions **given);
ms_status ms_geometry_lay_fibres(ms_pool *pool, ms_case *settings, const ms_observer *observer,
                                 int count, const ms_mesh_source *sources, ms_geometry *geometry);
/* That of fibres.direction and fibres.sheet. */
ms_status ms_geometry_lay_one_frame(ms_case *settings, ms_geometry *geometry);
/* Says if a hollow mesh has one frame everywhere, though the case does not ask for that. */
void ms_geometry_note_straight_fibres(const ms_case *settings, const ms_observer *observer,
                                      const ms_geometry *geometry);
/* Of those that files gave. */
ms_status ms_geometry_check_directions(const ms_case *settings, const ms_observer *observer,
                                       ms_geometry *geometry);

/* The cells' meshes, before they are refined. */
typedef struct {
  bool is_refined; /* as in ms_geometry_create */
  int refinements;
  ms_mesh tissue, whole; /* without a bath, the second has no kind of element */
} ms_coarse_cells;

/* The entire geometry before it is refined, in this process alone. */
ms_status ms_geometry_read(ms_pool *pool, const ms_ranks *ranks, ms_case *settings,
                           const ms_observer *observer, ms_geometry *geometry,
                           ms_coarse_cells *cells);
/* Sends every rank its share of what the root rank has read; and makes a geometry of that. */
ms_status ms_geometry_deal(ms_pool *pool, ms_ranks *ranks, const ms_geometry *entire,
                           const ms_coarse_cells *cells, ms_bytes *own);
ms_status ms_geometry_receive(ms_pool *pool, ms_ranks *ranks, ms_bytes bytes, ms_geometry *geometry,
                              ms_coarse_cells *cells);

#endif
