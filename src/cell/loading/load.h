/* Models by name or from a file, ready to run. */
#ifndef MS_CELL_LOADING_LOAD_H
#define MS_CELL_LOADING_LOAD_H

#include "model/roles/roles.h"
#include "model/system.h"

/* `choice` is a built-in model's name, or the path of a CellML, .mmt or .ode file. */
ms_status ms_model_read(ms_pool *pool, const char *choice, bool is_tension,
                        const ms_role_hints *hints, const ms_observer *observer,
                        const ms_source **source);
/* The system's built-in code, or else code from the cache, compiled now if it is not there. */
ms_status ms_model_build(ms_pool *pool, const ms_system *system, const ms_observer *observer,
                         const ms_model **code);

/* The C text must define the record `ms_loaded`. Its library stays loaded for good. */
ms_status ms_model_compile(ms_pool *pool, const char *text, const char *name,
                           const ms_observer *observer, const ms_model **code);
/* Such a notice tells of the cache, not of the run. */
bool ms_notice_is_of_compiling(const char *text);

#endif
