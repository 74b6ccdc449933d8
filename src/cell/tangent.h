/* The cells' rates and their derivatives, for a solver that has the cells among its unknowns.
 * Tables of values are laid out as the cells' states. */
#ifndef MS_CELL_TANGENT_H
#define MS_CELL_TANGENT_H

#include "cell/cells.h"

/* The values at which the rates are taken, or their changes. An array that is NULL is zero. */
typedef struct {
  const double *states;
  const double *voltage; /* in place of its row */
  const double *inputs[MS_INPUT_COUNT];
} ms_cell_arguments;

typedef struct ms_cell_tangent ms_cell_tangent;

ms_status ms_cell_tangent_create(ms_pool *pool, const ms_cells *cells, size_t stride,
                                 ms_cell_tangent **result);
/* Gives the rates, and keeps their derivatives for the functions below. */
void ms_cell_tangent_evaluate(const ms_cell_tangent *tangent, const ms_cell_arguments *at,
                              double *rates);
/* The change of the rates. The stimulus and a given calcium do not change. */
void ms_cell_tangent_apply(const ms_cell_tangent *tangent, const ms_cell_arguments *change,
                           double *rates);
/* For each state, how large an error makes y - h f(y) off by its own size and its nominal one. */
void ms_cell_tangent_scales(const ms_cell_tangent *tangent, const double *states, double h,
                            double *scales);
/* Factors I - h J. The rows that are `held` become those of I. */
void ms_cell_tangent_factor(const ms_cell_tangent *tangent, double h, const bool *held);
void ms_cell_tangent_solve(const ms_cell_tangent *tangent, double *values);

#endif
