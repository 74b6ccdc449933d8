/* Warnings and events, for whoever watches a run. */
#ifndef MS_BASE_NOTICE_H
#define MS_BASE_NOTICE_H

#include "base/error.h"

/* Formats a sentence, and passes it to the observer, which may be NULL. */
void ms_notify(const ms_observer *observer, const char *format, ...) MS_PRINTF(2, 3);

#endif
