/* The dense kernels under the factorisations and the cosine modes. */
#ifndef MS_LINALG_BLAS_H
#define MS_LINALG_BLAS_H

/* BLAS threads would fight ours for the cores, and make results depend on their number. */
void ms_blas_use_one_thread(void);
const char *ms_blas_name(void);

#endif
