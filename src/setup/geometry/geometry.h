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
  ms_mesh mesh;           /* the first mesh, which is the mechanics' */
  ms_hierarchy hierarchy; /* the cells' meshes: the first refined, or a second one (mesh.ep_file) */
  ms_overlay *overlay;   /* the first mesh over the second; NULL without one, as the next two are */
  ms_matrix embedding;   /* interpolates from the overlay to the cells */
  int *regions_of_cells; /* the second mesh's region at each element of the first */
  ms_hierarchy *whole;   /* the cells' tissue together with its bath; NULL without a bath */
  bool leaves_out_bath;  /* the mesh has a bath, but the geometry is not `refined` */
  const char *tags[MS_ROLE_COUNT]; /* each surface's, with commas between; NULL if it is absent */
  bool declared_absent[MS_ROLE_COUNT]; /* the case sets the surface to none */
  ms_anatomy anatomy;                  /* on the first mesh; it has axes if it has a base */
  ms_cavity cavities[MS_ROLE_RV + 1];
  ms_fibres fibres, fine_fibres; /* for the first mesh, and for the cells' finest */
  /* The transmural depth, from 0 on the endocardium to 1, at the nodes of the first mesh and of its
   * overlay. NULL unless a region or an active strain needs it, and the surfaces are there. */
  double *depths, *overlay_depths;
  unsigned long checksum; /* of the first mesh's nodes */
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
/* Unless the geometry has that surface, returns an input error that says how to name it. */
ms_status ms_geometry_need(const ms_geometry *geometry, const ms_case *settings, ms_role role,
                           const char *purpose);

/* A mesh, with what it was made from. */
typedef struct {
  ms_contents file;  /* the caller sets its pool, which holds the draft too; no path if generated */
  double scale;      /* the file's unit in mm; on entry, the default for that */
  ms_mesh_plan plan; /* the caller's; all zero if nothing is built on the mesh */
  ms_mesh_draft draft;
  ms_mesh as_read, mesh; /* with elements of the file's order, and of mechanics.element's */
  ms_mesh whole;         /* the mesh with its bath; without a bath, its `element` is NULL */
} ms_mesh_source;

/* The steps of ms_geometry_create. The second mesh is mesh.ep_file. */
ms_status ms_geometry_read_mesh(ms_pool *pool, ms_case *settings, const ms_observer *observer,
                                bool is_second, ms_mesh_source *source);
bool ms_mesh_names_a_cavity(const ms_mesh *mesh);
ms_status ms_geometry_find_surfaces(ms_pool *pool, ms_case *settings, const ms_observer *observer,
                                    ms_geometry *geometry);
/* Gives a role to those faces of a heart's file that lack one, or warns of them. This changes the
 * mesh's tags and the geometry's, so the surfaces must be selected again. */
ms_status ms_geometry_fill_gaps(ms_pool *pool, const ms_observer *observer, ms_geometry *geometry);
ms_status ms_geometry_check_unit(const ms_case *settings, const ms_observer *observer,
                                 const ms_mesh_source *source, ms_geometry *geometry);
/* Warns if a heart and its cavities do not look like ventricles. */
void ms_geometry_note_shape(const ms_observer *observer, const ms_geometry *geometry);
/* Marks the file's arrays of fibres and of sheets as used. */
void ms_contents_mark_directions(ms_case *settings, ms_contents *file);
/* Sets given[0] and given[1], where they are NULL, to any fibres and sheets of the source. */
ms_status ms_mesh_source_directions(ms_pool *pool, ms_case *settings, const ms_mesh_source *source,
                                    const ms_directions **given);
ms_status ms_geometry_assign_fibres(ms_pool *pool, ms_case *settings, const ms_observer *observer,
                                    int count, const ms_mesh_source *sources,
                                    ms_geometry *geometry);
/* Sets the one frame of fibres.direction and fibres.sheet. */
ms_status ms_geometry_set_uniform_frame(ms_case *settings, ms_geometry *geometry);
/* Warns if a hollow mesh has one frame everywhere, though the case does not ask for that. */
void ms_geometry_note_straight_fibres(const ms_case *settings, const ms_observer *observer,
                                      const ms_geometry *geometry);
/* Checks that the fibres and sheets from files make frames, and suit a heart's wall. */
ms_status ms_geometry_check_directions(const ms_case *settings, const ms_observer *observer,
                                       ms_geometry *geometry);

/* The cells' meshes, before they are refined. */
typedef struct {
  bool is_refined; /* as in ms_geometry_create */
  int refinements;
  ms_mesh tissue, whole; /* without a bath, the `element` of `whole` is NULL */
} ms_coarse_cells;

/* Reads the entire geometry, before it is refined, in this process alone. */
ms_status ms_geometry_read(ms_pool *pool, const ms_ranks *ranks, ms_case *settings,
                           const ms_observer *observer, ms_geometry *geometry,
                           ms_coarse_cells *cells);
/* The first sends each rank its share of the root's geometry, and the second unpacks that. */
ms_status ms_geometry_scatter(ms_pool *pool, ms_ranks *ranks, const ms_geometry *entire,
                              const ms_coarse_cells *cells, ms_bytes *own);
ms_status ms_geometry_receive(ms_pool *pool, ms_ranks *ranks, ms_bytes bytes, ms_geometry *geometry,
                              ms_coarse_cells *cells);

#endif
