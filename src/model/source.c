#include "model/source.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

ms_status ms_source_fail(ms_source_place place, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  const ms_status cause = ms_fail_list(MS_ERROR_INPUT, format, arguments);
  va_end(arguments);
  /* A formula has no line, and a precision of zero prints no digit for a zero. */
  const ms_status error =
      !place.line_start
          ? ms_fail(MS_ERROR_INPUT, "%s:%d: %s", place.path, place.line, ms_error_message(cause))
          : ms_fail(MS_ERROR_INPUT, "%s%s%.0d: %s\n  %.*s\n  %*s^", place.path,
                    place.line ? ":" : "", place.line, ms_error_message(cause),
                    (int)strcspn(place.line_start, "\n"), place.line_start, place.column, "");
  ms_error_free(cause);
  return error;
}

int ms_source_find(const ms_source *source, const char *name)
{
  for (int i = 0; i < source->variables.count; i++)
    if (ms_text_equal(source->variables.items[i].name, name))
      return i;
  return -1;
}

int ms_source_find_label(const ms_source *source, const char *label)
{
  for (int i = 0; i < source->variables.count; i++)
    if (ms_text_equal(source->variables.items[i].label, label))
      return i;
  return -1;
}

int ms_source_find_binding(const ms_source *source, const char *binding)
{
  for (int i = 0; i < source->variables.count; i++)
    if (ms_text_equal(source->variables.items[i].binding, binding))
      return i;
  return -1;
}

ms_status ms_source_create(ms_pool *pool, const char *path, ms_source **result)
{
  MS_NEW(pool, *result, 1);
  **result =
      (ms_source){.pool = pool, .path = path, .name = "unnamed", .summary = "", .citation = ""};
  return ms_graph_create(pool, &(*result)->graph);
}

ms_status ms_source_note(ms_source *source, const char *format, ...)
{
  char text[1000], *copy;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  MS_TRY(ms_text_copy(source->pool, text, &copy));
  MS_APPEND(source->pool, source->notes, copy);
  return MS_OK;
}

ms_source_variable ms_source_blank(const char *name, ms_source_place place)
{
  return (ms_source_variable){.name = name,
                              .place = place,
                              .expression = -1,
                              .initial_expression = -1,
                              .initial = NAN,
                              .nominal = NAN,
                              .by_type = {NAN, NAN, NAN},
                              .scale = NAN};
}

ms_status ms_source_add(ms_source *source, ms_source_variable variable)
{
  if (source->variables.count == MS_MAX_VARIABLES)
    return ms_source_fail(variable.place, "a model may have %d variables", MS_MAX_VARIABLES);
  MS_APPEND(source->pool, source->variables, variable);
  return MS_OK;
}

ms_status ms_source_refer(ms_source *source, int variable, bool is_rate, ms_source_place place,
                          int *node)
{
  *node = ms_graph_leaf(source->graph, MS_OP_NAME, source->references.count);
  MS_APPEND(
      source->pool, source->references,
      (ms_source_reference){source->variables.items[variable].name, "", place, is_rate, variable});
  return MS_OK;
}

bool ms_name_ends_with(const char *name, const char *word)
{
  const size_t whole = strlen(name), part = strlen(word);
  return ms_text_ends_with(name, word) && (whole == part || name[whole - part - 1] == '.');
}

ms_status ms_source_look_up(const ms_source *source, const char *word, int *variable)
{
  ms_suggestion suggestion = {.word = word};
  *variable = ms_source_find(source, word);
  if (*variable >= 0)
    return MS_OK;
  for (int i = 0; i < source->variables.count; i++) {
    const char *name = source->variables.items[i].name;
    ms_suggestion_offer(&suggestion, strchr(word, '.') ? name : strrchr(name, '.') + 1);
    if (ms_name_ends_with(name, word) && *variable >= 0)
      return ms_fail(MS_ERROR_INPUT, "'%s' could be %s or %s", word,
                     source->variables.items[*variable].name, name);
    *variable = ms_name_ends_with(name, word) ? i : *variable;
  }
  return *variable >= 0 ? MS_OK
                        : ms_fail(MS_ERROR_INPUT, "%s has no variable '%s'%s", source->path, word,
                                  suggestion.hint);
}

bool ms_source_is_strain(const ms_source *source)
{
  const int variable = source ? ms_source_find_label(source, "active_strain") : -1;
  return variable >= 0 && source->variables.items[variable].is_state;
}

bool ms_source_can_drive(const ms_source *membrane, const ms_source *tension)
{
  return ms_source_find_label(membrane, "calcium") >= 0 ||
         (ms_source_is_strain(tension) && ms_source_find_label(membrane, "calcium_surrogate") >= 0);
}
