/* Models as C text. One file may hold several, each under its own symbol. It is compiled once for
 * each instruction set, and the portable build holds the records. */
#ifndef MS_MODEL_EMIT_EMIT_H
#define MS_MODEL_EMIT_EMIT_H

#include "model/emit/lu.h"
#include "model/system.h"

/* The sizes and places in a model's C text, which its record and any joined pair need. */
typedef struct {
  const char *symbol;
  ms_lu_pattern pattern;
  int constant_count, factor_count;
  int columns[MS_KERNEL_KINDS], operations[MS_KERNEL_KINDS];
  int *initial_constants; /* for each state, as in ms_model_state */
} ms_emitted_model;

typedef enum { MS_EMIT_WHOLE, MS_EMIT_MEMBRANE_HALF, MS_EMIT_TENSION_HALF } ms_emit_form;

extern const char *const ms_kernel_names[MS_KERNEL_KINDS];

/* What every file starts with. */
void ms_emit_prelude(FILE *file);
ms_status ms_system_jacobian(ms_pool *pool, const ms_system *system, ms_lu_pattern *pattern);
/* Writes the system as the ms_model `symbol`. A half of a joined pair needs no LU. */
ms_status ms_emit_model(ms_pool *pool, const ms_system *system, const char *symbol,
                        ms_emit_form form, FILE *file, ms_emitted_model *result);
/* The parts of that: the table of kernels, and the record, whose functions are written already. */
void ms_emit_kernel_table(const ms_writer *writer, const ms_emitted_model *model);
void ms_emit_record(const ms_writer *writer, const ms_system *system,
                    const ms_emitted_model *model);

/* Writes a model alone, and its half for each kind of feedback that it can take part in. See
 * model/joined.h. */
ms_status ms_emit_halves(ms_pool *pool, const ms_source *source, const char *symbol, FILE *file,
                         ms_emitted_model halves[MS_FEEDBACK_KINDS]);
/* Writes a pair as the ms_model `symbol`, whose kernels call those of its two halves. */
ms_status ms_emit_joined(const ms_system *system, const ms_emitted_model *membrane,
                         const ms_emitted_model *tension, const char *symbol, FILE *file);

#endif
