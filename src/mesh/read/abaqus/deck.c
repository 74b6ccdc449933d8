#include "mesh/read/abaqus/deck.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/io/file.h"
#include "base/text.h"

enum { DEEPEST_INCLUDE = 8, MOST_FILES = 1000 };

typedef struct {
  ms_pool *pool;
  ms_abaqus_deck *deck;
  int files;
} reader;

static void remove_all(char *text, const char *unwanted)
{
  char *to = text;
  for (const char *from = text; *from; from++)
    if (!strchr(unwanted, *from))
      *to++ = *from;
  *to = '\0';
}

/* Cuts the text at its first comma outside quotes. */
static char *take_item(char **rest)
{
  char *item = *rest, *c = item;
  for (bool quoted = false; *c && (quoted || *c != ','); c++)
    quoted ^= *c == '"';
  *rest = *c ? c + 1 : NULL;
  *c = '\0';
  return ms_text_trim(item);
}

static ms_status add_parameters(ms_pool *pool, char *rest, ms_abaqus_block *block)
{
  while (rest) {
    char *value = take_item(&rest), *name = strsep(&value, "=");
    remove_all(name, " \t");
    if (value)
      remove_all(value = ms_text_trim(value), "\"");
    /* GENERATE may be cut short, down to GEN. */
    const bool is_short = strlen(name) >= 3 && strncasecmp(name, "generate", strlen(name)) == 0;
    if (*name)
      MS_APPEND(pool, block->parameters,
                (ms_abaqus_parameter){is_short ? "generate" : name, value ? value : ""});
  }
  return MS_OK;
}

static ms_status copy_line(ms_pool *pool, ms_cursor line, char **text)
{
  MS_NEW(pool, *text, line.end - line.at + 1);
  memcpy(*text, line.at, (size_t)(line.end - line.at));
  *text = ms_text_trim(*text);
  return MS_OK;
}

/* A comma that ends a keyword's line promises more parameters, but writers leave stray ones too. */
static bool goes_on(ms_cursor cursor)
{
  ms_cursor line = ms_cursor_line(&cursor);
  ms_word field;
  if (line.at == line.end || !isalpha((unsigned char)*line.at))
    return false;
  if (memchr(line.at, '=', (size_t)(line.end - line.at)))
    return true;
  return ms_abaqus_field(&line, &field) &&
         ms_text_index(field.text, "generate internal unsorted") >= 0;
}

static ms_status read_keyword(ms_pool *pool, ms_cursor line, ms_cursor *cursor,
                              ms_abaqus_block *block)
{
  char *rest, *name;
  *block = (ms_abaqus_block){.place = line};
  MS_TRY(copy_line(pool, line, &rest));
  bool is_open = ms_text_ends_with(rest, ",");
  block->title = take_item(&rest);
  MS_TRY(ms_text_copy(pool, block->title, &name));
  remove_all(name, "* \t");
  block->name = name;
  MS_TRY(add_parameters(pool, rest, block));
  while (is_open && goes_on(*cursor)) {
    MS_TRY(copy_line(pool, ms_cursor_line(cursor), &rest));
    is_open = ms_text_ends_with(rest, ",");
    MS_TRY(add_parameters(pool, rest, block));
  }
  return MS_OK;
}

static ms_status read_file(reader *r, ms_cursor *cursor, int depth);

static ms_status include(reader *r, const ms_abaqus_block *block, int depth)
{
  const char *input = ms_abaqus_value(block, "input"), *path;
  ms_cursor included;
  if (!input ||
      ms_text_index(block->name, "include node element nset elset surface distribution") < 0)
    return MS_OK;
  if (depth == DEEPEST_INCLUDE || ++r->files > MOST_FILES)
    return ms_cursor_fail(&block->place,
                          "files include each other over %d deep or %d times; is there a cycle?",
                          DEEPEST_INCLUDE, MOST_FILES);
  MS_TRY(ms_path_beside(r->pool, block->place.path, input, &path));
  MS_TRY(ms_cursor_blame(&block->place, ms_cursor_open(r->pool, path, &included)));
  return read_file(r, &included, depth + 1);
}

