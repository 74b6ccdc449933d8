/* Writes a mesh with its tags, and unless `fibres` is NULL, each element's central frame. */
#ifndef MS_MESH_WRITE_WRITE_H
#define MS_MESH_WRITE_WRITE_H

#include "mesh/anatomy/fibres.h"

/* MSH 2.2 text, in mm. */
ms_status ms_write_gmsh(const char *path, const ms_mesh *mesh, const ms_fibres *fibres);
/* STEM.pts in um, STEM.elem, STEM.lon, and STEM.NAME.surf for each surface. The mesh is linear. If
 * any of them exists, none is written. */
ms_status ms_write_carp(const char *path, const ms_mesh *mesh, const ms_fibres *fibres);

typedef struct {
  char text[128];
} ms_tag_name;

/* A tag's name in letters, digits, '-' and '_'; for a surface from a file, that file's stem. It is
 * empty if the tag has no name. */
ms_tag_name ms_tag_plain_name(const ms_mesh_tag *tag);

#endif
