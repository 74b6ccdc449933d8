/* A kernel's functions of the voltage, tabulated for one step size and read by cubic interpolation.
 * Each interval is checked at its middle. Where that fails, as at a jump, and outside the table, a
 * cell gets the functions themselves. */
#ifndef MS_CELL_METHODS_TABLE_H
#define MS_CELL_METHODS_TABLE_H

#include "cell/model.h"

enum { MS_TABLE_LOWEST = -130, MS_TABLE_HIGHEST = 90, MS_TABLE_PER_MV = 5 };
enum {
  MS_TABLE_ROWS = (MS_TABLE_HIGHEST - MS_TABLE_LOWEST) * MS_TABLE_PER_MV + 1,
  MS_WIDEST_BATCH = 8
};

/* The greatest error of an entry, relative to its value plus its change over 1 mV. */
#define MS_TABLE_ERROR 2e-6

typedef struct {
  double step;
  int width; /* of a row: the columns, padded for the widest batch */
  double *rows;
  bool fails[MS_TABLE_ROWS]; /* for the interval above each row: too coarse to use */
} ms_voltage_table;

static inline int ms_table_width(const ms_split_kernel *kernel)
{
  return (kernel->column_count + MS_WIDEST_BATCH - 1) / MS_WIDEST_BATCH * MS_WIDEST_BATCH;
}

/* The inputs that a kernel needs room for, when it may be run from a table. */
static inline int ms_kernel_input_count(const ms_split_kernel *kernel)
{
  return MS_INPUT_COLUMNS + 2 * ms_table_width(kernel);
}

ms_status ms_voltage_table_create(ms_pool *pool, const ms_model *code, ms_kernel_kind kind,
                                  ms_voltage_table *table);
ms_status ms_voltage_table_fill(const ms_cell_model *model, ms_kernel_kind kind, double step,
                                ms_voltage_table *table);

#endif
