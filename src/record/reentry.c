#include "record/reentry.h"

#include "base/vector.h"
#include "bidomain/filaments.h"
#include "record/summary.h"

static const char *const columns[] = {"t_ms",  "filament", "x1_mm", "y1_mm",
                                      "z1_mm", "x2_mm",    "y2_mm", "z2_mm"};

ms_reentry_record ms_reentry_record_of(ms_pool *pool, const ms_simulation *simulation)
{
  return (ms_reentry_record){
      .simulation = simulation,
      .table = {.pool = pool, .column_count = MS_COUNT(columns), .names = columns}};
}

ms_status ms_reentry_open(ms_reentry_record *record, const char *folder)
{
  static const ms_mesh nothing = {.element = &ms_line};
  ms_pool *pool = record->table.pool;
  const char *path;
  if (record->simulation->filaments.interval == 0 ||
      !ms_ranks_is_root(record->simulation->problem.ranks))
    return MS_OK;
  MS_TRY(ms_series_create(pool, folder, "filaments", &nothing, &record->series));
  MS_TRY(ms_series_rewind(&record->series, record->times.count, record->times.items));
  MS_TRY(ms_pool_print(pool, &path, "%s/filaments.csv", folder));
  return ms_table_open(&record->table, path);
}

static ms_status write_filaments(ms_reentry_record *record, const ms_filaments *found, double time)
{
  MS_SCRATCH(scratch);
  const bool are_points = record->simulation->geometry->mesh.element->dimension == 2;
  ms_mesh lines = {.element = are_points ? &ms_vertex : &ms_line,
                   .node_count = 2 * found->segment_count,
                   .element_count = found->segment_count,
                   .nodes = (ms_vec3 *)found->segments};
  ms_series series = record->series;
  double *numbers;
  MS_NEW(&scratch, lines.elements, lines.node_count);
  MS_NEW(&scratch, numbers, lines.element_count);
  for (int n = 0; n < lines.node_count; n++)
    lines.elements[are_points ? n / 2 : n] = n;
  for (int s = 0; s < found->segment_count; s++) {
    const double *a = found->segments[s][0].at, *b = found->segments[s][1].at;
    numbers[s] = found->numbers[s] + 1;
    MS_TRY(ms_table_add(&record->table,
                        (const double[]){time, numbers[s], a[0], a[1], a[2], b[0], b[1], b[2]}));
  }
  MS_TRY(ms_vtu_create(&scratch, &lines, &series.vtu));
  return ms_series_extend(&series, record->times.count, record->times.items, 1,
                          &(ms_field){"filament", 1, true, numbers});
}

ms_status ms_reentry_take(ms_reentry_record *record)
{
  MS_SCRATCH(scratch);
  const ms_simulation *simulation = record->simulation;
  const ms_problem *problem = &simulation->problem;
  const double interval = simulation->filaments.interval, time = *simulation->state.time,
               *voltage = simulation->state.voltage;
  ms_filaments found = {0};
  if (interval == 0 ||
      (record->times.count &&
       !ms_time_passes_multiple(record->times.items[record->times.count - 1], time, interval)))
    return MS_OK;
  MS_TRY(ms_filaments_find(&scratch, ms_hierarchy_finest(problem->hierarchy), voltage,
                           record->times.count ? simulation->filaments.earlier : voltage,
                           (problem->maps.upward + problem->maps.downward) / 2, &found));
  ms_vector_copy(problem->maps.count, voltage, simulation->filaments.earlier);
  *simulation->filaments.count = found.count;
  MS_APPEND(record->table.pool, record->times, time);
  return ms_ranks_agree(problem->ranks,
                        record->series.name ? write_filaments(record, &found, time) : MS_OK);
}

enum { TURNS, PERIOD, FILAMENTS };

/* clang-format off */
static const ms_quantity rows[] = {
  [TURNS] = {"turns", "", "Turns", "How often the nodes have fired again since the last pulse, as a mean by volume"},
  [PERIOD] = {"period_ms", "ms", "Period", "The mean time between those firings"},
  [FILAMENTS] = {"filaments", "count", "Filaments", "How many the last search found"}, {0}};
/* clang-format on */

static void summarise(const ms_recorder *recorder, json_t *summary)
{
  const ms_simulation *simulation = recorder->simulation;
  const ms_activation_state *maps = &simulation->state.maps;
  double sums[3] = {0}; /* over the volume that has fired: itself, its turns, and their time */
  if (simulation->filaments.interval == 0)
    return;
  for (size_t n = 0; n < simulation->problem.maps.count; n++) {
    const double share = maps->upstrokes[n] > 0 ? simulation->node_shares[n] : 0;
    sums[0] += share;
    sums[1] += share * (maps->upstrokes[n] - 1);
    sums[2] += share * (maps->latest[n] - maps->first[n]);
  }
  ms_ranks_sum_each(simulation->problem.ranks, MS_COUNT(sums), sums);
  json_t *object = ms_json_put_object(summary, "reentry");
  ms_index_put(object, &rows[TURNS], sums[0] > 0 ? sums[1] / sums[0] : 0);
  ms_index_put(object, &rows[PERIOD], sums[2] / sums[1]);
  ms_index_put(object, &rows[FILAMENTS], *simulation->filaments.count);
}

const ms_index_group ms_indices_reentry = {
    "reentry", "A run with output.filament_interval has these.", rows, summarise};
