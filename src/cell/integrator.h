/* The record of a method for the cell equations. */
#ifndef MS_CELL_INTEGRATOR_H
#define MS_CELL_INTEGRATOR_H

#include "cell/methods/table.h"

enum { MS_MOST_TABLES = 2 };

/* Cells to advance. Their inputs hold through the interval, unless the stretch has a curvature. */
typedef struct {
  int first, last;
  size_t stride;
  double *states; /* state s of cell c is at s * stride + c */
  double *steps;  /* the step that each cell tries next; 0 if unknown */
  const double *inputs[MS_INPUT_COUNT];
  /* NULL, or b in: stretch(t) = stretch + stretch_rate t + b t^2 */
  const double *stretch_curvature;
  double duration;
  long parts; /* the number of steps that a method of fixed order takes */
  const ms_voltage_table *tables[MS_MOST_TABLES]; /* as the method lists them; NULL to do without */
  /* For a stage of `imex`: unless this is NULL, the voltage stays and this gets its rate. */
  double *voltage_rates;
  double *jumps; /* 1 for a cell whose equations were far from linear over the step, or 0 */
  unsigned held; /* a bit for each of the tension model's states that stays too */
} ms_cell_range;

typedef struct {
  ms_kernel_kind kind;
  double step; /* the step that the table is for, as a fraction of the method's */
} ms_table_use;

typedef struct ms_integrator_work ms_integrator_work;

typedef struct {
  ms_scheme scheme;
  int fixed_order; /* of a method that is told its step; 0 for an adaptive one */
  int table_count;
  ms_table_use tables[MS_MOST_TABLES];
  /* Work space for one thread. A state's error is held below tolerance * (|state| + nominal). */
  ms_status (*create)(ms_pool *pool, const ms_cell_model *model, double tolerance,
                      ms_integrator_work **work);
  /* Adds the accepted steps to `step_count`. Returns -1, or a cell that it could not advance. */
  int (*advance)(ms_integrator_work *work, const ms_cell_range *range, long *step_count);
} ms_integrator;

extern const ms_integrator ms_integrator_sdirk3, ms_integrator_arkode, ms_integrator_cvode,
    ms_integrator_rush_larsen, ms_integrator_grl2, ms_integrator_imex;

/* Each member is the first field of an ms_integrator. */
ms_family ms_integrators;

#endif
