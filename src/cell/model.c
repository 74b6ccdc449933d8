#include "cell/model.h"

#include "base/text.h"

/* The build writes this list, which ends with NULL, from the files in models/. */
extern const ms_model *const ms_built_in_models[];

const ms_model *ms_model_at(int index)
{
  return ms_built_in_models[index];
}

static const ms_scheme *lone_model(int index, bool tension)
{
  for (int i = 0; ms_model_at(i); i++)
    if (!(tension ? ms_model_at(i)->membrane_name : ms_model_at(i)->tension_name) && index-- == 0)
      return &ms_model_at(i)->scheme;
  return NULL;
}

const ms_scheme *ms_membrane_models(int index)
{
  return lone_model(index, false);
}

const ms_scheme *ms_tension_models(int index)
{
  return lone_model(index, true);
}

static bool same_part(const char *a, const char *b)
{
  return a ? ms_text_equal(a, b) : !b;
}

const ms_model *ms_model_find(const char *membrane, const char *tension)
{
  for (int i = 0; ms_model_at(i); i++)
    if (same_part(ms_model_at(i)->membrane_name, membrane) &&
        same_part(ms_model_at(i)->tension_name, tension))
      return ms_model_at(i);
  return NULL;
}

ms_status ms_cell_model_create(ms_pool *pool, const ms_model *code, ms_cell_model *model)
{
  model->code = code;
  MS_NEW(pool, model->parameters, code->parameter_count);
  MS_NEW(pool, model->constants, code->constant_count);
  for (int i = 0; i < code->parameter_count; i++)
    model->parameters[i] = code->parameters[i].value;
  code->prepare(model->parameters, model->constants);
  return MS_OK;
}

void ms_cell_model_set(ms_cell_model *model, int parameter, double value)
{
  model->parameters[parameter] = value;
  model->code->prepare(model->parameters, model->constants);
}

ms_status ms_model_find_parameter(const ms_model *code, int first, int last, const char *name,
                                  int *index)
{
  ms_suggestion suggestion = {.word = name};
  for (*index = first; *index < last; ++*index) {
    if (ms_text_equal(code->parameters[*index].name, name))
      return MS_OK;
    ms_suggestion_offer(&suggestion, code->parameters[*index].name);
  }
  return ms_fail(MS_ERROR_INPUT,
                 "the model has no parameter '%s'%s ('myosplit help MODEL' lists them)", name,
                 suggestion.hint);
}
