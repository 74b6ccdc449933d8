/* What may follow on a command line, for the shell's completion. */
#include <string.h>

#include "base/text.h"
#include "case/case.h"
#include "cli/cli.h"

static void offer(const char *typed, const char *word, int length, const char *ending)
{
  if (ms_text_starts_with(word, typed))
    printf("%.*s%s\n", length, word, ending);
}

static void offer_word(const char *typed, const char *word)
{
  offer(typed, word, (int)strlen(word), " ");
}

static void offer_choices(const char *name, const char *typed)
{
  ms_key key;
  ms_key_name spelling;
  int index;
  char choices[400] = "", *rest = choices;
  if (!ms_succeeds(ms_key_find(name, &key, &index, &spelling)) || !key.choices)
    return;
  ms_key_list_choices(&key, choices, sizeof choices);
  while (*choices && rest)
    offer_word(typed, ms_text_trim(strsep(&rest, ",")));
}

static void offer_keys(const char *typed, const char *ending)
{
  ms_key key;
  for (int i = 0; ms_key_at(i, &key); i++)
    offer(typed, key.pattern, (int)strlen(key.pattern), ending);
}

/* The shell replaces only what follows the last '='. */
static void offer_value(ms_option option, char *typed)
{
  const bool takes_key = option == MS_OPTION_SET || option == MS_OPTION_VARY;
  if (ms_options[option].key) {
    offer_choices(ms_options[option].key, typed);
  } else if (takes_key && strchr(typed, '=')) {
    const char *key = strsep(&typed, "=");
    offer_choices(key, typed);
  } else if (takes_key) {
    offer_keys(typed, "=");
  }
}

static void offer_after(const ms_command *command, const char *before, char *typed)
{
  for (ms_option o = 0; o < MS_OPTION_COUNT; o++) {
    if (ms_options[o].value && ms_text_equal(before, ms_options[o].flag)) {
      offer_value(o, typed);
      return;
    }
  }
  for (ms_option o = 0; o < MS_OPTION_COUNT; o++)
    if (*typed == '-' && (command->options >> o & 1))
      offer_word(typed, ms_options[o].flag);
  const bool helps = command->run == ms_command_help;
  for (const ms_embedded_file *file = ms_shipped_cases; file->name; file++)
    if (helps || strstr(command->operand, "CASE"))
      offer_word(typed, file->name);
  if (helps)
    offer_keys(typed, " ");
}

void ms_complete(int count, char **words)
{
  if (count == 0)
    return;
  const bool is_mesh = count > 1 && ms_text_equal(words[0], "mesh");
  for (int i = 0; ms_command_at(i); i++) {
    const char *name = ms_command_at(i)->name, *space = strchr(name, ' ');
    if (is_mesh && !space)
      continue;
    name = is_mesh ? space + 1 : name;
    if (count == 1 + is_mesh)
      offer(words[count - 1], name, (int)strcspn(name, " "), " ");
    else if (ms_text_equal(name, words[is_mesh]))
      offer_after(ms_command_at(i), words[count - 2], words[count - 1]);
  }
}
