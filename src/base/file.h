/* Whole files in and out, with errors that name the path. */
#ifndef MS_BASE_FILE_H
#define MS_BASE_FILE_H

#include <stdio.h>

#include "base/pool.h"

/* Reads a text file, gzipped or not, as UTF-8 with "\n" line ends, whatever its byte-order mark,
 * encoding (UTF-8, UTF-16, Latin-1) and line ends were. */
ms_status ms_file_read_text(ms_pool *pool, const char *path, char **text);

ms_status ms_file_create(const char *path, FILE **file);
/* Closes the file, and reports any write that failed since it was created. */
ms_status ms_file_close(const char *path, FILE *file);
bool ms_file_exists(const char *path);
bool ms_file_is_folder(const char *path);
/* Makes the folder and any missing parents. */
ms_status ms_file_make_folder(const char *path);

#endif
