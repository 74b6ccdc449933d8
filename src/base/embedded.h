/* Text files that the build puts into the library. */
#ifndef MS_BASE_EMBEDDED_H
#define MS_BASE_EMBEDDED_H

typedef struct {
  const char *name; /* the file's, without folder and extension; NULL ends a table */
  const char *text;
} ms_embedded_file;

#endif
