/* The dense kernels under the factorisations and the cosine modes. */
#ifndef MS_LINALG_BLAS_H
#define MS_LINALG_BLAS_H

#include "base/error.h"

/* Holds BLAS to one thread: more would fight ours for the cores, and change the last bits. */
ms_status ms_blas_start(void);
const char *ms_blas_name(void);

#endif
