/* myosplit manual: the man page and the pages of reference, from the program's own tables. */
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "case/keys.h"
#include "cli/cli.h"
#include "record/columns.h"
#include "record/summary.h"

static void put_roff(const char *text)
{
  fputs("\\&", stdout);
  for (; *text; text++) {
    if (*text == '-' || *text == '\\')
      putchar('\\');
    putchar(*text == '\\' ? 'e' : *text);
  }
  putchar('\n');
}

static void put_item(const char *name, const char *operand, const char *summary)
{
  char line[300] = "";
  ms_text_append(line, sizeof line, "%s %s", name, operand ? operand : "");
  fputs(".TP\n.B\n", stdout);
  put_roff(ms_text_trim(line));
  put_roff(summary);
}

static void put_command(const ms_command *command)
{
  char flags[400] = "";
  put_item(command->name, command->operand, command->summary);
  for (ms_option o = 0; o < MS_OPTION_COUNT; o++)
    if (command->options >> o & 1)
      ms_text_append(flags, sizeof flags, "%s%s", *flags ? " " : "Options: ", ms_options[o].flag);
  if (*flags) {
    puts(".br");
    put_roff(flags);
  }
}

static void print_man_page(void)
{
  printf(".TH MYOSPLIT 1 \"\" \"myosplit %s\"\n.nh\n.ad l\n", ms_version());
  puts(".SH NAME\nmyosplit \\- strongly coupled cardiac electromechanics\n"
       ".SH SYNOPSIS\n.B myosplit\n.I COMMAND\n.RI [ OPTIONS ]\n"
       ".SH DESCRIPTION\nSimulates the heart's electrical wave, its contraction and its blood, "
       "from one cell to two ventricles.\nA CASE is an INI file, or the name of a shipped case.\n"
       "Each run writes a folder with CSV, JSON, VTU and an offline report.\n.SH COMMANDS");
  for (int i = 0; ms_command_at(i); i++)
    put_command(ms_command_at(i));
  puts(".SH OPTIONS");
  for (ms_option o = 0; o < MS_OPTION_COUNT; o++)
    put_item(ms_options[o].flag, ms_options[o].value, ms_options[o].summary);
  puts(".SH ENVIRONMENT");
  put_item("MYOSPLIT_CC", NULL, "the C compiler for models from files");
  put_item("MYOSPLIT_CACHE", NULL, "where compiled models are kept; ~/.cache/myosplit by default");
  put_item("MYOSPLIT_ISA", NULL, "portable or avx2, to use narrower kernels than the machine has");
  put_item("OMP_NUM_THREADS", NULL, "the number of threads, without --threads");
  put_item("OMP_WAIT_POLICY", NULL,
           "active or passive; by default a thread that waits spins briefly");
  puts(
      ".SH EXIT STATUS\n0 when done, 2 for bad input, 3 for a numerical failure, and 1 otherwise.\n"
      ".SH EXAMPLES\n.nf");
  put_roff("myosplit run cell-free-contraction --update exp2 --dt 2");
  put_roff("myosplit run heartbeat --set mesh.file=heart.vtu --set mesh.unit=cm");
  puts(".fi\n.SH SEE ALSO\nThe manual, under share/doc/myosplit;\n.B myosplit help KEY\n"
       "explains any key of a case.");
}

static void put_cell(const char *text)
{
  for (; *text; text++)
    printf(strchr("|*<\\", *text) ? "\\%c" : "%c", *text);
}

static void put_key_row(const ms_key *key)
{
  char choices[400] = "";
  printf("| `%s` | ", key->pattern);
  put_cell(key->fallback ? key->fallback : "");
  fputs(" | ", stdout);
  put_cell(key->unit);
  fputs(" | ", stdout);
  put_cell(key->summary);
  if (key->choices)
    ms_key_list_choices(key, choices, sizeof choices);
  printf("%s%s |\n", *choices ? ". One of: " : "", choices);
}

static bool share_a_section(const ms_key *a, const ms_key *b)
{
  return strncmp(a->pattern, b->pattern, strcspn(a->pattern, ".") + 1) == 0;
}

