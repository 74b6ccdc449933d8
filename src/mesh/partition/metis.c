/* Partitions a mesh by METIS's recursive bisection of its dual graph. */
#include <string.h>

#include "mesh/partition/partition.h"

#ifdef MS_HAVE_PETSC
#include <metis.h>

static ms_status bisect(const ms_mesh *mesh, int first, int count, int parts, int *owners)
{
  MS_SCRATCH(scratch);
  const int corners = mesh->element->corner_count;
  idx_t elements = count, nodes = mesh->corner_count, wanted = parts,
        common = mesh->element->face->corner_count;
  idx_t options[METIS_NOPTIONS], cut, *start, *members, *of_elements, *of_nodes;
  MS_NEW(&scratch, start, count + 1);
  MS_NEW(&scratch, members, (size_t)count * corners);
  MS_NEW(&scratch, of_elements, count);
  MS_NEW(&scratch, of_nodes, nodes);
  for (int e = 0; e < count; e++) {
    start[e + 1] = start[e] + corners;
    for (int a = 0; a < corners; a++)
      members[start[e] + a] = ms_mesh_element(mesh, first + e)[a];
  }
  METIS_SetDefaultOptions(options);
  options[METIS_OPTION_PTYPE] = METIS_PTYPE_RB; /* which balances better than k ways at once */
  options[METIS_OPTION_NCUTS] = 4;
  if (METIS_PartMeshDual(&elements, &nodes, start, members, NULL, NULL, &common, &wanted, NULL,
                         options, &cut, of_elements, of_nodes) != METIS_OK)
    return ms_fail(MS_ERROR_OTHER, "METIS could not divide the mesh; memory may have run out");
  for (int e = 0; e < count; e++)
    owners[e] = (int)of_elements[e];
  return MS_OK;
}
#else
static ms_status bisect(const ms_mesh *mesh, int first, int count, int parts, int *owners)
{
  (void)mesh, (void)first, (void)count, (void)parts, (void)owners;
  return ms_fail(MS_ERROR_OTHER, "this build cannot divide a mesh");
}
#endif

/* With next to no elements METIS leaves parts empty, and any division will do. */
ms_status ms_mesh_partition(const ms_mesh *mesh, int first, int count, int parts, int *owners)
{
  owners += first;
  MS_SCRATCH(scratch);
  enum { FEWEST_EACH = 4 };
  bool *used;
  MS_NEW(&scratch, used, parts);
  if (count >= FEWEST_EACH * parts) {
    MS_TRY(bisect(mesh, first, count, parts, owners));
    for (int e = 0; e < count; e++)
      used[owners[e]] = true;
  }
  if (memchr(used, false, (size_t)parts))
    for (int e = 0; e < count; e++)
      owners[e] = (int)((long)e * parts / count);
  return MS_OK;
}
