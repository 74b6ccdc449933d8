#include "base/notice.h"

#include <stdio.h>
#include <stdlib.h>

void ms_notify(const ms_observer *observer, const char *format, ...)
{
  if (!observer || !observer->notice)
    return;
  char *text;
  va_list arguments;
  va_start(arguments, format);
  if (vasprintf(&text, format, arguments) < 0)
    text = NULL;
  va_end(arguments);
  observer->notice(observer->context, text ? text : "A notice is lost for lack of memory.");
  free(text);
}
