/* The arrays of VTK's XML files: text, base64 or raw; inline or appended; compressed or not. */
#ifndef MS_MESH_READ_VTK_DATA_H
#define MS_MESH_READ_VTK_DATA_H

#include "mesh/read/formats.h"

typedef struct {
  ms_contents *file; /* gets a remark on any values beyond an array's count */
  const xmlNode *root;
  const char *appended, *end; /* <AppendedData>, from just after its underscore; or NULL */
  bool raw;                   /* that data is not in base64 */
} ms_vtk_data;

/* The array must hold `count` numbers. One of strings or bits leaves `*values` NULL. */
ms_status ms_vtk_data_read(ms_pool *pool, const ms_vtk_data *data, const xmlNode *array,
                           double count, double **values);

/* Reads the first string of an array of strings, or as much of it as can be read. */
ms_status ms_vtk_data_string(const ms_vtk_data *data, const xmlNode *array, ms_word *word);

#endif
