/* Numberings of nodes or faces: lists of indices, disjoint sets, and points that coincide. */
#ifndef MS_MESH_NUMBERING_H
#define MS_MESH_NUMBERING_H

#include "base/pool.h"
#include "base/tensor.h"

/* A new array that holds 0, 1, ..., count - 1. */
ms_status ms_indices_in_order(ms_pool *pool, int count, int **indices);
/* Sorts the indices, moves one of each value to the front, and returns how many those are. */
int ms_indices_sort_distinct(int count, int *indices);
/* Replaces each index i by numbers[i]. */
void ms_indices_renumber(size_t count, int *indices, const int *numbers);
/* Orders keys of the type uint64_t, for qsort and bsearch. */
int ms_compare_keys(const void *a, const void *b);

/* Disjoint sets (union-find). The root of a set is its own parent, so ms_indices_in_order makes a
 * set of each item. A union keeps the lower root. */
int ms_find_root(int *parents, int item);
void ms_unite_sets(int *parents, int a, int b);
/* Makes each item's root its parent, and returns the number of items that are not roots. */
int ms_flatten_sets(int count, int *parents);

/* For each point, the lowest index among those that coincide with it to within `tolerance`. */
ms_status ms_points_find_duplicates(ms_pool *pool, int count, const ms_vec3 *points,
                                    double tolerance, int **originals);

#endif
