/* Units as Gotran's files write them. */
#ifndef MS_MODEL_ODE_UNITS_H
#define MS_MODEL_ODE_UNITS_H

#include "model/mmt/scanner.h"

/* From "mmole*l**-1" to "mmol*l^-1", in place. NULL if it is empty. */
const char *ms_ode_unit(char *text);
/* A comment after an equation gives its unit, if it is one. The cursor is at the line's end. */
ms_status ms_ode_unit_in_comment(const ms_scanner *scanner, const char **unit);
/* The format has no unit of time. This is "s" if the other units suggest that, or else NULL. */
const char *ms_ode_likely_time_unit(const ms_source *source);

#endif
