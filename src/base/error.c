#include "base/error.h"

#include <stdio.h>
#include <stdlib.h>

struct ms_error {
  ms_error_kind kind;
  ms_error_cause cause;
  char *message;
};

struct ms_error ms_out_of_memory = {MS_ERROR_OTHER, MS_CAUSE_MEMORY, "out of memory"};

ms_status ms_fail_list(ms_error_kind kind, const char *format, va_list arguments)
{
  char *message = NULL;
  struct ms_error *error = malloc(sizeof *error);
  if (!error || vasprintf(&message, format, arguments) < 0) {
    free(error);
    return ms_fail_memory();
  }
  *error = (struct ms_error){kind, MS_CAUSE_UNNAMED, message};
  return error;
}

ms_status ms_fail(ms_error_kind kind, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  const ms_status error = ms_fail_list(kind, format, arguments);
  va_end(arguments);
  return error;
}

ms_status ms_error_because(ms_error_cause cause, ms_status error)
{
  if (error != &ms_out_of_memory)
    error->cause = cause;
  return error;
}

ms_error_cause ms_error_cause_of(ms_status status)
{
  return status ? status->cause : MS_CAUSE_UNNAMED;
}

ms_status ms_error_prefix(ms_status status, const char *format, ...)
{
  if (!status)
    return MS_OK;
  va_list arguments;
  va_start(arguments, format);
  const ms_status context = ms_fail_list(status->kind, format, arguments);
  va_end(arguments);
  const ms_status joined = ms_error_because(
      status->cause, ms_fail(status->kind, "%s: %s", context->message, status->message));
  ms_error_free(context);
  ms_error_free(status);
  return joined;
}

ms_status ms_error_first(ms_status first, ms_status second)
{
  if (!first)
    return second;
  ms_error_free(second);
  return first;
}

bool ms_succeeds(ms_status status)
{
  const bool is_ok = status == MS_OK;
  ms_error_free(status);
  return is_ok;
}

ms_error_kind ms_error_kind_of(ms_status error)
{
  return error->kind;
}

const char *ms_error_message(ms_status error)
{
  return error->message;
}

void ms_error_free(ms_status error)
{
  if (!error || error == &ms_out_of_memory)
    return;
  free(error->message);
  free(error);
}
