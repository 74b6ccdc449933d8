/* Whole files in and out, with errors that name the path. */
#ifndef MS_BASE_IO_FILE_H
#define MS_BASE_IO_FILE_H

#include <stdio.h>

#include "base/pool.h"

/* The bytes of a file, gzipped or not, in the pool and with a zero after them. */
ms_status ms_file_read(ms_pool *pool, const char *path, char **bytes, size_t *size);
/* The most bytes that a file may hold or unpack to. */
size_t ms_file_limit(void);
/* Whether the bytes start as UTF-16 does. */
bool ms_file_is_wide(const char *bytes, size_t size);
/* Reads a text file, gzipped or not, as UTF-8 with "\n" line ends, whatever its byte-order mark,
 * encoding (UTF-8, UTF-16, Latin-1) and line ends were. */
ms_status ms_file_read_text(ms_pool *pool, const char *path, char **text);
/* Also accepts a pipe, which the other readers refuse because a second reading of it would hang. */
ms_status ms_file_read_text_once(ms_pool *pool, const char *path, char **text);

ms_status ms_file_create(const char *path, FILE **file);
/* Closes the file, and reports any write that failed since it was created. */
ms_status ms_file_close(const char *path, FILE *file);
/* The error for a write that has just failed, with errno's reason. */
ms_status ms_file_write_error(const char *path);

/* Opens a draft, PATH.part, which takes the place of `path` in one step when it is complete. */
ms_status ms_file_draft(const char *path, FILE **file);
/* Closes the draft and renames it; or removes it after a failure. Takes over `written`. */
ms_status ms_file_publish(const char *path, FILE *file, ms_status written);
/* Renames the draft but leaves it open, for a file that goes on growing. */
ms_status ms_file_reveal(const char *path, FILE *file);
/* Drops a last line that a failed write left unfinished. */
void ms_file_cut_to_lines(const char *path);

bool ms_file_exists(const char *path);
/* An error if the path exists. */
ms_status ms_file_require_new(const char *path);
bool ms_file_is_folder(const char *path);
/* Makes the folder and any missing parents. */
ms_status ms_file_make_folder(const char *path);
ms_status ms_file_move(const char *from, const char *to);
/* Removes a folder of our own making, with all in it. Its type suits ms_pool_defer. */
void ms_file_remove_tree(void *path);

/* The part of the path after its last slash. */
const char *ms_path_name(const char *path);
/* The length of the path without its extension, and without ".gz" after that. */
int ms_path_stem_length(const char *path);
/* The path of `name`, which if it is relative starts at the folder that holds `path`. */
ms_status ms_path_beside(ms_pool *pool, const char *path, const char *name, const char **result);
/* The file with the stem of `path` and this ending, gzipped or not; NULL if there is none. */
ms_status ms_path_sibling(ms_pool *pool, const char *path, const char *ending, const char **result);

#endif
