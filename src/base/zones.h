/* A division of cells, points or elements into the parts that have settings of their own. */
#ifndef MS_BASE_ZONES_H
#define MS_BASE_ZONES_H

typedef struct {
  int count;
  const int *of; /* the zone of each item; NULL if there is no division, and the count is then 0 */
} ms_zones;

static inline int ms_zone_of(const ms_zones *zones, int item)
{
  return zones->of ? zones->of[item] : 0;
}

#endif
