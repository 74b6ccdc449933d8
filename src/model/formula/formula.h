/* Formulas in x, y, z and t, in the models' syntax, that may use each other by name. */
#ifndef MS_MODEL_FORMULA_FORMULA_H
#define MS_MODEL_FORMULA_FORMULA_H

#include "base/function.h"
#include "base/pool.h"

typedef struct {
  const char *name, *text;
  const char *place; /* for messages */
  bool is_rate;      /* the text is the rate of a function of time that starts at zero */
} ms_definition;

typedef struct ms_formulas ms_formulas;

/* Checks the definitions, which must outlive the result, and integrates the rates up to `end`. */
ms_status ms_formulas_create(ms_pool *pool, int count, const ms_definition *definitions, double end,
                             ms_formulas **result);

typedef enum { MS_FORMULA_COURSE, MS_FORMULA_FIELD, MS_FORMULA_FIELD_AND_GRADIENT } ms_formula_kind;

/* A course may depend on t alone. With a gradient, that fills the next three functions. */
ms_status ms_formulas_compile(ms_formulas *formulas, const char *text, const char *place,
                              ms_formula_kind kind, ms_function *functions);

#endif
