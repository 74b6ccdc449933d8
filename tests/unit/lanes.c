/* The widest batches' look-up. The compiler lowers its vectors to whatever this machine has. */
#ifdef MS_HAVE_X86_KERNELS
#define MS_LANES 8
#endif
#include "base/lanes.h"
#undef ms_floor
#define ms_floor(x) ms_each(floor, x)

#include "cell/methods/lookup.h"
#include "check.h"

TEST(eight_lanes_interpolate_a_cubic_exactly)
{
  MS_SCRATCH(pool);
  enum { COUNT = 11, WIDTH = 16 };
  const ms_voltage_table table = {.width = WIDTH,
                                  .rows = ARRAY(&pool, double, MS_TABLE_ROWS *WIDTH)};
  for (int row = 0; row < MS_TABLE_ROWS; row++)
    for (int k = 0; k < COUNT; k++)
      table.rows[row * WIDTH + k] = pow(MS_TABLE_LOWEST + (double)row / MS_TABLE_PER_MV + k, 3);
  ms_real voltage, columns[WIDTH];
  for (int lane = 0; lane < MS_LANES; lane++)
    MS_LANE(voltage, lane) = lane == 5 ? 1e4 : 80 * noise();
  const ms_mask failed = ms_look_up(&table, COUNT, voltage, columns);
  for (int lane = 0; lane < MS_LANES; lane++) {
    assert_int_equal(MS_LANE(failed, lane) != 0, lane == 5);
    for (int k = 0; lane != 5 && k < COUNT; k++)
      NEAR(MS_LANE(columns[k], lane), pow(MS_LANE(voltage, lane) + k, 3), 1e-8);
  }
}

RUN_TESTS(T(eight_lanes_interpolate_a_cubic_exactly))
