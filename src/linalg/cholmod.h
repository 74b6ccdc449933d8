/* CHOLMOD's analysis, on which our own supernodal factors stand too. */
#ifndef MS_LINALG_CHOLMOD_H
#define MS_LINALG_CHOLMOD_H

#include <cholmod.h>

#include "linalg/direct.h"

/* Orders the matrix and finds its factors' pattern, as `common` asks. NULL if memory runs out. */
cholmod_factor *ms_cholmod_analyse(const ms_scalar_matrix *matrix, cholmod_common *common);

#endif
