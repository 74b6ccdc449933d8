/* A division of cells, points or elements into the parts that have settings of their own. */
#ifndef MS_BASE_ZONES_H
#define MS_BASE_ZONES_H

typedef struct {
  int count;
  const int *of; /* NULL if there is no division; then the count is 0 */
} ms_zones;

static inline int ms_zone_of(const ms_zones *zones, int item)
{
  return zones->of ? zones->of[item] : 0;
}

#endif
