/* INI text to a case, through inih. */
#include <ctype.h>
#include <ini.h>
#include <string.h>

#include "base/io/file.h"
#include "base/plain_locale.h"
#include "base/text.h"
#include "case/entries.h"

enum { LONGEST_LINE = 8190, LONGEST_NAME = 190 };

typedef struct {
  ms_case *settings;
  const char *folder;
  const char *rest; /* the text after this line */
  int line;
  const char *value; /* where this line's value starts */
  char section[256]; /* inih's own copy is cut at 49 characters */
  ms_status status;
} reader;

/* inih cuts a line at 200 characters, and a value at a semicolon, even inside quotes. So it is
 * given only the line's head, up to the bracket or the separator, and the value is kept here. */
static ms_status give_head(reader *r, const char *line, char *buffer, int size)
{
  const char *mark = line + strcspn(line, *line == '[' ? "]\n" : "=:\n");
  const int has_mark = *mark && *mark != '\n';
  int length = (int)(mark - line);
  while (length > 0 && isspace((unsigned char)line[length - 1]))
    length--;
  if (length > LONGEST_NAME && has_mark && !strchr("[#;", *line))
    return ms_fail(MS_ERROR_INPUT, "%s:%d: the key is too long", r->settings->source, r->line);
  snprintf(buffer, (size_t)size, "%.*s%.*s\n", length < LONGEST_NAME ? length : LONGEST_NAME, line,
           has_mark, mark);
  r->value = mark + has_mark;
  r->value += strspn(r->value, " \t\r\f\v");
  if (*line == '[' && !strchr("#;\n", r->value[strspn(r->value, " \t,")]))
    return ms_fail(MS_ERROR_INPUT,
                   "%s:%d: a section's name stands alone; put what follows on a line of its own, "
                   "or after '#'",
                   r->settings->source, r->line);
  return MS_OK;
}

/* A line that lacks its '=' is no title if it starts with a key. */
static bool starts_with_key(const char *line)
{
  ms_key_name word = {""}, spelling;
  ms_key key;
  int index;
  ms_text_append(word.text, sizeof word.text, "%.*s", (int)strcspn(line, " \t:;,\n"), line);
  return ms_succeeds(ms_key_find(word.text, &key, &index, &spelling));
}

/* inih calls this once for each line, which is how entries get their line numbers. */
static char *next_line(char *buffer, int size, void *stream)
{
  reader *r = stream;
  if (!*r->rest || r->status)
    return NULL;
  const char *start = r->rest + strspn(r->rest, " \t"); /* indentation means nothing here */
  const size_t length = strcspn(start, "\n");
  r->rest = start + length + (start[length] == '\n');
  r->line++;
  if (length > LONGEST_LINE) {
    r->status =
        ms_fail(MS_ERROR_INPUT, "%s:%d: the line is too long", r->settings->source, r->line);
    return NULL;
  }
  /* A spreadsheet pads lines with its separator, and may put a title above them. */
  const size_t blank = strspn(start, " \t;,");
  const bool is_title = !*r->section && !r->settings->entries.count &&
                        strcspn(start, "=[\n") >= length && strstr(r->rest, "[") &&
                        !starts_with_key(start);
  if (blank >= length || is_title)
    snprintf(buffer, (size_t)size, "\n");
  else
    r->status = give_head(r, start, buffer, size);
  if (*start == '[')
    snprintf(r->section, sizeof r->section, "%.*s", (int)strcspn(start + 1, "]\n"), start + 1);
  return r->status ? NULL : buffer;
}

/* Cuts a comment off, or takes a value out of its quotes, in which two quotes stand for one. */
static ms_status unquote(char *value)
{
  const char quote = *value, *from = value + 1;
  if (quote != '"' && quote != '\'') {
    char *end = value;
    while (*end && !(strchr("#;", *end) && (end == value || isspace((unsigned char)end[-1]))))
      end++;
    *end = '\0';
    ms_text_trim(value);
    return MS_OK;
  }
  for (; *from && (*from != quote || from[1] == quote); from++) {
    *value++ = *from;
    from += *from == quote;
  }
  const char *after = *from ? from + 1 + strspn(from + 1, " \t") : NULL;
  if (!after || (*after && *after != '#' && *after != ';'))
    return ms_fail(MS_ERROR_INPUT, "a quoted value must end with its closing quote");
  *value = '\0';
  return MS_OK;
}

