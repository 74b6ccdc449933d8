/* A case's file brought up to date, with its comments and its layout kept. */
#ifndef MS_RECORD_REVISION_H
#define MS_RECORD_REVISION_H

#include "case/case.h"

/* Writes the case at `path` with the settings in force. If that file is no case, the error is one
 * of input, and nothing is written. */
ms_status ms_case_revise(const ms_case *settings, const char *path, FILE *file);

#endif
