#include "linalg/algebraic.h"

#ifdef MS_HAVE_HYPRE
#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <_hypre_parcsr_ls.h>

enum { HMIS = 10, EXTENDED_PLUS_I = 6, MOST_WEIGHTS = 4, JACOBI = 0 };

bool ms_algebraic_is_available(void)
{
  return true;
}

static ms_status copy_prolongation(ms_pool *pool, hypre_ParCSRMatrix *source, ms_matrix *result)
{
  MS_SCRATCH(scratch);
  const hypre_CSRMatrix *p = hypre_ParCSRMatrixDiag(source);
  const int rows = hypre_CSRMatrixNumRows(p), *start = hypre_CSRMatrixI(p);
  ms_matrix_entry *entries;
  MS_NEW(&scratch, entries, start[rows]);
  for (int row = 0; row < rows; row++)
    for (int n = start[row]; n < start[row + 1]; n++)
      entries[n] = (ms_matrix_entry){row, hypre_CSRMatrixJ(p)[n], hypre_CSRMatrixData(p)[n]};
  return ms_matrix_of_entries(pool, rows, hypre_CSRMatrixNumCols(p), start[rows], entries, result);
}

static HYPRE_IJMatrix copy_matrix(const ms_matrix *matrix, int *lengths)
{
  HYPRE_IJMatrix copy;
  for (int row = 0; row < matrix->rows; row++)
    lengths[row] = matrix->start[row + 1] - matrix->start[row];
  HYPRE_IJMatrixCreate(MPI_COMM_SELF, 0, matrix->rows - 1, 0, matrix->rows - 1, &copy);
  HYPRE_IJMatrixSetObjectType(copy, HYPRE_PARCSR);
  HYPRE_IJMatrixSetRowSizes(copy, lengths);
  HYPRE_IJMatrixInitialize(copy);
  for (int row = 0; row < matrix->rows; row++)
    HYPRE_IJMatrixSetValues(copy, 1, &lengths[row], &row, matrix->column + matrix->start[row],
                            matrix->values + matrix->start[row]);
  HYPRE_IJMatrixAssemble(copy);
  return copy;
}

static ms_status coarsen(ms_pool *pool, const ms_matrix *matrix, int coarsest, bool is_aggressive,
                         int *lengths, ms_algebraic_levels *levels)
{
  HYPRE_Solver amg;
  void *object;
  static bool is_started;
  if (!is_started) {
    ms_mpi_start(); /* which hypre wants even for one process */
    HYPRE_Init();
    is_started = true;
  }
  HYPRE_IJMatrix copy = copy_matrix(matrix, lengths);
  HYPRE_IJMatrixGetObject(copy, &object);
  HYPRE_BoomerAMGCreate(&amg);
  HYPRE_BoomerAMGSetCoarsenType(amg, HMIS);
  HYPRE_BoomerAMGSetInterpType(amg, EXTENDED_PLUS_I);
  HYPRE_BoomerAMGSetPMaxElmts(amg, MOST_WEIGHTS);
  HYPRE_BoomerAMGSetAggNumLevels(amg, is_aggressive);
  HYPRE_BoomerAMGSetMaxLevels(amg, MS_MAX_ALGEBRAIC_LEVELS);
  HYPRE_BoomerAMGSetMaxCoarseSize(amg, coarsest);
  /* Its own cycle is never run, so it need not factor the coarsest level. */
  for (int part = 1; part <= 3; part++)
    HYPRE_BoomerAMGSetCycleRelaxType(amg, JACOBI, part);
  ms_status status = MS_OK;
  if (HYPRE_BoomerAMGSetup(amg, object, NULL, NULL))
    status = ms_fail(MS_ERROR_NUMERICAL, "hypre could not coarsen a matrix");
  const hypre_ParAMGData *data = (const hypre_ParAMGData *)amg;
  levels->count = hypre_ParAMGDataNumLevels(data);
  for (int l = 1; !status && l < levels->count; l++)
    status = copy_prolongation(pool, hypre_ParAMGDataPArray(data)[levels->count - 1 - l],
                               &levels->prolongations[l]);
  HYPRE_ClearAllErrors();
  HYPRE_BoomerAMGDestroy(amg);
  HYPRE_IJMatrixDestroy(copy);
  return status;
}

ms_status ms_algebraic_coarsen(ms_pool *pool, const ms_matrix *matrix, int coarsest,
                               bool is_aggressive, ms_algebraic_levels *levels)
{
  MS_SCRATCH(scratch);
  ms_status status;
  int *lengths;
  levels->count = 1;
  if (matrix->rows <= coarsest)
    return MS_OK;
  MS_NEW(&scratch, lengths, matrix->rows);
  /* hypre has global state, and a study has several runs at a time. */
#pragma omp critical(environment)
  status = coarsen(pool, matrix, coarsest, is_aggressive, lengths, levels);
  return status;
}

#else

bool ms_algebraic_is_available(void)
{
  return false;
}

ms_status ms_algebraic_coarsen(ms_pool *pool, const ms_matrix *matrix, int coarsest,
                               bool is_aggressive, ms_algebraic_levels *levels)
{
  (void)pool, (void)matrix, (void)coarsest, (void)is_aggressive;
  levels->count = 1;
  return MS_OK;
}

#endif
