/* Gmsh's MSH 2.2 and 4.1, as text or binary. Physical groups are the tags. */
#ifndef MS_MESH_READ_GMSH_H
#define MS_MESH_READ_GMSH_H

#include "mesh/read/formats.h"

/* A point, curve, surface or volume of the geometry. Its elements are in its `count` groups. */
typedef struct {
  int dimension, number, count;
  double *groups;
  int partition; /* the one that it lies in; 0 if there are none or several */
} ms_gmsh_entity;

typedef struct {
  ms_contents *file;
  ms_cursor *cursor;
  const char *section; /* the name of the one that is being read, such as "$Nodes" */
  bool in_blocks;      /* version 4 lists nodes and elements in a block for each entity */
  ms_number_type size; /* the binary type of its counts */
  MS_LIST(ms_gmsh_entity) entities;
  ms_labels cell_labels;
  bool is_partitioned;
  int partition;         /* that of all the elements so far, or -1 for several; 0 before any */
  MS_LIST(double) steps; /* the time step of each of the file's arrays */
} ms_gmsh_reader;

ms_status ms_gmsh_integer(const ms_gmsh_reader *r, const char *what, ms_number_type type,
                          long *value);
ms_status ms_gmsh_count(const ms_gmsh_reader *r, const char *what, ms_number_type type,
                        long *count);
/* A count that is text even in a binary file. */
ms_status ms_gmsh_count_line(const ms_gmsh_reader *r, const char *what, int *count);
ms_word ms_gmsh_quoted(ms_cursor *cursor);

/* Reads $NodeData, $ElementData or $ElementNodeData. */
ms_status ms_gmsh_read_data(ms_gmsh_reader *r);

#endif
