#include "base/notice.h"

#include <stdio.h>

void ms_notify(const ms_observer *observer, const char *format, ...)
{
  if (!observer || !observer->notice)
    return;
  char text[1000];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  observer->notice(observer->context, text);
}
