/* Prints graph nodes as straight-line C over ms_real (base/lanes.h). */
#ifndef MS_MODEL_EMIT_WRITER_H
#define MS_MODEL_EMIT_WRITER_H

#include <stdio.h>

#include "model/graph.h"

typedef struct {
  ms_pool *pool;
  const ms_graph *graph;
  FILE *file;
  const char *symbol;     /* of the model; it starts the name of each function */
  MS_LIST(int) constants; /* the nodes, free of states, that the functions so far have read */
  const int *inputs;      /* NULL, or by node: the input that holds it, if that is not 0 */
  int operations;         /* in the last function */
} ms_writer;

/* A function (constants, inputs, states, result) that stores the nodes in order. */
ms_status ms_writer_function(ms_writer *writer, const char *name, int count, const int *nodes);
/* The place among the constants of a node that is free of states. */
ms_status ms_writer_constant(ms_writer *writer, int node, int *slot);
/* The function `prepare`, which fills the constants. It must come after all the others. */
ms_status ms_writer_prepare(ms_writer *writer);
void ms_writer_string(const ms_writer *writer, const char *text);
/* The member `name` of a record, as an array of these indices. */
void ms_writer_indices(const ms_writer *writer, const char *name, int count, const int *indices);
/* One item in an array of ms_term. */
void ms_writer_term(const ms_writer *writer, int to, int left, int right);

#endif
