/* The syntax of an Abaqus input file: keywords, each with its parameters and its lines of data. */
#ifndef MS_MESH_READ_ABAQUS_DECK_H
#define MS_MESH_READ_ABAQUS_DECK_H

#include "mesh/read/formats.h"

typedef struct {
  const char *name, *value;
} ms_abaqus_parameter;

/* A keyword with its data. */
typedef struct {
  ms_cursor place;   /* the keyword's line, for messages */
  const char *title; /* as it is written */
  const char *name;  /* without the star and blanks, as are the parameters' names */
  MS_LIST(ms_abaqus_parameter) parameters;
  ms_cursor *lines;
  int line_count;
} ms_abaqus_block;

typedef struct {
  MS_LIST(ms_abaqus_block) blocks;
  MS_LIST(ms_cursor) lines;
} ms_abaqus_deck;

/* Reads a file, and the files that it includes. */
ms_status ms_abaqus_deck_read(ms_pool *pool, ms_cursor *cursor, ms_abaqus_deck *deck);

/* A parameter's value without quotes; empty if it has none, and NULL for an absent parameter. */
const char *ms_abaqus_value(const ms_abaqus_block *block, const char *name);
ms_status ms_abaqus_need(const ms_abaqus_block *block, const char *name, const char **value);
/* An absent parameter leaves `*number` as it is. */
ms_status ms_abaqus_number(const ms_abaqus_block *block, const char *name, double *number);

/* A line of the block; an empty one beyond its last. */
ms_cursor ms_abaqus_line(const ms_abaqus_block *block, int index);
/* Takes the next field, which may be blank. False at the end of the line. */
bool ms_abaqus_field(ms_cursor *line, ms_word *field);
/* Takes the next fields. One that is blank or absent leaves its value as it is. */
ms_status ms_abaqus_numbers(ms_cursor *line, const char *what, int count, double *values);

#endif
