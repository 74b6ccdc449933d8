/* Sparse matrices in compressed rows, with sorted columns. An entry is a square block of 1 to 3
 * rows, stored by rows; vectors hold each node's components together. */
#ifndef MS_LINALG_MATRIX_H
#define MS_LINALG_MATRIX_H

#include "base/parallel/halo.h"

typedef struct {
  int length; /* how many rows from this one on are one stencil, shifted */
  int model;  /* the row that holds the stencil: this one, or an earlier one still in cache */
} ms_matrix_run;

typedef struct {
  int rows, columns, block;
  int *start, *column;
  double *values;
  ms_matrix_run *runs; /* NULL, or one for each row */
  const ms_halo *halo; /* NULL, or the rows'; then a square matrix has this rank's elements alone */
} ms_matrix;

typedef struct {
  int row, column;
  double value;
} ms_matrix_entry;

typedef struct {
  double setup, solve;    /* the arithmetic in making a preconditioner, and in using it once */
  double setup_in_solves; /* about how many uses take as long as the making */
} ms_solver_cost;

/* Dense kernels run a factorisation's operations about this much faster than a solve's. */
enum { MS_DENSE_SPEED = 12 };

/* A factorisation takes `overhead` solves to gather its fronts, and its arithmetic runs `speed`
 * times as fast as a solve's. Counts stand in for the clock, so that runs repeat to the bit. */
static inline ms_solver_cost ms_solver_cost_of(double setup, double solve, int overhead, int speed)
{
  return (ms_solver_cost){setup, solve, overhead + setup / solve / speed};
}

/* Zeros wherever two nodes share a group; there are `group_count` groups of `group_size` nodes. */
ms_status ms_matrix_of_groups(ms_pool *pool, int nodes, int group_count, int group_size,
                              const int *groups, ms_matrix *result);
/* A matrix from a list of entries, of which those at one place are added. */
ms_status ms_matrix_of_entries(ms_pool *pool, int rows, int columns, int count,
                               const ms_matrix_entry *entries, ms_matrix *result);
/* Zero blocks on a pattern that is shared with `model`. */
ms_status ms_matrix_like(ms_pool *pool, const ms_matrix *model, int block, ms_matrix *result);
/* The transpose of a matrix of block size 1. */
ms_status ms_matrix_transpose(ms_pool *pool, const ms_matrix *matrix, ms_matrix *result);
/* (A + A^T) / 2, into a matrix on the same pattern, which must be symmetric. */
void ms_matrix_symmetric_part(const ms_matrix *matrix, const ms_matrix *result);

size_t ms_matrix_value_count(const ms_matrix *matrix);
/* The index of an entry that the pattern has. */
int ms_matrix_find(const ms_matrix *matrix, int row, int column);

static inline double *ms_matrix_block(const ms_matrix *matrix, int entry)
{
  return matrix->values + (size_t)entry * matrix->block * matrix->block;
}

/* On a regular grid most rows repeat an earlier one, and products need not read them. Once that is
 * allowed, the runs must be found again whenever the values change. For square matrices. */
ms_status ms_matrix_allow_runs(ms_pool *pool, ms_matrix *matrix);
void ms_matrix_find_runs(const ms_matrix *matrix);

/* y = A x */
void ms_matrix_apply(const ms_matrix *matrix, const double *x, double *y);
/* y = b - A x; y may be b. */
void ms_matrix_residual(const ms_matrix *matrix, const double *b, const double *x, double *y);
/* On many ranks those two give each rank's part of a shared node's sum; these give the whole. */
void ms_matrix_apply_whole(const ms_matrix *matrix, const double *x, double *y);
void ms_matrix_residual_whole(const ms_matrix *matrix, const double *b, const double *x, double *y);
/* The diagonal's blocks, summed over the ranks. */
void ms_matrix_diagonal(const ms_matrix *matrix, double *blocks);
/* y = A x for a matrix of block size 1 and vectors with `width` components at each node. */
void ms_matrix_apply_each(const ms_matrix *matrix, int width, const double *x, double *y);

void ms_sort_indices(int count, int *indices);
/* How many of the sorted values are below the limit, by bisection. */
int ms_count_below(int count, const int *sorted, long limit);
/* The error for more entries than an int counts. */
ms_status ms_matrix_too_large(void);

#endif
