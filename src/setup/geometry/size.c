/* Each term is a lower bound, so what fits is never refused. Counts per element are those of an
 * endless mesh; a boundary only adds to them. ms_simulation_weigh has the last word. */
#include "setup/geometry/size.h"

#include "base/machine.h"
#include "base/text.h"
#include "cell/model.h"
#include "linalg/krylov.h"
#include "mesh/draft.h"
#include "mesh/node_sets.h"

static const double index_bytes = sizeof(int), real_bytes = sizeof(double);
/* Bytes: of a cell beside its states; of the tension at a point; of a refined node's interpolation;
 * of an entry in the pattern of the conduction's matrices; and of a block of the stiffness, with
 * its copies. */
static const double cell_bytes = 150, tension_bytes = 200, prolongation_bytes = 50,
                    monodomain_bytes = 24, bidomain_bytes = 54, native_block_bytes = 300,
                    petsc_block_bytes = 150;

/* Reading a key would make it a part of the run's case. */
static const char *peek(const ms_case *settings, const char *key, const char *otherwise)
{
  const ms_case_entry *entry = ms_case_given(settings, key);
  return entry ? entry->text : otherwise;
}

static double nodes_per_element(const ms_element *kind)
{
  const double corners =
      kind->is_simplex ? (const double[]){1, 1, 0.5, 1 / 6.8}[kind->dimension] : 1;
  return corners * pow(kind->order, kind->dimension);
}

/* Pairs of nodes that share an element. */
static double entries_per_element(const ms_element *kind)
{
  if (!kind->is_simplex || kind->dimension == 1)
    return pow(kind->order == 2 ? 8 : 3, kind->dimension);
  if (kind->dimension == 2)
    return 3.5;
  return kind->order == 2 ? 36 : 2.4;
}

static double mesh_bytes(const ms_element *kind)
{
  return index_bytes * kind->node_count + 3 * real_bytes * nodes_per_element(kind);
}

/* While a mesh is put together, the lists of its elements and their faces take twice their size,
 * since they grow by doubling. Two elements share a face. */
static double draft_bytes(const ms_element *kind)
{
  const double element = sizeof(ms_draft_cell), face = sizeof(ms_node_set);
  return 2 * element + kind->face_count * (face + 4 * index_bytes);
}

static bool has_nodal_pressure(const ms_case *settings, const ms_element *kind)
{
  const char *element = peek(settings, "mechanics.element", "auto");
  const ms_case_entry *incompressible = ms_case_given(settings, "material.incompressible");
  if (ms_text_equal(element, "auto"))
    return kind->order == 1 && incompressible && incompressible->numbers[0] != 0;
  return ms_text_equal(element, "stabilised");
}

static double mechanics_bytes(const ms_mesh_plan *plan, const ms_element *kind, double elements)
{
  const ms_case *settings = plan->settings;
  const bool is_native =
      !plan->ranks && !ms_case_given(settings, "mechanics.petsc_options") &&
      !ms_case_given(settings, "tissue.petsc_options") &&
      !ms_case_given(settings, "tissue.preconditioner") &&
      !ms_text_equal(peek(settings, "solver.backend", "auto"), "petsc") &&
      ms_text_equal(peek(settings, "mechanics.preconditioner", "direct"), "direct");
  const double width = has_nodal_pressure(settings, kind) ? 4 : 3,
               block = (is_native ? native_block_bytes : petsc_block_bytes) * width * width / 9;
  double point = 9 * real_bytes + 3 * real_bytes * kind->node_count;
  if (!ms_text_equal(peek(settings, "tension.model", "none"), "none"))
    point += tension_bytes;
  const double element = kind->stiffness_rule.count * point +
                         index_bytes * kind->node_count * kind->node_count +
                         entries_per_element(kind) * block;
  const double unknowns = width * nodes_per_element(kind) * elements,
               krylov_basis = 2 * MS_GMRES_ITERATIONS * real_bytes * unknowns;
  return element * elements + krylov_basis +
         (is_native ? kind->order * ms_factor_bytes(unknowns) / 3 : 0);
}

/* A state is kept twice, so that a step can be taken back. A model from a file is not read yet. */
static double bytes_of_a_cell(const ms_case *settings)
{
  const char *membrane = peek(settings, "cell.model", "winslow1999");
  const ms_model *joined = ms_model_find(membrane, peek(settings, "tension.model", NULL)),
                 *code = joined ? joined : ms_model_find(membrane, NULL);
  return cell_bytes + 2 * real_bytes * (code ? code->state_count : 1);
}

/* Cosine modes, which may solve a plain box, need no matrix. */
static double bytes_of_an_entry(const ms_mesh_plan *plan, const ms_element *kind, bool has_bath)
{
  if (ms_text_equal(peek(plan->settings, "cell.model", ""), "none") ||
      (plan->is_lattice && !has_bath && (!kind->is_simplex || kind->dimension == 1)))
    return 0;
  return ms_text_equal(peek(plan->settings, "tissue.model", "bidomain"), "bidomain")
             ? bidomain_bytes
             : monodomain_bytes;
}

static double least_bytes(const ms_mesh_plan *plan, const ms_element *kind, double tissue,
                          double bath)
{
  const ms_element *linear = kind->linear;
  const double children = 1 << kind->dimension, coarse = pow(children, plan->subdivisions),
               fine = coarse * pow(children, plan->refinements);
  double bytes = mesh_bytes(linear) * fine * (tissue + bath);
  if (plan->refinements > 0)
    bytes += prolongation_bytes * nodes_per_element(linear) * fine * (tissue + bath);
  if (plan->has_mechanics && kind->dimension == 3 &&
      !ms_text_equal(peek(plan->settings, "mechanics.law", "none"), "none"))
    bytes += mechanics_bytes(plan, kind, coarse * tissue);
  if (plan->has_cells)
    bytes += bytes_of_a_cell(plan->settings) * nodes_per_element(linear) * fine * tissue +
             bytes_of_an_entry(plan, linear, bath > 0) * entries_per_element(linear) * fine *
                 (tissue + bath);
  return fmax(bytes / ms_ranks_count(plan->ranks), draft_bytes(kind) * (tissue + bath));
}

ms_status ms_mesh_plan_admit(const ms_mesh_plan *plan, const ms_element *kind, double tissue,
                             double bath)
{
  const double needed = least_bytes(plan, kind, tissue, bath),
               room = ms_machine_memory_share(plan->ranks ? plan->ranks->sharers : 1),
               finest = pow(1 << kind->dimension, plan->subdivisions + plan->refinements);
  if (needed <= room)
    return MS_OK;
  return ms_fail(
      MS_ERROR_INPUT,
      "a mesh of %.2g elements needs over %.3g GB of memory%s, and there are %.3g; %s, or "
      "refine less",
      finest * (tissue + bath), needed / 1e9,
      ms_ranks_count(plan->ranks) > 1 ? " on each rank" : "", room / 1e9,
      ms_case_given(plan->settings, "mesh.file") ? "use a coarser mesh" : "widen mesh.spacing");
}
