#include "linalg/blas.h"

#include <gsl/gsl_cblas.h>
#include <stdatomic.h>
#include <sys/mman.h>

void openblas_set_num_threads(int count) __attribute__((weak));

/* OpenBLAS takes its work space at first use, and if there is no room by then, tries for ever. */
static ms_status take_work_space(void)
{
  const size_t bytes = (size_t)129 << 20;
  void *room = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (room == MAP_FAILED)
    return ms_fail_memory();
  munmap(room, bytes);
  cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, 1, 1, 1,
              &(double){1}, 1, &(double){1}, 1);
  return MS_OK;
}

ms_status ms_blas_start(void)
{
  static atomic_bool has_work_space;
  if (!openblas_set_num_threads)
    return MS_OK;
  openblas_set_num_threads(1);
  if (!has_work_space)
    MS_TRY(take_work_space());
  has_work_space = true;
  return MS_OK;
}

const char *ms_blas_name(void)
{
  return openblas_set_num_threads ? "OpenBLAS" : "a BLAS other than OpenBLAS";
}
