#include "mesh/numbering.h"

#include <stdint.h>
#include <stdlib.h>

#include "linalg/matrix.h"

ms_status ms_indices_in_order(ms_pool *pool, int count, int **indices)
{
  MS_NEW(pool, *indices, count);
  for (int i = 0; i < count; i++)
    (*indices)[i] = i;
  return MS_OK;
}

int ms_indices_sort_distinct(int count, int *indices)
{
  int kept = 0;
  ms_sort_indices(count, indices);
  for (int i = 0; i < count; i++)
    if (kept == 0 || indices[i] != indices[kept - 1])
      indices[kept++] = indices[i];
  return kept;
}

void ms_indices_renumber(size_t count, int *indices, const int *numbers)
{
  for (size_t i = 0; i < count; i++)
    indices[i] = numbers[indices[i]];
}

int ms_compare_keys(const void *a, const void *b)
{
  const uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
  return (first > second) - (first < second);
}

/* Each item on the way is hung on its grandparent, which halves the path for the next search. */
int ms_find_root(int *parents, int item)
{
  while (parents[item] != item)
    item = parents[item] = parents[parents[item]];
  return item;
}

void ms_unite_sets(int *parents, int a, int b)
{
  a = ms_find_root(parents, a);
  b = ms_find_root(parents, b);
  parents[a > b ? a : b] = a > b ? b : a;
}

int ms_flatten_sets(int count, int *parents)
{
  int joined = 0;
  for (int i = 0; i < count; i++) {
    parents[i] = ms_find_root(parents, i);
    joined += parents[i] != i;
  }
  return joined;
}

typedef struct {
  double height;
  int point;
} projection;

static int compare_heights(const void *a, const void *b)
{
  const double first = ((const projection *)a)->height, second = ((const projection *)b)->height;
  return (first > second) - (first < second);
}

/* The points are sorted along a direction that no grid follows, so few have nearly one height. */
ms_status ms_points_find_duplicates(ms_pool *pool, int count, const ms_vec3 *points,
                                    double tolerance, int **originals)
{
  const ms_vec3 skew = ms_vec3_unit((ms_vec3){{1, M_SQRT2, M_PI}});
  projection *sorted;
  MS_TRY(ms_indices_in_order(pool, count, originals));
  MS_NEW(pool, sorted, count);
  for (int p = 0; p < count; p++)
    sorted[p] = (projection){ms_vec3_dot(skew, points[p]), p};
  qsort(sorted, (size_t)count, sizeof *sorted, compare_heights);
  for (int i = 1; i < count; i++) {
    for (int j = i - 1; j >= 0 && sorted[i].height - sorted[j].height <= tolerance; j--) {
      if (ms_vec3_distance(points[sorted[i].point], points[sorted[j].point]) <= tolerance) {
        ms_unite_sets(*originals, sorted[i].point, sorted[j].point);
        break;
      }
    }
  }
  ms_flatten_sets(count, *originals);
  return MS_OK;
}
