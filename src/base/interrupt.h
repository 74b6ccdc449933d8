/* The command's request to stop, which a signal makes. Long computations look for it as they go.
 * The library never makes one; its runs stop through their observers. */
#ifndef MS_BASE_INTERRUPT_H
#define MS_BASE_INTERRUPT_H

#include "base/error.h"

/* A signal handler may call any of the first four. */
void ms_interrupt_request(void);
bool ms_interrupt_is_requested(void);
/* Declares that there are now results to keep, so a handler must wait for the run to end itself. */
void ms_interrupt_await(void);
bool ms_interrupt_is_awaited(void);
/* Lets ms_interrupt_check fail on this thread, during work that can be thrown away or undone. */
void ms_interrupt_allow(bool allows);
/* The error of an interruption, if one is requested and this thread allows it at present. */
ms_status ms_interrupt_check(void);

#endif
