/* VTK's XML files: unstructured grids with zlib data. */
#ifndef MS_OUTPUT_VTU_H
#define MS_OUTPUT_VTU_H

#include "mesh/anatomy/fibres.h"

typedef struct {
  const char *name; /* letters, digits, dots and underscores */
  int width;
  bool per_element;
  const double *values; /* written in single precision */
} ms_field;

typedef struct {
  const ms_mesh *mesh;
  int face_count; /* the tagged faces that follow its elements */
  bool has_tags;
  char *geometry; /* encoded once for all files */
  size_t geometry_size;
} ms_vtu;

ms_status ms_vtu_create(ms_pool *pool, const ms_mesh *mesh, ms_vtu *vtu);
ms_status ms_vtu_write(const ms_vtu *vtu, const char *path, int count, const ms_field *fields);
/* As that. But if ranks share the mesh, NAME.vtu becomes NAME.pvtu, and a piece each in NAME/. */
ms_status ms_vtu_write_shared(const ms_vtu *vtu, const char *path, int count,
                              const ms_field *fields);
/* Likewise, the mesh with its tags and, unless `fibres` is NULL, the frame at each element's
 * centre. With `faces`, the tagged ones follow the elements. */
ms_status ms_vtu_write_mesh(const char *path, const ms_mesh *mesh, const ms_fibres *fibres,
                            bool faces);

#endif
