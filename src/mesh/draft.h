/* A mesh as a reader or a generator first has it, and the repairs that make it an ms_mesh. */
#ifndef MS_MESH_DRAFT_H
#define MS_MESH_DRAFT_H

#include "mesh/mesh.h"

/* An element or a face. */
typedef struct {
  int nodes[MS_MAX_NODES];
  int tag;      /* of a face's surface, or an element's region */
  int origin;   /* an element's index among its file's cells, by which it finds its data */
  bool is_used; /* whether a face was found on the boundary */
  long label;   /* the number that the file gives it, for messages */
} ms_draft_cell;

/* Tags the faces of the boundary that have all their corners among these nodes. */
typedef struct {
  int tag, count;
  int *nodes;
  bool is_used; /* it has tagged a face */
} ms_draft_node_set;

/* The two nodes from which a new node takes its data. */
typedef struct {
  int nodes[2];
} ms_draft_parents;

/* So many elements were listed in two regions, and stay in the region with the tag `winner`. */
typedef struct {
  int loser, winner, count;
  bool keeps_name; /* the two regions are the same, and go by either name */
} ms_draft_overlap;

typedef struct {
  const ms_element *element;
  MS_LIST(ms_vec3) nodes; /* mm */
  MS_LIST(ms_draft_cell) elements;
  MS_LIST(ms_draft_cell) faces;             /* only their corners matter */
  MS_LIST(ms_mesh_tag) names, region_names; /* of the surfaces, and of the regions */
  MS_LIST(ms_draft_node_set) node_sets;
  bool is_lattice;
  MS_LIST(ms_draft_parents) added_nodes; /* the last nodes, which were made by cutting cells */
  /* ms_mesh_finish fills these two. */
  MS_LIST(ms_draft_overlap) overlaps;
  MS_LIST(ms_mesh_tag) aliases; /* second names of regions */
} ms_mesh_draft;

/* Drops unused nodes, repeated elements and faces that are not on the boundary; turns elements and
 * faces the right way out; finds the rest of the boundary. A flat or folded element is an error.
 * An element in several regions stays in the smallest. The draft's elements end up as the mesh's,
 * in its order. */
ms_status ms_mesh_finish(ms_pool *pool, ms_mesh_draft *draft, ms_mesh *mesh);
/* The same for a draft whose `count` `regions` are a bath. `whole` gets the tissue's elements and
 * then the bath's. An element of the tissue has its nodes in the same order in both meshes. */
ms_status ms_mesh_finish_in_bath(ms_pool *pool, ms_mesh_draft *draft, int count, const int *regions,
                                 ms_mesh *tissue, ms_mesh *whole);
/* A step of both: keeps each element once, in the smallest of its regions, and records the
 * overlaps. The first `settled` elements keep their regions. */
ms_status ms_draft_drop_repeats(ms_pool *pool, ms_mesh_draft *draft, int settled);

#endif
