/* The model that an Abaqus deck builds. Numbers and names belong to a scope: the assembly, which is
 * scope 0, or an instance of a part. */
#ifndef MS_MESH_READ_ABAQUS_MODEL_H
#define MS_MESH_READ_ABAQUS_MODEL_H

#include "mesh/read/abaqus/deck.h"

/* What a number or a name stands for. */
typedef enum {
  MS_ABAQUS_NODE,
  MS_ABAQUS_ELEMENT,
  MS_ABAQUS_NODE_SET,
  MS_ABAQUS_ELEMENT_SET,
  MS_ABAQUS_SURFACE,
  MS_ABAQUS_NODE_SURFACE,
  MS_ABAQUS_ORIENTATION,
  MS_ABAQUS_DISTRIBUTION,
  MS_ABAQUS_PART,
  MS_ABAQUS_INSTANCE,
  MS_ABAQUS_TITLE /* any name that may become a tag's */
} ms_abaqus_kind;

typedef struct {
  ms_abaqus_kind kind;
  int scope;
  double label;
  const char *name; /* NULL for a number */
} ms_abaqus_key;

/* x -> turn x + shift */
typedef struct {
  ms_mat3 turn;
  ms_vec3 shift;
} ms_abaqus_motion;

typedef struct {
  const char *name;
  int node_count;
  ms_mat3 turn; /* the instance's rotation, which its orientations follow */
} ms_abaqus_scope;

typedef struct {
  double label;
  int scope, vtk_type;
  int first, size; /* where its nodes' numbers lie in the model's `element_nodes` */
  bool is_mirrored;
  const ms_cursor *place;
} ms_abaqus_element;

enum { MS_ABAQUS_WHOLE, MS_ABAQUS_FREE_FACES = 7 };

typedef struct {
  int index; /* of a node or an element */
  int face;  /* in a surface: 1 to 6 for S1 to S6, the whole element, or all its free faces */
} ms_abaqus_member;

typedef struct {
  ms_abaqus_key key;
  bool is_internal, is_unsorted;
  MS_LIST(ms_abaqus_member) members;
} ms_abaqus_set;

/* A keyword that is read once all the elements are known. */
typedef struct {
  int scope;
  const ms_abaqus_block *block;
  bool is_used;
} ms_abaqus_definition;

typedef struct {
  ms_contents *file; /* holds the nodes' positions */
  ms_pool *pool;     /* holds all the rest, which ends with the reading */
  ms_abaqus_deck deck;
  struct ms_abaqus_entry *entries; /* a hash table from keys to indices */
  size_t entry_count, entry_room;
  double allowance; /* how many more items may be made; see ms_abaqus_spend */
  int scope;
  ms_abaqus_motion system; /* of the coordinates that are being read */
  MS_LIST(ms_abaqus_scope) scopes;
  MS_LIST(ms_abaqus_element) elements; /* in the order of the file's cells */
  MS_LIST(double) element_nodes;
  MS_LIST(ms_abaqus_set) sets;
  MS_LIST(ms_abaqus_definition) definitions; /* orientations and distributions */
  MS_LIST(ms_abaqus_definition) sections;
} ms_abaqus_model;

/* The index that was entered for the key, or -1. */
int ms_abaqus_find(const ms_abaqus_model *model, ms_abaqus_key key);
ms_status ms_abaqus_enter(ms_abaqus_model *model, ms_abaqus_key key, int index);
/* A few lines can ask for any number of items, so each is counted against a limit. */
ms_status ms_abaqus_spend(ms_abaqus_model *model, double count);

/* Finds or makes the set that a parameter names in the present scope; -1 without the parameter. */
ms_status ms_abaqus_open_set(ms_abaqus_model *model, const ms_abaqus_block *block,
                             const char *parameter, ms_abaqus_kind kind, int *set);
/* Adds a member to the set, unless `set` is -1. */
ms_status ms_abaqus_join(ms_abaqus_model *model, int set, ms_abaqus_member member);

typedef MS_LIST(ms_abaqus_member) ms_abaqus_members;

/* The nodes or the elements that a number or a set's name stands for, perhaps after an instance's
 * name and a point. */
ms_status ms_abaqus_look_up(ms_abaqus_model *model, ms_pool *pool, ms_abaqus_kind kind, int scope,
                            const char *word, ms_abaqus_members *members);

ms_vec3 ms_abaqus_move(const ms_abaqus_motion *motion, ms_vec3 point);
/* Reads a rotation from a line with two points on its axis, and an angle in degrees. */
ms_status ms_abaqus_read_rotation(ms_cursor line, ms_abaqus_motion *motion);
/* The rotation about a unit axis, by the right-hand rule. */
ms_mat3 ms_abaqus_rotation(ms_vec3 axis, double radians);

/* The readers of the keywords. */
typedef ms_status ms_abaqus_reader(ms_abaqus_model *model, const ms_abaqus_block *block);
ms_abaqus_reader ms_abaqus_read_nodes, ms_abaqus_read_system, ms_abaqus_generate_nodes,
    ms_abaqus_fill_nodes, ms_abaqus_copy_nodes, ms_abaqus_read_elements,
    ms_abaqus_generate_elements, ms_abaqus_copy_elements, ms_abaqus_read_set,
    ms_abaqus_read_surface, ms_abaqus_read_definition, ms_abaqus_read_section;

/* These fill the file when the whole deck is read, in this order. */
ms_status ms_abaqus_add_cells(ms_abaqus_model *model);
ms_status ms_abaqus_add_fibres(ms_abaqus_model *model);
ms_status ms_abaqus_add_tags(ms_abaqus_model *model);

/* Adds a member of a surface to the file's cells. `dimension` is the mesh's. */
ms_status ms_abaqus_add_face(ms_abaqus_model *model, ms_abaqus_member member, int tag,
                             int dimension);

#endif
