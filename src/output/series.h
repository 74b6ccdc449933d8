/* VTU files in time, with the collection that orders them. */
#ifndef MS_OUTPUT_SERIES_H
#define MS_OUTPUT_SERIES_H

#include "output/growing.h"
#include "output/vtu.h"

typedef struct {
  ms_growing_file *file;
  int listed[2]; /* how many times each copy of the file holds */
} ms_collection;

typedef struct {
  const char *folder, *name; /* the collection is NAME.pvd, and its files are in NAME/ */
  ms_vtu vtu;
  ms_collection *collection;
} ms_series;

ms_status ms_series_create(ms_pool *pool, const char *folder, const char *name, const ms_mesh *mesh,
                           ms_series *series);
/* Adds the file for the last of the times. */
ms_status ms_series_extend(const ms_series *series, int time_count, const double *times, int count,
                           const ms_field *fields);
/* Takes the series back to these times, and removes the files of later ones. */
ms_status ms_series_rewind(const ms_series *series, int time_count, const double *times);

#endif
