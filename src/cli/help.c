/* myosplit list and myosplit help, from the same records that validate a case. */
#include <string.h>

#include "base/io/file.h"
#include "base/text.h"
#include "case/case.h"
#include "cell/loading/load.h"
#include "cell/model.h"
#include "cli/cli.h"

static void print_key_line(const ms_key *key)
{
  const char *fallback = key->fallback ? key->fallback : "-";
  char value[80] = "";
  ms_text_append(value, sizeof value, "%s %s", fallback,
                 strchr(fallback, ' ') && !strchr(fallback, ',') ? "" : key->unit);
  printf("%-35s %-14s %s\n", key->pattern, value, key->summary);
}

static void print_methods(const ms_key *key)
{
  for (int i = 0; key->family(i); i++)
    printf("  %-23s %s\n", key->family(i)->name, key->family(i)->summary);
}

ms_status ms_command_list(const ms_arguments *arguments)
{
  ms_key key;
  if (arguments->operand && !ms_text_equal(arguments->operand, "keys"))
    return ms_fail(MS_ERROR_INPUT, "usage: myosplit list [keys]");
  if (arguments->operand) {
    for (int i = 0; ms_key_at(i, &key); i++)
      print_key_line(&key);
    return MS_OK;
  }
  puts("Shipped cases");
  for (const ms_embedded_file *file = ms_shipped_cases; file->name; file++) {
    const char *title = file->text + strspn(file->text, "# ");
    printf("  %-23s %.*s\n", file->name, (int)strcspn(title, "\n"), title);
  }
  for (int i = 0; ms_key_at(i, &key); i++) {
    if (!key.family)
      continue;
    printf("\n%s\n", key.pattern);
    print_methods(&key);
  }
  return MS_OK;
}

static void explain_key(const ms_key *key)
{
  printf("%s\n%s.\n", key->pattern, key->summary);
  if (*key->unit)
    printf("A bare number is in %s; any unit that converts to it may follow the number.\n",
           key->unit);
  if (key->choices) {
    char choices[400];
    ms_key_list_choices(key, choices, sizeof choices);
    printf("One of: %s\n", choices);
    if (key->family)
      print_methods(key);
  }
  if (key->fallback)
    printf("Default: %s\n", key->fallback);
}

static void print_variables(const ms_source *source)
{
  puts("\nRoles:");
  for (int i = 0; i < source->variables.count; i++) {
    const ms_source_variable *variable = &source->variables.items[i];
    const char *role = variable->binding ? variable->binding : variable->label;
    if (role)
      printf("  %-26s %s\n", variable->name,
             ms_text_equal(role, "own_stimulus") ? "stimulus" : role);
  }
  puts("\nDerived variables, which output.variables can record as it can the states:");
  for (int i = 0; i < source->variables.count; i++) {
    const ms_source_variable *variable = &source->variables.items[i];
    const char *unit = variable->unit_name ? variable->unit_name : variable->unit;
    if (!variable->is_state && variable->expression >= 0 &&
        ms_graph_node(source->graph, variable->expression).op != MS_OP_NUMBER)
      printf("  %-26s %s\n", variable->name, unit ? unit : "");
  }
}

static ms_status explain_model(ms_pool *pool, const char *choice, bool is_tension)
{
  const ms_source *source;
  ms_system *system;
  MS_TRY(ms_model_read(pool, choice, is_tension, &(ms_role_hints){0}, NULL, &source));
  MS_TRY(ms_system_compose(pool, is_tension ? NULL : source, is_tension ? source : NULL, &system));
  printf("\nParameters, set as %s.parameter.NAME:\n", is_tension ? "tension" : "cell");
  for (int i = 0; i < system->parameters.count; i++) {
    const ms_model_parameter *parameter = &system->parameters.items[i];
    printf("  %-26s %.10g %s\n", parameter->name, parameter->value, parameter->unit);
  }
  puts("\nStates and their initial values, set as initial.NAME; voltage is in mV and calcium in "
       "uM:");
  for (int i = 0; i < system->states.count; i++)
    printf("  %-26s %.10g\n", system->states.items[i].name, system->states.items[i].initial);
  print_variables(source);
  return MS_OK;
}

/* Explains a file as a membrane model if it can be one, and otherwise as a tension model. */
static ms_status explain_file(ms_pool *pool, const char *path)
{
  const ms_status as_membrane = explain_model(pool, path, false);
  if (as_membrane && !ms_succeeds(explain_model(pool, path, true)))
    return as_membrane;
  ms_error_free(as_membrane);
  return MS_OK;
}

/* Prints the methods of that name, and the keys of that section. False if there are none. */
static bool explain_matches(const char *topic)
{
  bool found = false;
  ms_key key;
  for (int i = 0; ms_key_at(i, &key); i++) {
    const int index = key.family ? ms_family_index(key.family, topic) : -1;
    if (index >= 0)
      printf("%s = %s\n%s.\n%s\n", key.pattern, topic, key.family(index)->summary,
             key.family(index)->citation);
    const bool in_section =
        ms_text_starts_with(key.pattern, topic) && key.pattern[strlen(topic)] == '.';
    if (in_section)
      print_key_line(&key);
    found |= index >= 0 || in_section;
  }
  return found;
}

ms_status ms_command_help(const ms_arguments *arguments)
{
  const char *topic = arguments->operand;
  if (!topic) {
    ms_print_usage();
    return MS_OK;
  }
  bool found = false;
  for (int i = 0; ms_command_at(i); i++) {
    const char *name = ms_command_at(i)->name;
    if (!ms_text_starts_with(name, topic) || (name[strlen(topic)] && name[strlen(topic)] != ' '))
      continue;
    ms_command_print_help(ms_command_at(i));
    putchar('\n');
    found = true;
  }
  if (ms_case_shipped(topic)) {
    fputs(ms_case_shipped(topic)->text, stdout);
    return MS_OK;
  }
  found |= explain_matches(topic);
  if (ms_model_find(topic, NULL) || ms_model_find(NULL, topic))
    return explain_model(arguments->pool, topic, !ms_model_find(topic, NULL));
  if (found)
    return MS_OK;
  if (ms_file_exists(topic))
    return explain_file(arguments->pool, topic);
  ms_key key;
  int index;
  ms_key_name spelling;
  MS_TRY(ms_key_find(topic, &key, &index, &spelling));
  explain_key(&key);
  return MS_OK;
}
