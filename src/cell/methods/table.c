#include "cell/methods/table.h"

#include <math.h>

ms_status ms_voltage_table_create(ms_pool *pool, const ms_model *code, ms_kernel_kind kind,
                                  ms_voltage_table *table)
{
  table->step = NAN;
  table->width = ms_table_width(&code->kernels[MS_ISA_PORTABLE]->split[kind]);
  MS_NEW(pool, table->rows, (size_t)MS_TABLE_ROWS * table->width);
  return MS_OK;
}

static bool is_close(const double *row, int width, const double *exact)
{
  for (int k = 0; k < width; k++) {
    const double low = row[k], high = row[width + k];
    const double middle = (9 * (low + high) - row[k - width] - row[2 * width + k]) / 16;
    if (!(fabs(middle - exact[k]) <=
          MS_TABLE_ERROR * (fabs(exact[k]) + fabs(high - low) * MS_TABLE_PER_MV) + 1e-30))
      return false;
  }
  return true;
}

ms_status ms_voltage_table_fill(const ms_cell_model *model, ms_kernel_kind kind, double step,
                                ms_voltage_table *table)
{
  MS_SCRATCH(scratch);
  const ms_model *code = model->code;
  ms_model_function *columns = code->kernels[MS_ISA_PORTABLE]->split[kind].columns;
  const double inputs[MS_INPUT_COLUMNS] = {[MS_INPUT_STEP] = step};
  double *states, *exact;
  MS_NEW(&scratch, states, code->state_count);
  MS_NEW(&scratch, exact, table->width);
  table->step = step;
  for (int row = 0; row < MS_TABLE_ROWS; row++) {
    states[code->voltage] = MS_TABLE_LOWEST + (double)row / MS_TABLE_PER_MV;
    columns(model->constants, inputs, states, table->rows + (size_t)row * table->width);
  }
  for (int row = 1; row < MS_TABLE_ROWS - 2; row++) {
    states[code->voltage] = MS_TABLE_LOWEST + (row + 0.5) / MS_TABLE_PER_MV;
    columns(model->constants, inputs, states, exact);
    table->fails[row] = !is_close(table->rows + (size_t)row * table->width, table->width, exact);
  }
  return MS_OK;
}