/* Whether a list of any length seems to go on after a semicolon, as in "extra = 300 ; 250". */
static bool has_numbers_in_comment(const ms_key *key, const char *value)
{
  const char *mark = value + strcspn(value, ";#\"'\n");
  if (*mark != ';' || !isspace((unsigned char)mark[-1]) ||
      (key->count >= 0 && key->type != MS_KEY_SURFACES && key->type != MS_KEY_TEXT))
    return false;
  const char *rest = mark + strspn(mark, " \t;,.0123456789");
  return rest > mark + strspn(mark, " \t;,.") && strcspn(rest, "\n") <= strlen("mm");
}

static ms_status add_entry(reader *r, const char *name)
{
  ms_pool *pool = &r->settings->pool;
  const char *key, *place, *section = ms_text_trim(r->section);
  MS_TRY(ms_pool_print(pool, &place, "%s:%d", r->settings->source, r->line));
  MS_TRY(ms_pool_print(pool, &key, "%s%s%s", section, *section ? "." : "", name));
  const size_t length = strcspn(r->value, "\n");
  char *value;
  MS_NEW(pool, value, length + 1);
  value = ms_text_trim(memcpy(value, r->value, length));
  MS_TRY(ms_error_prefix(unquote(value), "%s: %s", place, key));
  ms_key found;
  ms_key_name spelling;
  int index;
  MS_TRY(ms_error_prefix(ms_key_find(key, &found, &index, &spelling), "%s", place));
  key = spelling.text;
  const ms_case_entry *earlier = ms_case_given(r->settings, key);
  if (earlier)
    return ms_fail(MS_ERROR_INPUT, "%s: %s is already set, at %s; keep one", place, key,
                   earlier->place);
  MS_TRY(ms_case_assign(r->settings, key, value, place, r->folder));
  if (!*value)
    return ms_fail(MS_ERROR_INPUT, "%s: %s has no value; give one or remove the line", place, key);
  ms_entries_find(r->settings, key)->has_numbers_in_comment =
      has_numbers_in_comment(&found, r->value);
  return MS_OK;
}

static int on_entry(void *user, const char *section, const char *name, const char *value)
{
  (void)section, (void)value;
  reader *r = user;
  r->status = add_entry(r, name);
  return r->status == MS_OK;
}

static ms_status parse(ms_case *settings, const char *text, const char *folder)
{
  reader r = {.settings = settings, .folder = folder, .rest = text};
  const int line = ini_parse_stream(next_line, &r, on_entry, &r);
  if (line == 0 || (r.status && line == r.line))
    return r.status;
  ms_error_free(r.status);
  return ms_fail(MS_ERROR_INPUT,
                 "%s:%d: expected '[section]', 'key = value' or a comment after '#'",
                 settings->source, line);
}

const ms_embedded_file *ms_case_shipped(const char *name)
{
  for (const ms_embedded_file *file = ms_shipped_cases; file->name; file++)
    if (ms_text_equal(file->name, name))
      return file;
  return NULL;
}

static ms_status load_file(ms_case *settings, const char *path)
{
  const char *name = ms_path_name(path), *dot = strrchr(name, '.'), *folder = NULL;
  const size_t stem = dot && dot > name ? (size_t)(dot - name) : strlen(name);
  char *text;
  MS_TRY(ms_file_read_text_once(&settings->pool, path, &text));
  MS_TRY(ms_pool_print(&settings->pool, &settings->name, "%.*s", (int)stem, name));
  if (name > path)
    MS_TRY(ms_pool_print(&settings->pool, &folder, "%.*s", (int)(name - 1 - path), path));
  return parse(settings, text, folder);
}

ms_status ms_case_read(ms_case *settings, const char *source)
{
  MS_PLAIN_LOCALE;
  MS_TRY(ms_pool_print(&settings->pool, &settings->source, "%s", source));
  settings->name = settings->source;
  const ms_embedded_file *shipped = ms_case_shipped(source);
  if (ms_file_exists(source) && !(shipped && ms_file_is_folder(source)))
    return load_file(settings, source);
  if (shipped)
    return parse(settings, shipped->text, NULL);
  ms_suggestion suggestion = {.word = source};
  for (const ms_embedded_file *file = ms_shipped_cases; file->name; file++)
    ms_suggestion_offer(&suggestion, file->name);
  return ms_fail(MS_ERROR_INPUT, "'%s' is neither a file nor a shipped case%s", source,
                 suggestion.hint[0] ? suggestion.hint : "; 'myosplit list' shows those");
}

ms_status ms_case_new(ms_case **result)
{
  return ms_case_create("case", result);
}

ms_status ms_case_load(const char *source, ms_case **result)
{
  MS_TRY(ms_case_new(result));
  const ms_status status = ms_case_read(*result, source);
  if (status) {
    ms_case_free(*result);
    *result = NULL;
  }
  return status;
}
