/* What a mesh file holds, in its own unit and order, whatever its format. */
#ifndef MS_MESH_READ_CONTENTS_H
#define MS_MESH_READ_CONTENTS_H

#include "mesh/draft.h"

/* A cell of a file is an element, a face, a line or a point. */
typedef struct {
  /* NULL for a cell that is of no use, such as a polyline. A wedge or a pyramid is a hexahedron
   * with repeated nodes. */
  const ms_element *kind;
  int first; /* where its nodes start in the file's list `nodes` */
  int tag;
  int origin; /* the cell whose data it has: itself, unless it repeats one under another tag */
  bool may_be_inside; /* a face whose tag is meant only if it is on the boundary */
  long label;         /* its number in the file */
} ms_file_cell;

static inline bool ms_cell_has_dimension(const ms_file_cell *cell, int dimension)
{
  return cell->kind && cell->kind->dimension == dimension;
}

typedef struct {
  const char *name;
  bool per_cell;
  int width, count; /* both 0 for an array of which only the name was read */
  double *values;   /* `width` for each of `count` points or cells; NaN where the file gives none */
  long capacity;    /* the room in points or cells, for an array that grows as pieces are joined */
  bool is_used;
} ms_file_array;

/* What the user is to be told; see account.h. */
typedef struct {
  const char *path, *text;
  bool is_omission;
} ms_file_remark;

/* The name of a tag on the cells of one dimension; -1 stands for that of the faces. */
typedef struct {
  int dimension;
  ms_mesh_tag tag;
} ms_file_name;

/* Finds items by the numbers that a file gives them. */
typedef struct {
  long label;
  int index;
} ms_label;
typedef MS_LIST(ms_label) ms_labels;

typedef struct ms_contents {
  ms_pool *pool;
  const char *path, *format;
  const char *tag_arrays; /* the user's choice among the cell arrays, or NULL */
  /* The mesh's file, if this one adds tags or fibres to it, and may use its points and cells. */
  const struct ms_contents *host;
  double unit;        /* in mm, where the format has a usual one; otherwise 0 */
  double stated_unit; /* the same, where the file itself names one */
  MS_LIST(ms_vec3) points;
  ms_labels point_labels;
  MS_LIST(ms_file_cell) cells;
  MS_LIST(int) nodes; /* the indices of all the cells' points, cell after cell */
  MS_LIST(ms_file_array) arrays;
  MS_LIST(ms_file_name) names;
  MS_LIST(ms_draft_node_set) node_sets;
  MS_LIST(ms_file_remark) remarks;
  bool has_outlines; /* its untagged lines are the edges of the geometry that was meshed */
  bool has_own_tags; /* its format has tags, so arrays give others only at the user's choice */
} ms_contents;

/* Reads a file of any format. The caller sets `pool`, `path`, `tag_arrays` and `host`. */
ms_status ms_contents_read(ms_contents *file);
/* Adds the tagged faces and cells of another file on the same points, or on some of them. */
ms_status ms_contents_merge(ms_contents *file, ms_contents *other);
/* Adds the faces of another file as a surface. `name` is that file's path, or PATH:TAG. */
ms_status ms_contents_add_surface(ms_contents *file, const char *name);
/* Makes elements of the cells of the highest dimension, cut into simplices if they are of several
 * kinds, and faces of those one dimension lower. `scale` is the file's unit in mm. */
ms_status ms_contents_draft(ms_contents *file, double scale, ms_mesh_draft *draft);
/* The direction that an array on the file's points gives to a node of its draft. */
ms_vec3 ms_draft_direction_at(const ms_mesh_draft *draft, const ms_file_array *array, int node);

/* The rest is for the readers, which add the place in the file to any error. */
ms_status ms_contents_add_point(ms_contents *file, const double *position);
/* `nodes` are indices of points, in our order. */
ms_status ms_contents_add_cell(ms_contents *file, const ms_element *kind, const double *nodes,
                               int tag, long label);
/* Gives the cell a tag. If it has one already, it is listed again for the new one. */
ms_status ms_contents_repeat_cell(ms_contents *file, int cell, int tag);
ms_status ms_contents_add_name(ms_contents *file, int dimension, int tag, const char *name);
ms_status ms_contents_add_array(ms_contents *file, ms_file_array array);
/* Adds an array of `count` fibres (k = 0) or sheets (k = 1), which it shares. */
ms_status ms_contents_add_directions(ms_contents *file, int k, bool per_cell, int count,
                                     ms_vec3 *directions);
/* Records the name of an array whose values are of no use. */
ms_status ms_contents_skip_array(ms_contents *file, const char *name, bool per_cell);
/* Adds a direction to a sum of directions, as a unit vector whose sign agrees with the sum. */
void ms_direction_add(ms_vec3 *sum, ms_vec3 direction);
/* Gives tags to the cells from the array that seems to hold them. */
ms_status ms_contents_tag_cells(ms_contents *file);
/* Lists these cells again, under a tag with a name. Without cells, it names a set of nodes. */
ms_status ms_contents_name_cells(ms_contents *file, int count, const int *cells, int tag,
                                 const char *name);
bool ms_contents_could_be_tags(const ms_contents *file, const ms_file_array *array);
/* Drops the signs of tags, for formats in which they may only say which way a face looks. If any
 * number occurs with both signs, all stay. */
ms_status ms_contents_drop_signs(ms_contents *file);
/* The first array with one of these names, which have spaces between; or NULL. */
const ms_file_array *ms_contents_array(const ms_contents *file, const char *names, int width);
/* The highest dimension of its cells, or -1. */
int ms_contents_dimension(const ms_contents *file);
int ms_contents_unused_tag(const ms_contents *file);
/* The value as a tag; 0 if it cannot be one, such as the 2^64 - 1 of an unmarked face. */
int ms_tag_of(double value);
/* The value as a count; 0 if it cannot be one. */
int ms_count_of(double value);

/* Sorts the labels. Unless `what`, the items' noun, is NULL, a repeated label is an error. */
ms_status ms_labels_sort(ms_labels *labels, const char *what);
/* The index of the item with this label, or -1. The labels must be sorted. */
int ms_labels_find(const ms_labels *labels, double label);
/* Replaces the numbers of a cell's nodes by their indices. */
ms_status ms_contents_find_points(const ms_contents *file, long cell, int count, double *nodes);

#endif
