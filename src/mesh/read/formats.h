/* The reader of each format. */
#ifndef MS_MESH_READ_FORMATS_H
#define MS_MESH_READ_FORMATS_H

#include "base/io/xml.h"
#include "mesh/read/account.h"
#include "mesh/read/cursor.h"

enum { MS_OPENING = 4096 }; /* the first so many bytes of a file tell its kind */

#define MS_KINDS_READ                                                                              \
  "tetrahedra, pyramids, wedges and hexahedra of the first and second order are read, with their " \
  "faces"

ms_status ms_read_gmsh(ms_contents *file, ms_cursor *cursor);
ms_status ms_read_vtk(ms_contents *file, ms_cursor *cursor);
ms_status ms_read_vtk_xml(ms_contents *file, const ms_cursor *cursor);
ms_status ms_read_vtk_hdf(ms_contents *file);
ms_status ms_read_abaqus(ms_contents *file, ms_cursor *cursor);
ms_status ms_read_xdmf(ms_contents *file, const xmlNode *root);
ms_status ms_read_dolfin(ms_contents *file, const xmlNode *root);

/* Returns an error that names the format, if it is a known one that is not read. */
ms_status ms_refuse_foreign(const ms_cursor *cursor, const char *ending);

/* These formats spread a mesh over files with one stem, and any of them stands for all. With a
 * host, only the one file is read. `ending` is its kind, such as ".pts". */
ms_status ms_read_carp(ms_contents *file, const char *ending);
ms_status ms_read_tetgen(ms_contents *file, const char *ending);

/* A cursor over a file that is text, or has binary parts. */
ms_status ms_cursor_open(ms_pool *pool, const char *path, ms_cursor *cursor);
/* The same for the file with this one's stem and that ending; or for the file itself, if its kind,
 * `stands_for`, is that ending. The cursor's path is NULL if there is no such file. */
ms_status ms_cursor_open_part(const ms_contents *file, const char *stands_for, const char *ending,
                              ms_cursor *cursor);
/* A cursor for each ending. A mesh needs the first two files; a file with a host needs none. */
ms_status ms_cursor_open_parts(const ms_contents *file, const char *stands_for, const char *format,
                               int count, const char *const *endings, ms_cursor *parts);

/* Names as unused what is left of a file that should have ended. */
ms_status ms_cursor_finish(ms_contents *file, ms_cursor *cursor);

/* Adds one cell of `count` nodes, with VTK's number for its type and in VTK's order. */
ms_status ms_contents_add_vtk_cell(ms_contents *file, double type, double count,
                                   const double *nodes, int tag, long label);
/* The type of the cells in one of a polydata's four lists: vertices, lines, polygons or strips. */
int ms_vtk_polydata_type(int list);
/* `offsets` are the ends of the cells in `nodes`. Without `types`, all have `type`. */
ms_status ms_contents_add_vtk_cells(ms_contents *file, int count, const double *offsets,
                                    const double *types, int type, double node_count,
                                    const double *nodes);

/* An array of the whole dataset. One that holds a tag and its dimension gives that tag its name. */
ms_status ms_contents_add_vtk_field(ms_contents *file, const char *name, double count,
                                    const double *values);

typedef struct {
  double count, rows; /* the number of values; and of rows, which only HDF5 tells */
  double *values;
} ms_numbers;

typedef MS_LIST(const char *) ms_names;

ms_status ms_hdf5_read(ms_pool *pool, const char *path, const char *dataset, ms_numbers *numbers);
/* Appends the names of a group's members. */
ms_status ms_hdf5_list(ms_pool *pool, const char *path, const char *group, ms_names *names);

#endif
