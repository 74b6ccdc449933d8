/* A = L D U^T in single precision and without pivoting, as a preconditioner. CHOLMOD orders the
 * matrix and finds the supernodes, but its own factors must be definite, symmetric and double.
 * These take a quarter of the memory of UMFPACK's or less, and a solve is bound by that. */
#ifndef MS_LINALG_SUPERNODAL_SUPERNODAL_H
#define MS_LINALG_SUPERNODAL_SUPERNODAL_H

#include <stdbool.h>

#include "linalg/matrix.h"

typedef struct ms_supernodal ms_supernodal;

/* Compressed rows with sorted columns and a symmetric pattern, which must outlive the result. */
ms_status ms_supernodal_create(ms_pool *pool, int size, const long *start, const long *column,
                               ms_supernodal **result);
/* Of the symmetric part if asked, which halves the cost. A pivot of zero is a numerical error. */
ms_status ms_supernodal_factor(ms_supernodal *factors, const double *values, bool symmetric);
void ms_supernodal_solve(const ms_supernodal *factors, const double *b, double *x);
/* For a symmetric matrix. */
ms_solver_operations ms_supernodal_operations(const ms_supernodal *factors);

#endif
