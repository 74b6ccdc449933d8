#include "linalg/blas.h"

#include <gsl/gsl_cblas.h>

void openblas_set_num_threads(int count) __attribute__((weak));

void ms_blas_use_one_thread(void)
{
  if (openblas_set_num_threads)
    openblas_set_num_threads(1);
  /* OpenBLAS takes its work space at first use, and if there is no room by then, tries for ever. */
  cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, 1, 1, 1,
              &(double){1}, 1, &(double){1}, 1);
}

const char *ms_blas_name(void)
{
  return openblas_set_num_threads ? "OpenBLAS" : "a BLAS other than OpenBLAS";
}
