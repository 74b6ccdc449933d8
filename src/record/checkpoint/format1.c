#include "record/checkpoint/format1.h"

#include <string.h>

/* The structs of release 0.1.0, on a machine of 64 bits. A member "-" is padding. */
static const char phases[] = "4 phase\n4 -\n8 start\n";
static const char beats[] = "8 ejection_start\n8 end_diastolic_volume\n8 end_systolic_volume\n"
                            "8 peak_pressure\n8 stroke_work\n1 finished\n7 -\n";
static const char last[] =
    "8 time\n8 volume\n8 pressure\n8 largest_volume\n8 peak_pressure\n1 refilled\n7 -\n";
static const char *const structs[][2] = {
    {"statistics.members",
     "8 steps\n8 cut_steps\n8 rejected_steps\n8 diffusion_steps\n8 cg_iterations\n8 sweeps\n"
     "8 preload_iterations\n8 preload_krylov_iterations\n8 block_iterations\n8 pinned_cells\n"
     "8 prestress.distance\n4 prestress.solves\n4 -\n8 newton.iterations\n"
     "8 newton.krylov_iterations\n8 newton.factorisations\n8 newton.backtracks\n"
     "4 newton.history.count\n4 -\n256 newton.history.residuals\n4 hardest.count\n4 -\n"
     "256 hardest.residuals\n8 hardest_time\n48 seconds\n"},
    {"conduction.steps.members", "8 system\n8 cycle\n"},
    {"conduction.conditioning.members", "8 estimate\n8 iterations\n"},
    {"tangent.record.members", "8 spent\n8 digits\n4 factored\n4 level\n8 conditioning.estimate\n8 "
                               "conditioning.iterations\n"},
    {"closure.progress.members", "4 beats\n4 -\n8 change\n"},
    {"0/history.phases.members", phases},
    {"1/history.phases.members", phases},
    {"0/history.beats.members", beats},
    {"1/history.beats.members", beats},
    {"0/history.last.members", last},
    {"1/history.last.members", last}};
static const char *const rows[] = {"traces.members", "last_row.members", "closure.at_start.members",
                                   "closure.largest.members"};

ms_status ms_format1_name_members(ms_pool *pool, int column_count, const char *const *columns,
                                  ms_blocks *blocks)
{
  const ms_block *row = ms_checkpoint_find(blocks, "last_row");
  const char *members = "";
  if (!row || row->bytes != (size_t)column_count * sizeof(double))
    return ms_checkpoint_misfit(blocks, "last_row");
  for (int c = 0; c < column_count; c++)
    MS_TRY(ms_pool_print(pool, &members, "%s8 %s\n", members, columns[c]));
  for (int i = 0; i < MS_COUNT(rows); i++)
    MS_APPEND(pool, *blocks, ms_block_of(rows[i], strlen(members), members));
  for (int i = 0; i < MS_COUNT(structs); i++)
    MS_APPEND(pool, *blocks, ms_block_of(structs[i][0], strlen(structs[i][1]), structs[i][1]));
  return MS_OK;
}
