#include "model/source.h"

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
      ms_fail(MS_ERROR_INPUT, "%s%s%.0d: %s\n  %.*s\n  %*s^", place.path, place.line ? ":" : "",
              place.line, ms_error_message(cause), (int)strcspn(place.line_start, "\n"),
              place.line_start, place.column, "");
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

static int find_or_follow_alias(const ms_source *source, const char *name)
{
  for (int i = 0; i < source->aliases.count; i++)
    if (ms_text_equal(source->aliases.items[i].alias, name))
      return ms_source_find(source, source->aliases.items[i].target);
  return ms_source_find(source, name);
}

ms_status ms_source_resolve(const ms_source *source, const ms_source_reference *reference,
                            int *variable)
{
  MS_SCRATCH(scratch);
  const bool qualified = strchr(reference->name, '.') != NULL;
  *variable = qualified ? ms_source_find(source, reference->name) : -1;
  for (int end = (int)strlen(reference->scope); !qualified && *variable < 0 && end > 0; end--) {
    if (reference->scope[end] != '.' && reference->scope[end] != '\0')
      continue;
    const char *full;
    MS_TRY(ms_pool_print(&scratch, &full, "%.*s.%s", end, reference->scope, reference->name));
    *variable = find_or_follow_alias(source, full);
  }
  if (*variable >= 0)
    return MS_OK;
  ms_suggestion suggestion = {.word = reference->name};
  for (int i = 0; i < source->variables.count; i++) {
    const char *name = source->variables.items[i].name;
    const bool near = strncmp(name, reference->scope, strcspn(name, ".") + 1) == 0;
    ms_suggestion_offer(&suggestion, near && !qualified ? strrchr(name, '.') + 1 : name);
  }
  return ms_source_fail(reference->place, "unknown variable '%s'%s", reference->name,
                        suggestion.hint);
}
