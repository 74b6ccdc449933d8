/* Joins the pieces of a mesh and its repeated nodes, and cuts mixed cells into one kind. */
#ifndef MS_MESH_READ_JOIN_H
#define MS_MESH_READ_JOIN_H

#include "mesh/read/contents.h"

/* Appends all that the piece holds to the file. Arrays are matched by name, and are NaN where one
 * of the two lacks them. With `shares_points`, the piece's points are the file's first. */
ms_status ms_contents_append(ms_contents *file, const ms_contents *piece, bool shares_points);
/* Merges the nodes that coincide. `count` gets the number that fall out of use. */
ms_status ms_contents_weld(ms_contents *file, int *count);
/* The same for the ends of those edges of hexahedra and quadrilaterals that have no length. */
ms_status ms_contents_weld_collapsed_edges(ms_contents *file);
/* Where a cell is listed twice, the first gets the values that only the second has. */
ms_status ms_contents_share_among_duplicates(ms_contents *file);

/* Fills the draft's elements by cutting the file's cells into tetrahedra or triangles. The draft
 * has its nodes, and its kind of element, which is quadratic only if all those cells are. */
ms_status ms_contents_cut(const ms_contents *file, ms_mesh_draft *draft);
/* Adds the triangles into which that cuts a quadrilateral face. */
ms_status ms_draft_add_cut_face(ms_pool *pool, ms_mesh_draft *draft, ms_draft_cell face);

#endif
