/* The built-in models, and a model together with its parameter values. */
#ifndef MS_CELL_MODEL_H
#define MS_CELL_MODEL_H

#include "base/pool.h"
#include "model/compiled.h"

ms_family ms_membrane_models, ms_tension_models;

/* Every compiled model, joined ones included, by index; then NULL. */
const ms_model *ms_model_at(int index);
/* The built-in model made of these parts, either of which may be NULL; NULL if there is none. */
const ms_model *ms_model_find(const char *membrane, const char *tension);

typedef struct {
  const ms_model *code;
  double *parameters, *constants, *initial;
} ms_cell_model;

/* Starts from the parameter values of the model's text. */
ms_status ms_cell_model_create(ms_pool *pool, const ms_model *code, ms_cell_model *model);
/* Takes that type's parameters and initial values. A type that the model lacks is an error. */
ms_status ms_cell_model_set_type(ms_cell_model *model, ms_cell_type type);
void ms_cell_model_set(ms_cell_model *model, int parameter, double value);
/* A kernel without a table. `inputs` has room for its columns, for each of the set's lanes. */
void ms_cell_model_evaluate(const ms_cell_model *model, ms_isa isa, ms_kernel_kind kind,
                            double *inputs, const double *states, double *result);
bool ms_cell_model_equals(const ms_cell_model *a, const ms_cell_model *b);
/* Looks for a name, or an end that only one has, among the parameters from `first` up to `last`. */
ms_status ms_model_find_parameter(const ms_model *code, int first, int last, const char *name,
                                  int *index);

#endif
