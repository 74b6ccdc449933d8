/* Runs a split kernel over a batch of cells, from its table if there is one. */
#ifndef MS_CELL_METHODS_LOOKUP_H
#define MS_CELL_METHODS_LOOKUP_H

#include "base/lanes.h"
#include "cell/methods/table.h"

/* Swaps rows and lanes. Each round exchanges blocks of one size between pairs of vectors. */
MS_INLINE void ms_transpose(ms_real *v)
{
#define MS_EXCHANGE(size, low, high)                                                               \
  _Pragma("GCC unroll 8") for (int i = 0; i < MS_LANES; i++)                                       \
  {                                                                                                \
    if (i & (size))                                                                                \
      continue;                                                                                    \
    const ms_real a = v[i], b = v[i + (size)];                                                     \
    v[i] = __builtin_shufflevector(a, b, MS_UNPACK low);                                           \
    v[i + (size)] = __builtin_shufflevector(a, b, MS_UNPACK high);                                 \
  }
#define MS_UNPACK(...) __VA_ARGS__
#if MS_LANES == 4
  MS_EXCHANGE(1, (0, 4, 2, 6), (1, 5, 3, 7))
  MS_EXCHANGE(2, (0, 1, 4, 5), (2, 3, 6, 7))
#elif MS_LANES == 8
  MS_EXCHANGE(1, (0, 8, 2, 10, 4, 12, 6, 14), (1, 9, 3, 11, 5, 13, 7, 15))
  MS_EXCHANGE(2, (0, 1, 8, 9, 4, 5, 12, 13), (2, 3, 10, 11, 6, 7, 14, 15))
  MS_EXCHANGE(4, (0, 1, 2, 3, 8, 9, 10, 11), (4, 5, 6, 7, 12, 13, 14, 15))
#else
  (void)v;
#endif
}

/* Cubic Lagrange interpolation. A cell's columns lie side by side, so they are interpolated as
 * vectors and then transposed. Returns the lanes that the table cannot serve. */
MS_INLINE ms_mask ms_look_up(const ms_voltage_table *table, int count, ms_real voltage,
                             ms_real *columns)
{
  const ms_real place = (voltage - MS_TABLE_LOWEST) * MS_TABLE_PER_MV;
  const ms_mask inside = (place >= 1) & (place < MS_TABLE_ROWS - 2);
  const ms_real safe = ms_select(inside, place, ms_broadcast(1)), below = ms_floor(safe),
                t = safe - below;
  const ms_real inner = (t + 1) * (t - 2) * 0.5, outer = t * (t - 1) * (1.0 / 6);
  const ms_real weights[4] = {outer * (2 - t), inner * (t - 1), -inner * t, outer * (t + 1)};
  const int width = table->width / MS_LANES;
  const ms_real *rows[MS_LANES];
  ms_mask failed = ms_not(inside);
#pragma GCC unroll 8
  for (int lane = 0; lane < MS_LANES; lane++) {
    const int row = (int)MS_LANE(below, lane);
    rows[lane] = (const ms_real *)table->rows + (row - 1) * width;
    if (__builtin_expect(table->fails[row], false))
      MS_LANE(failed, lane) = -1;
  }
  for (int k = 0; k * MS_LANES < count; k++) {
    ms_real block[MS_LANES];
#pragma GCC unroll 8
    for (int lane = 0; lane < MS_LANES; lane++) {
      const ms_real *at = rows[lane] + k;
      block[lane] = MS_LANE(weights[0], lane) * at[0] + MS_LANE(weights[1], lane) * at[width] +
                    MS_LANE(weights[2], lane) * at[2 * width] +
                    MS_LANE(weights[3], lane) * at[3 * width];
    }
    ms_transpose(block);
#pragma GCC unroll 8
    for (int lane = 0; lane < MS_LANES; lane++)
      columns[k * MS_LANES + lane] = block[lane];
  }
  return failed;
}

/* `inputs` has the room that ms_kernel_input_count gives. `table` may be NULL. */
MS_INLINE void ms_split_kernel_run(const ms_split_kernel *kernel, const ms_cell_model *model,
                                   const ms_voltage_table *table, ms_real *inputs,
                                   const ms_real *states, ms_real *result)
{
  ms_real *columns = inputs + MS_INPUT_COLUMNS, *exact = columns + ms_table_width(kernel);
  if (table) {
    const ms_mask failed =
        ms_look_up(table, kernel->column_count, states[model->code->voltage], columns);
    if (ms_any(failed)) {
      kernel->columns(model->constants, (const double *)inputs, (const double *)states,
                      (double *)exact);
      for (int k = 0; k < kernel->column_count; k++)
        columns[k] = ms_select(failed, exact[k], columns[k]);
    }
  } else {
    kernel->columns(model->constants, (const double *)inputs, (const double *)states,
                    (double *)columns);
  }
  kernel->rest(model->constants, (const double *)inputs, (const double *)states, (double *)result);
}

#endif
