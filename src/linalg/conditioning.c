/* A preconditioned matrix's condition number, from what a Krylov method has seen of it. */
#include <gsl/gsl_eigen.h>
#include <math.h>

#include "linalg/krylov.h"

double ms_krylov_condition(int count, double (*columns)[MS_GMRES_ITERATIONS + 1])
{
  double products[MS_GMRES_ITERATIONS * MS_GMRES_ITERATIONS] = {0}, values[MS_GMRES_ITERATIONS];
  double total = 0; /* only to notice a NaN, on which GSL would not end */
  for (int i = 0; i < count; i++)
    for (int j = 0; j <= i; j++)
      for (int k = 0; k <= j; k++)
        total += products[i * count + j] += columns[i][k] * columns[j][k];
  if (count == 0 || !isfinite(total))
    return NAN;
  gsl_matrix_view matrix = gsl_matrix_view_array(products, (size_t)count, (size_t)count);
  gsl_vector_view spectrum = gsl_vector_view_array(values, (size_t)count);
  double room[2][MS_GMRES_ITERATIONS];
  gsl_eigen_symm(&matrix.matrix, &spectrum.vector,
                 &(gsl_eigen_symm_workspace){.size = (size_t)count, .d = room[0], .sd = room[1]});
  return gsl_vector_max(&spectrum.vector) / gsl_vector_min(&spectrum.vector);
}