static ms_status read_file(reader *r, ms_cursor *cursor, int depth)
{
  ms_abaqus_deck *deck = r->deck;
  cursor->comment = "**";
  while (ms_cursor_more(cursor)) {
    const ms_cursor line = ms_cursor_line(cursor);
    ms_abaqus_block block;
    if (*line.at != '*' && deck->blocks.count == 0)
      return ms_cursor_expected(&line, "a keyword, such as *Node");
    if (*line.at != '*') {
      MS_APPEND(r->pool, deck->lines, line);
      deck->blocks.items[deck->blocks.count - 1].line_count++;
      continue;
    }
    MS_TRY(read_keyword(r->pool, line, cursor, &block));
    if (!ms_text_alike(block.name, "include"))
      MS_APPEND(r->pool, deck->blocks, block);
    MS_TRY(include(r, &block, depth));
  }
  return MS_OK;
}

ms_status ms_abaqus_deck_read(ms_pool *pool, ms_cursor *cursor, ms_abaqus_deck *deck)
{
  *deck = (ms_abaqus_deck){0};
  MS_TRY(read_file(&(reader){pool, deck, 0}, cursor, 0));
  for (int b = 0, first = 0; b < deck->blocks.count; b++) {
    deck->blocks.items[b].lines = deck->lines.count ? deck->lines.items + first : NULL;
    first += deck->blocks.items[b].line_count;
  }
  return MS_OK;
}

const char *ms_abaqus_value(const ms_abaqus_block *block, const char *name)
{
  for (int i = 0; i < block->parameters.count; i++)
    if (ms_text_alike(block->parameters.items[i].name, name))
      return block->parameters.items[i].value;
  return NULL;
}

ms_status ms_abaqus_need(const ms_abaqus_block *block, const char *name, const char **value)
{
  *value = ms_abaqus_value(block, name);
  return *value && **value
             ? MS_OK
             : ms_cursor_fail(&block->place, "%.40s needs the parameter '%s'", block->title, name);
}

ms_status ms_abaqus_number(const ms_abaqus_block *block, const char *name, double *number)
{
  const char *value = ms_abaqus_value(block, name);
  if (!value)
    return MS_OK;
  ms_cursor text = ms_cursor_over(NULL, value, strlen(value));
  return ms_cursor_blame(&block->place, ms_abaqus_numbers(&text, "a number", 1, number));
}

ms_cursor ms_abaqus_line(const ms_abaqus_block *block, int index)
{
  ms_cursor empty = block->place;
  empty.end = empty.at;
  return index < block->line_count ? block->lines[index] : empty;
}

bool ms_abaqus_field(ms_cursor *line, ms_word *field)
{
  size_t length = 0;
  const bool is_there = ms_cursor_more(line);
  for (bool quoted = false; line->at < line->end; line->at++) {
    const char c = *line->at;
    if (!quoted && (c == ',' || isspace((unsigned char)c) || ms_text_starts_with(line->at, "**")))
      break;
    quoted ^= c == '"';
    if (c != '"' && length + 1 < sizeof field->text)
      field->text[length++] = c;
  }
  field->text[length] = '\0';
  if (ms_cursor_more(line) && *line->at == ',')
    line->at++;
  return is_there;
}

ms_status ms_abaqus_numbers(ms_cursor *line, const char *what, int count, double *values)
{
  ms_word field;
  for (int i = 0; i < count && ms_abaqus_field(line, &field); i++) {
    char *end;
    if (!*field.text)
      continue;
    double value = strtod(field.text, &end);
    if (end > field.text && (*end == 'd' || *end == 'D')) { /* Fortran's exponent */
      *end = 'e';
      value = strtod(field.text, &end);
    }
    if (*end || !(fabs(value) < 1e30))
      return ms_cursor_fail(line, "expected %s, not '%.30s'", what, field.text);
    values[i] = value;
  }
  return MS_OK;
}
