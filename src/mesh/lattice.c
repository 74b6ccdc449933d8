#include "mesh/lattice.h"

static const double tolerance = 1e-7; /* of a spacing */

/* Finds each direction's step from node 0, and counts the nodes that repeat it. */
static bool find_directions(const ms_mesh *mesh, ms_lattice *lattice, ms_vec3 *steps)
{
  int stride = 1;
  for (int d = 0; d < mesh->element->dimension && stride < mesh->node_count; d++) {
    steps[d] = ms_vec3_subtract(mesh->nodes[stride], mesh->nodes[0]);
    const double length = lattice->spacings[d] = ms_vec3_norm(steps[d]);
    int *count = &lattice->counts[d], *axis = &lattice->axes[d];
    while (*axis < 3 && fabs(steps[d].at[*axis]) < (1 - tolerance * tolerance) * length)
      ++*axis;
    while ((long)*count * stride < mesh->node_count &&
           ms_vec3_distance(mesh->nodes[*count * stride],
                            ms_vec3_add(mesh->nodes[0], *count, steps[d])) <
               tolerance * length * *count)
      ++*count;
    if (*axis == 3)
      return false;
    stride *= *count;
  }
  return stride == mesh->node_count;
}

bool ms_lattice_of(const ms_mesh *mesh, ms_lattice *lattice)
{
  const int dimension = mesh->element->dimension;
  ms_vec3 steps[3] = {0};
  long boxes = 1;
  *lattice = (ms_lattice){.counts = {1, 1, 1}};
  if (mesh->element->corner_count != 1 << dimension || mesh->element->order != 1 ||
      !find_directions(mesh, lattice, steps))
    return false;
  double least = INFINITY;
  for (int d = 0; d < dimension; d++) {
    boxes *= lattice->counts[d] - 1;
    least = fmin(least, lattice->spacings[d]);
  }
  for (int n = 0; n < mesh->node_count; n++) {
    ms_vec3 place = mesh->nodes[0];
    for (int d = 0, rest = n; d < dimension; rest /= lattice->counts[d++])
      place = ms_vec3_add(place, rest % lattice->counts[d], steps[d]);
    if (ms_vec3_distance(place, mesh->nodes[n]) > 100 * tolerance * least)
      return false;
  }
  return boxes == mesh->element_count;
}