static void print_keys(void)
{
  ms_key first, key;
  puts("# Keys\n\nThis page is the output of `myosplit manual keys`. A bare number is in the unit "
       "given. NAME is a word of your\nchoice, and PARAMETER a name in a model. "
       "[Cases](cases.md) has the syntax.");
  for (int i = 0; ms_key_at(i, &first); i++) {
    bool is_new = true;
    for (int j = 0; j < i; j++)
      is_new &= !(ms_key_at(j, &key) && share_a_section(&first, &key));
    if (!is_new)
      continue;
    printf("\n## %.*s\n\n| Key | Default | Unit | Meaning |\n|---|---|---|---|\n",
           (int)strcspn(first.pattern, "."), first.pattern);
    for (int j = i; ms_key_at(j, &key); j++)
      if (share_a_section(&first, &key))
        put_key_row(&key);
  }
}

static void put_quantities(const char *owner, const char *separator, const ms_quantity *rows)
{
  for (; rows->name; rows++)
    printf("| `%s%s%s` | %s | %s |\n", owner, separator, rows->name, rows->unit, rows->meaning);
}

static void print_fields(void)
{
  static const char *const places[] = {[MS_FIELD_AT_POINTS] = "quadrature points",
                                       [MS_FIELD_AT_CELLS] = "cells",
                                       [MS_FIELD_AT_NODES] = "nodes"};
  static const char *const uses[] = {[MS_FIELD_ON_REQUEST] = "With `output.fields`; at probes",
                                     [MS_FIELD_TRACED] = "Always; mean, and at probes",
                                     [MS_FIELD_PROBED] = "Always; at probes",
                                     [MS_FIELD_MAPPED] = "Always; none"};
  const ms_output_field *field;
  puts("\n## Fields\n\n| Field | Unit | Components | Computed at | Meaning | Needs | Recorded; "
       "columns |\n|---|---|---|---|---|---|---|");
  for (int f = 0; (field = ms_output_field_at(f)); f++)
    printf("| `%s` | %s | %d | %s | %s | %s | %s |\n", field->quantity.name, field->quantity.unit,
           (int)field->shape, places[field->place], field->quantity.meaning, field->needs,
           uses[field->use]);
}

static void print_quantities(void)
{
  static const char heading[] = "| Name | Unit | Meaning |\n|---|---|---|";
  const ms_index_group *group;
  puts("# Fields, columns and indices\n\nThis page is the output of `myosplit manual quantities`. "
       "A word in capitals stands for a name.\n[Output](output.md) describes the files.");
  print_fields();
  printf("\n## Columns\n\nThose that apply appear in `traces.csv`, in this order.\n\n%s\n",
         heading);
  for (int g = 0; ms_column_group_at(g); g++)
    put_quantities(ms_column_group_at(g)->owner, "", ms_column_group_at(g)->rows);
  for (int m = 0; ms_circulation_models(m); m++) {
    const ms_circulation_model *model = (const ms_circulation_model *)ms_circulation_models(m);
    if (!model->column_rows)
      continue;
    printf("\n`circulation.model = %s` adds these after the ventricles' own.\n\n%s\n",
           model->scheme.name, heading);
    put_quantities("", "", model->column_rows);
  }
  puts("\n## Indices\n\nEach is named by its path in `summary.json`.");
  for (int g = 0; (group = ms_index_group_at(g)); g++) {
    if (!group->rows)
      continue;
    printf("\n%s\n\n%s\n", group->scope, heading);
    put_quantities(group->path, *group->path ? "." : "", group->rows);
  }
}

ms_status ms_command_manual(const ms_arguments *arguments)
{
  if (ms_text_equal(arguments->operand, "man"))
    print_man_page();
  else if (ms_text_equal(arguments->operand, "keys"))
    print_keys();
  else if (ms_text_equal(arguments->operand, "quantities"))
    print_quantities();
  else
    return ms_fail(MS_ERROR_INPUT, "usage: myosplit manual man|keys|quantities");
  return MS_OK;
}
