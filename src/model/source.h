/* A model as its file gives it: named variables, and equations that refer to them. */
#ifndef MS_MODEL_SOURCE_H
#define MS_MODEL_SOURCE_H

#include "model/compiled.h"
#include "model/graph.h"

enum { MS_MAX_VARIABLES = 20000 };

typedef struct {
  const char *path;
  int line, column;
  const char *line_start; /* NULL in XML */
} ms_source_place;

typedef struct {
  const char *name; /* component.variable, or component.variable.nested */
  ms_source_place place;
  int expression; /* a state's is its rate; -1 where the file gives no value */
  bool is_state;
  bool is_dropped;               /* a state that nothing needs */
  int initial_expression;        /* the initial value's node, unless it is a number; or -1 */
  double initial, nominal;       /* NaN where the text gives none */
  double by_type[MS_CELL_TYPES]; /* its value or initial value in other cell types, or NaN */
  double scale, offset; /* unless scale is NaN, the voltage in mV is offset + scale * value */
  const char *unit, *label, *binding; /* NULL where the text gives none */
  const char *unit_name;              /* the file's word for the unit, if that differs */
  const char *term;                   /* its meaning in the Oxford metadata, or NULL */
} ms_source_variable;

/* What a MS_OP_NAME leaf stands for. */
typedef struct {
  const char *name;
  const char *scope; /* the variable in whose equation it stands; empty in an initial value */
  ms_source_place place;
  bool is_rate; /* dot(name) */
  int variable; /* -1 until the source is linked */
} ms_source_reference;

typedef struct {
  const char *alias; /* component.name */
  const char *target;
} ms_source_alias;

typedef struct {
  ms_pool *pool;
  const char *path, *name, *summary, *citation;
  const char *time_unit;        /* NULL for the unit of the variable bound to time */
  const char *likely_time_unit; /* where none is stated, what the other units suggest; or NULL */
  bool is_built_in;
  ms_graph *graph;
  MS_LIST(ms_source_variable) variables;
  MS_LIST(ms_source_reference) references;
  MS_LIST(ms_source_alias) aliases;
  MS_LIST(const char *) notes; /* for the user: what the reader passed over, or had to decide */
  char guesses[800]; /* the roles that neither the file nor the case names, as keys with values */
  unsigned long imports_checksum; /* of the other files that it was read from */
} ms_source;

/* `path` must outlive the result. */
ms_status ms_source_create(ms_pool *pool, const char *path, ms_source **result);
/* Parses the model section of Myokit's .mmt syntax, and links it. `text` must outlive it too. */
ms_status ms_source_parse(ms_pool *pool, const char *path, const char *text, ms_source **result);

/* The same for the .ode syntax of Gotran and gotranx. */
ms_status ms_source_parse_ode(ms_pool *pool, const char *path, const char *text,
                              ms_source **result);

ms_status ms_source_note(ms_source *source, const char *format, ...) MS_PRINTF(2, 3);
/* A variable that has no value yet. */
ms_source_variable ms_source_blank(const char *name, ms_source_place place);
ms_status ms_source_add(ms_source *source, ms_source_variable variable);
/* A leaf for the variable's value, or for its rate. */
ms_status ms_source_refer(ms_source *source, int variable, bool is_rate, ms_source_place place,
                          int *node);

/* Whether the source, which may be NULL, gives an active strain in place of a tension. */
bool ms_source_is_strain(const ms_source *source);
/* Whether a membrane has the calcium, or the surrogate of it, that a tension model needs. */
bool ms_source_can_drive(const ms_source *membrane, const ms_source *tension);
/* Variable indices, or -1. */
int ms_source_find(const ms_source *source, const char *name);
int ms_source_find_label(const ms_source *source, const char *label);
int ms_source_find_binding(const ms_source *source, const char *binding);
/* Whether the user's word is this name, or its end after a dot. */
bool ms_name_ends_with(const char *name, const char *word);
/* Finds a variable by its whole name, or by an ending that no other name has. */
ms_status ms_source_look_up(const ms_source *source, const char *word, int *variable);

/* An expression of constants for the node's value at the start. Its references must be resolved. */
ms_status ms_source_at_start(ms_source *source, int node, int *result);

/* Finds what each reference means, and refuses a variable that depends on itself. */
ms_status ms_source_link(ms_source *source);
/* Marks the variables that a node reads, at first hand or through others. `through_states` goes on
 * into the states' rates. */
ms_status ms_source_mark(const ms_source *source, int node, bool through_states, bool *marks);
/* Marks the nodes in which one rounding could make a jump: all that a floor, a choice or an initial
 * value reads. */
ms_status ms_source_mark_exact(ms_pool *pool, const ms_source *source, bool **marks);
/* A node's value at the initial state, in which `state` has `value`, unless `state` is -1. */
ms_status ms_source_evaluate(const ms_source *source, int node, int state, double value,
                             double *result);

/* An input error with the file, the line, its text and a caret. */
ms_status ms_source_fail(ms_source_place place, const char *format, ...) MS_PRINTF(2, 3)
    __attribute__((returns_nonnull));

#endif
