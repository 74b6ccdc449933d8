/* Threaded operations on long arrays. Sums over a mesh go through ms_vector_dot, whose order of
 * addition does not depend on the number of threads. */
#ifndef MS_BASE_VECTOR_H
#define MS_BASE_VECTOR_H

#include <stdbool.h>
#include <stddef.h>

/* Loops up to this length stay on one thread, since they cost more to share out than to run. */
enum { MS_THREADED_LENGTH = 8192 };

double ms_vector_dot(size_t count, const double *x, const double *y);
/* The greatest length among count / 3 vectors, stored as x, y, z, x, y, z... */
double ms_vector_longest(size_t count, const double *x);
/* Sets x[i] to zero where marks[i] is set. `marks` may be NULL. */
void ms_vector_clear_marked(size_t count, const bool *marks, double *x);
void ms_vector_fill(size_t count, double value, double *x);
void ms_vector_copy(size_t count, const double *from, double *to);
/* y = a x + b y */
void ms_vector_combine(size_t count, double a, const double *x, double b, double *y);
void ms_vector_multiply(size_t count, const double *a, const double *b, double *product);
/* Pseudorandom values in [-1, 1], `width` for each item, as a start for the power method. Each
 * depends only on its item's key, or on its index if `keys` is NULL, so every run gets the same. */
void ms_vector_pseudorandom(size_t items, int width, const double *keys, double *x);

#endif
