/* VTK's XML files: unstructured grids with zlib data. */
#ifndef MS_OUTPUT_VTU_H
#define MS_OUTPUT_VTU_H

#include "mesh/anatomy/fibres.h"

typedef struct {
  const char *name;     /* letters, digits, dots and underscores */
  int width;            /* the components at each node or element */
  bool per_element;     /* otherwise the values are at the nodes */
  const double *values; /* written in single precision */
} ms_field;

typedef struct {
  const ms_mesh *mesh;
  int face_count; /* the tagged faces that follow its elements */
  bool has_tags;  /* its files hold the array "tag", and the names of the tags */
  char *geometry; /* encoded once for all files */
  size_t geometry_size;
} ms_vtu;

ms_status ms_vtu_create(ms_pool *pool, const ms_mesh *mesh, ms_vtu *vtu);
ms_status ms_vtu_write(const ms_vtu *vtu, const char *path, int count, const ms_field *fields);
/* If ranks share the mesh, this writes NAME.pvtu for NAME.vtu, and a piece for each in NAME/. */
ms_status ms_vtu_write_shared(const ms_vtu *vtu, const char *path, int count,
                              const ms_field *fields);
/* The three fields "fibre", "sheet" and "normal", at each element's centre. */
ms_status ms_vtu_frame_fields(ms_pool *pool, const ms_vtu *vtu, const ms_fibres *fibres,
                              ms_field *fields);
/* Writes a mesh, which ranks may share, with its tags and, unless `fibres` is NULL, its frames.
 * With `faces`, the tagged faces follow the elements. */
ms_status ms_vtu_write_mesh(const char *path, const ms_mesh *mesh, const ms_fibres *fibres,
                            bool faces);

#endif
