#include "cell/model.h"

#include <string.h>

#include "base/text.h"
#include "model/source.h"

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

static void refresh(ms_cell_model *model)
{
  const ms_model *code = model->code;
  code->prepare(model->parameters, model->constants);
  for (int i = 0; i < code->state_count; i++)
    if (code->states[i].initial_constant >= 0)
      model->initial[i] = model->constants[code->states[i].initial_constant];
}

void ms_cell_model_evaluate(const ms_cell_model *model, ms_isa isa, ms_kernel_kind kind,
                            double *inputs, const double *states, double *result)
{
  const ms_split_kernel *kernel = &model->code->kernels[isa]->split[kind];
  kernel->columns(model->constants, inputs, states, inputs + MS_INPUT_COLUMNS * ms_isa_lanes(isa));
  kernel->rest(model->constants, inputs, states, result);
}

bool ms_cell_model_equals(const ms_cell_model *a, const ms_cell_model *b)
{
  return a->code->states == b->code->states &&
         memcmp(a->parameters, b->parameters, a->code->parameter_count * sizeof(double)) == 0 &&
         memcmp(a->initial, b->initial, a->code->state_count * sizeof(double)) == 0;
}

ms_status ms_cell_model_create(ms_pool *pool, const ms_model *code, ms_cell_model *model)
{
  model->code = code;
  MS_NEW(pool, model->parameters, code->parameter_count);
  MS_NEW(pool, model->constants, code->constant_count);
  for (int i = 0; i < code->parameter_count; i++)
    model->parameters[i] = code->parameters[i].value;
  MS_NEW(pool, model->initial, code->state_count);
  for (int i = 0; i < code->state_count; i++)
    model->initial[i] = code->states[i].initial;
  code->prepare(model->parameters, model->constants);
  return MS_OK;
}

ms_status ms_cell_model_set_type(ms_cell_model *model, ms_cell_type type)
{
  bool has[MS_CELL_TYPES] = {[MS_CELL_EPI] = true};
  for (const ms_model_variant *v = model->code->variants; v->type != MS_CELL_EPI; v++) {
    has[v->type] = true;
    if (v->type == type)
      (v->is_state ? model->initial : model->parameters)[v->index] = v->value;
  }
  refresh(model);
  return has[type] ? MS_OK
                   : ms_fail(MS_ERROR_INPUT, "%s has no type '%s'; it has epi%s%s",
                             model->code->scheme.name, ms_cell_type_name(type),
                             has[MS_CELL_ENDO] ? ", endo" : "", has[MS_CELL_MID] ? ", mid" : "");
}

void ms_cell_model_set(ms_cell_model *model, int parameter, double value)
{
  model->parameters[parameter] = value;
  refresh(model);
}

ms_status ms_model_find_parameter(const ms_model *code, int first, int last, const char *name,
                                  int *index)
{
  ms_suggestion suggestion = {.word = name};
  int rival = *index = -1;
  for (int i = first; i < last; i++) {
    const char *whole = code->parameters[i].name;
    ms_suggestion_offer(&suggestion, strchr(name, '.') ? whole : strrchr(whole, '.') + 1);
    if (!ms_name_ends_with(whole, name))
      continue;
    rival = *index;
    *index = i;
    if (ms_text_equal(whole, name))
      return MS_OK;
  }
  if (rival >= 0)
    return ms_fail(MS_ERROR_INPUT, "'%s' could be %s or %s", name, code->parameters[rival].name,
                   code->parameters[*index].name);
  return *index >= 0
             ? MS_OK
             : ms_fail(MS_ERROR_INPUT,
                       "the model has no parameter '%s'%s ('myosplit help MODEL' lists them)", name,
                       suggestion.hint);
}
