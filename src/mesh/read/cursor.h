/* Reads words and numbers, as text or binary, from a file's bytes, and never past their end. */
#ifndef MS_MESH_READ_CURSOR_H
#define MS_MESH_READ_CURSOR_H

#include "base/pool.h"

typedef struct {
  const char *path; /* NULL where the caller names the place */
  const char *start, *at, *end;
  const char
      *comment; /* the mark that starts a comment, which runs to the end of its line; or NULL */
  bool is_line; /* `end` is that of one line, and not of the file */
  bool binary, big_endian; /* of the numbers that ms_cursor_values reads */
} ms_cursor;

/* A binary number's kind ('i' signed, 'u' unsigned or 'f' real), and its size in bytes. */
typedef struct {
  char kind;
  int size;
} ms_number_type;

/* The cursor shares the bytes, which a zero must follow. */
ms_cursor ms_cursor_over(const char *path, const char *bytes, size_t size);
/* These make an input error, or prefix one, with the line, or in a binary file with the byte. */
ms_status ms_cursor_fail(const ms_cursor *cursor, const char *format, ...) MS_PRINTF(2, 3)
    __attribute__((returns_nonnull));
ms_status ms_cursor_blame(const ms_cursor *cursor, ms_status status);
/* An error that says what was expected, and what stands there instead. */
ms_status ms_cursor_expected(const ms_cursor *cursor, const char *what)
    __attribute__((returns_nonnull));

/* Whether these bytes stand anywhere in the file. */
bool ms_cursor_holds(const ms_cursor *cursor, const char *mark);
/* Skips spaces and comments. False at the end. */
bool ms_cursor_more(ms_cursor *cursor);
/* Moves past the end of the present line. */
void ms_cursor_finish_line(ms_cursor *cursor);
/* Moves past the next line with anything on it, and returns a cursor over just that line. */
ms_cursor ms_cursor_line(ms_cursor *cursor);

typedef struct {
  char text[256];
} ms_word;

/* Takes the next word, which is empty at the end. */
ms_word ms_cursor_word(ms_cursor *cursor);
/* Takes the word, in any letter case, if it comes next. */
bool ms_cursor_accept(ms_cursor *cursor, const char *word);
ms_status ms_cursor_expect(ms_cursor *cursor, const char *word);
/* These two read text, even in a binary file. `what` names the number in a message. */
ms_status ms_cursor_real(ms_cursor *cursor, const char *what, double *value);
ms_status ms_cursor_integer(ms_cursor *cursor, const char *what, long *value);
/* Refuses a count of items, each of at least `bytes`, that the rest of the file cannot hold. */
ms_status ms_cursor_check_count(const ms_cursor *cursor, const char *what, double count,
                                double bytes);
ms_status ms_cursor_count(ms_cursor *cursor, const char *what, int *count);

/* Reads `count` numbers as text, or in a binary file as that type. */
ms_status ms_cursor_values(ms_cursor *cursor, const char *what, ms_number_type type, size_t count,
                           double *values);
/* The same into a new array. */
ms_status ms_cursor_array(ms_pool *pool, ms_cursor *cursor, const char *what, ms_number_type type,
                          double count, double **values);

#endif
