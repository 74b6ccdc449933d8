/* A cursor over the text of a .mmt or .ode file or of a formula, and the expression grammar. */
#ifndef MS_MODEL_MMT_SCANNER_H
#define MS_MODEL_MMT_SCANNER_H

#include "model/source.h"

/* In its body, parameter i is the argument of that place. */
typedef struct {
  const char *name;
  int count, body;
  bool is_condition;
} ms_user_function;

typedef struct {
  ms_pool *pool;
  ms_source *source;
  const char *cursor, *line_start;
  int line;
  int open_brackets; /* inside them a line end is only a space */
  int depth;
  const char *scope;
  bool is_formula; /* of a case, which knows d() and interpolate() too */
  bool is_python;  /* of a .ode file */
  MS_LIST(ms_user_function) functions;
  MS_LIST(const char *) arguments; /* of the function that is being defined */
} ms_scanner;

/* The place of the next token. */
ms_source_place ms_scanner_place(ms_scanner *scanner);
/* Moves on by one character, counting lines. */
void ms_scanner_step(ms_scanner *scanner);
/* Takes the symbol or the whole word if it comes next. */
bool ms_scanner_accept(ms_scanner *scanner, const char *token);
ms_status ms_scanner_expect(ms_scanner *scanner, const char *token);
/* Whether a name starts at the cursor. */
bool ms_scanner_is_at_name(const ms_scanner *scanner);
/* Moves on to the first token of the next statement, or to the end. */
void ms_scanner_skip_empty_lines(ms_scanner *scanner);
/* An error unless the line ends here. */
ms_status ms_scanner_end_line(ms_scanner *scanner);
/* A name, which may hold dots. */
ms_status ms_scanner_name(ms_scanner *scanner, const char **name);
/* A piece of the text, as a string that the caller may change. */
ms_status ms_scanner_copy(const ms_scanner *scanner, const char *start, const char *end,
                          char **text);
/* The text of a unit, after its opening bracket. */
ms_status ms_scanner_unit(ms_scanner *scanner, const char **unit);
/* An expression whose value is a number, not a condition. */
ms_status ms_scanner_expression(ms_scanner *scanner, int *node);

/* Reads a function's definition, from after the bracket that follows its name. */
ms_status ms_scanner_define_function(ms_scanner *scanner, const char *name, ms_source_place place);

#endif
