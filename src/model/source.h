/* A model as its text gives it: named variables, and equations whose names are not yet resolved. */
#ifndef MS_MODEL_SOURCE_H
#define MS_MODEL_SOURCE_H

#include "model/compiled.h"
#include "model/graph.h"

typedef struct {
  const char *path;
  int line, column;
  const char *line_start;
} ms_source_place;

typedef struct {
  const char *name; /* component.variable, or component.variable.nested */
  ms_source_place place;
  int expression; /* a state's is its rate */
  bool is_state;
  double initial, nominal;       /* NaN where the text gives none */
  double by_type[MS_CELL_TYPES]; /* its number or initial value in other cell types; NaN likewise */
  const char *unit, *label, *binding; /* NULL where the text gives none */
} ms_source_variable;

/* What a MS_OP_NAME leaf stands for. */
typedef struct {
  const char *name;
  const char *scope; /* the variable in whose equation it stands */
  ms_source_place place;
  bool is_rate; /* dot(name) */
} ms_source_reference;

typedef struct {
  const char *alias; /* component.name */
  const char *target;
} ms_source_alias;

typedef struct {
  const char *path, *name, *summary, *citation;
  ms_graph *graph;
  MS_LIST(ms_source_variable) variables;
  MS_LIST(ms_source_reference) references;
  MS_LIST(ms_source_alias) aliases;
} ms_source;

/* Parses the model section of Myokit's .mmt syntax. `path` and `text` must outlive the result. */
ms_status ms_source_parse(ms_pool *pool, const char *path, const char *text, ms_source **result);

/* Variable indices, or -1. */
int ms_source_find(const ms_source *source, const char *name);
int ms_source_find_label(const ms_source *source, const char *label);
int ms_source_find_binding(const ms_source *source, const char *binding);
/* The variable that a reference means: the nearest of that name in its scope. */
ms_status ms_source_resolve(const ms_source *source, const ms_source_reference *reference,
                            int *variable);

/* An input error with the file, the line, its text and a caret. */
ms_status ms_source_fail(ms_source_place place, const char *format, ...) MS_PRINTF(2, 3)
    __attribute__((returns_nonnull));

#endif
