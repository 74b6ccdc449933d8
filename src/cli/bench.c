/* myosplit bench */
#include "study/bench.h"
#include "base/machine.h"
#include "cli/cli.h"
#include "output/json.h"

static ms_status print_json(const ms_bench *bench)
{
  json_t *root = json_pack("{s:s}", "instruction_set", ms_isa_name(ms_machine_isa()));
  for (int i = 0; i < bench->rows.count; i++)
    ms_json_put(root, bench->rows.items[i].name, bench->rows.items[i].value);
  const ms_status status = ms_json_print(root, stdout);
  json_decref(root);
  return status;
}

ms_status ms_command_bench(const ms_arguments *arguments)
{
  ms_bench bench = {.pool = arguments->pool};
  fputs("Timing, for about half a minute; keep the machine otherwise idle.\n", stderr);
  MS_TRY(ms_bench_cells(&bench));
  if (arguments->values[MS_OPTION_JSON])
    return print_json(&bench);
  printf("Winslow 1999 with Rice 2008, on %s kernels.\nThe cells stop every 0.25 ms in "
         "tissue_steps, and every 5 ms in free_steps.\n\n",
         ms_isa_name(ms_machine_isa()));
  for (int i = 0; i < bench.rows.count; i++) {
    const ms_bench_row *row = &bench.rows.items[i];
    printf("%-26s %9.3g %-3s %s", row->name, row->value, row->unit, row->what);
    if (row->target > 0)
      printf(" (target %g: %s)", row->target, row->value >= row->target ? "met" : "missed");
    putchar('\n');
  }
  return MS_OK;
}
