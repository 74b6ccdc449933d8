/* Our matrices, levels and null spaces as PETSc's. */
#ifdef MS_HAVE_PETSC
#include "base/vector.h"
#include "linalg/petsc/solver.h"

static ms_status number_nodes(ms_pool *pool, const ms_matrix *matrix, int block,
                              ms_numbering *numbering)
{
  MS_SCRATCH(scratch);
  const ms_halo *halo = matrix->halo;
  const int count = matrix->rows;
  int owned = count - (halo ? halo->copy_count : 0);
  ms_gathered counts;
  double *numbers;
  if (ms_halo_total(halo, count) * block > PETSC_MAX_INT)
    return ms_fail(MS_ERROR_INPUT,
                   "the mesh is too large for this PETSc, whose indices have 32 bits");
  *numbering = (ms_numbering){.owned = owned, .total = (PetscInt)ms_halo_total(halo, count)};
  MS_NEW(pool, numbering->numbers, count);
  MS_NEW(&scratch, numbers, count);
  MS_TRY(ms_ranks_gather(&scratch, ms_halo_ranks(halo), sizeof owned, 1, &owned, &counts));
  for (int r = 0; r < counts.first; r++)
    numbering->first += ((const int *)counts.items)[r];
  ms_vector_fill((size_t)count, 1, numbers);
  ms_halo_zero_copies(halo, 1, numbers);
  for (int n = 0, next = 0; n < count; n++)
    numbers[n] = numbers[n] != 0 ? (double)numbering->first + next++ : 0;
  ms_halo_sum(halo, 1, numbers);
  for (int n = 0; n < count; n++)
    numbering->numbers[n] = (PetscInt)numbers[n];
  return MS_OK;
}

/* The rows' lengths, for preallocation. What other ranks add may lie in anyone's columns. */
static ms_status measure_rows(ms_petsc *s)
{
  MS_SCRATCH(scratch);
  const ms_matrix *matrix = s->matrix;
  double *lengths;
  int longest = 0;
  MS_NEW(&scratch, lengths, matrix->rows);
  MS_NEW(s->pool, s->inside, s->own->owned);
  MS_NEW(s->pool, s->outside, s->own->owned);
  for (int row = 0; row < matrix->rows; row++) {
    lengths[row] = matrix->start[row + 1] - matrix->start[row];
    longest = PetscMax(longest, (int)lengths[row]);
  }
  ms_halo_sum(matrix->halo, 1, lengths);
  for (int row = 0, at = 0; row < matrix->rows; row++) {
    int own = 0;
    if (!ms_numbering_owns(s->own, row))
      continue;
    for (int n = matrix->start[row]; n < matrix->start[row + 1]; n++)
      own += ms_numbering_owns(s->own, matrix->column[n]);
    const int length = (int)lengths[row],
              foreign = length - (matrix->start[row + 1] - matrix->start[row]);
    s->inside[at] = PetscMin(own + foreign, s->own->owned);
    s->outside[at++] = PetscMin(length - own, s->own->total - s->own->owned);
  }
  MS_NEW(s->pool, s->columns, longest);
  MS_NEW(s->pool, s->row, (size_t)longest * matrix->block * matrix->block);
  return MS_OK;
}

/* PETSc adds what other ranks send in the order of its arrival, which would change the last bits
 * from run to run. So the ranks that share a row take turns, and the owner joins the first. */
static ms_status assign_turns(ms_petsc *s)
{
  const ms_halo *halo = s->settings.kind->form == MS_PETSC_SUBDOMAINS ? NULL : s->matrix->halo;
  int last = 0;
  MS_NEW(s->pool, s->turns, s->matrix->rows);
  for (int p = 0; halo && p < halo->peer_count && halo->peers[p] < halo->ranks->index; p++)
    for (int l = halo->start[p]; l < halo->start[p + 1]; l++)
      s->turns[halo->shared[l]]++;
  for (int row = 0; row < s->matrix->rows; row++) {
    s->turns[row] -= s->turns[row] > 0;
    last = PetscMax(last, s->turns[row]);
  }
  s->last_turn = (int)ms_ranks_greatest(s->ranks, last);
  return MS_OK;
}

ms_status ms_petsc_lay_out(ms_petsc *s)
{
  const int count = s->settings.kind->form == MS_PETSC_LEVELS ? s->settings.level_count : 1;
  MS_NEW(s->pool, s->levels, count);
  s->own = &s->levels[count - 1];
  for (int l = 0; l < count; l++)
    MS_TRY(number_nodes(s->pool, l + 1 < count ? &s->settings.prolongations[l] : s->matrix,
                        s->matrix->block, &s->levels[l]));
  MS_TRY(assign_turns(s));
  return measure_rows(s);
}

static void list_positions(const ms_petsc *s, double *values)
{
  for (int n = 0; n < s->matrix->rows; n++)
    if (ms_numbering_owns(s->own, n))
      for (int d = 0; d < 3; d++)
        *values++ = s->settings.positions[n].at[d];
}

static PetscErrorCode set_rigid_motions(const ms_petsc *s)
{
  MatNullSpace motions;
  PetscScalar *values;
  Vec positions;
  PetscCall(MatCreateVecs(s->copy, &positions, NULL));
  PetscCall(VecGetArray(positions, &values));
  list_positions(s, values);
  PetscCall(VecRestoreArray(positions, &values));
  PetscCall(MatNullSpaceCreateRigidBody(positions, &motions));
  PetscCall(MatSetNearNullSpace(s->copy, motions));
  PetscCall(MatNullSpaceDestroy(&motions));
  return VecDestroy(&positions);
}

static PetscErrorCode preallocate_subdomain(const ms_petsc *s)
{
  PetscInt *lengths;
  Mat local;
  PetscCall(PetscMalloc1(s->matrix->rows, &lengths));
  for (int row = 0; row < s->matrix->rows; row++)
    lengths[row] = s->matrix->start[row + 1] - s->matrix->start[row];
  PetscCall(MatISGetLocalMat(s->copy, &local));
  PetscCall(MatXAIJSetPreallocation(local, s->matrix->block, lengths, NULL, NULL, NULL));
  PetscCall(MatISRestoreLocalMat(s->copy, &local));
  PetscCall(MatSetUp(s->copy));
  return PetscFree(lengths);
}

PetscErrorCode ms_petsc_create_matrix(ms_petsc *s)
{
  const PetscInt block = s->matrix->block, size = s->own->owned * block;
  const bool is_unassembled = s->settings.kind->form == MS_PETSC_SUBDOMAINS;
  ISLocalToGlobalMapping map;
  PetscCall(MatCreate(s->comm, &s->copy));
  PetscCall(MatSetSizes(s->copy, size, size, PETSC_DETERMINE, PETSC_DETERMINE));
  PetscCall(MatSetBlockSize(s->copy, block));
  PetscCall(MatSetType(s->copy, is_unassembled ? MATIS : MATAIJ));
  PetscCall(ISLocalToGlobalMappingCreate(s->comm, block, s->matrix->rows, s->own->numbers,
                                         PETSC_COPY_VALUES, &map));
  PetscCall(MatSetLocalToGlobalMapping(s->copy, map, map));
  PetscCall(ISLocalToGlobalMappingDestroy(&map));
  if (is_unassembled)
    PetscCall(preallocate_subdomain(s));
  else
    PetscCall(MatXAIJSetPreallocation(s->copy, block, s->inside, s->outside, NULL, NULL));
  if (s->settings.is_symmetric) {
    PetscCall(MatSetOption(s->copy, MAT_SYMMETRIC, PETSC_TRUE));
    PetscCall(MatSetOption(s->copy, MAT_SYMMETRY_ETERNAL, PETSC_TRUE));
  }
  PetscCall(MatCreateVecs(s->copy, &s->r, &s->z));
  return s->settings.positions && block == 3 ? set_rigid_motions(s) : 0;
}

static PetscErrorCode add_row(const ms_petsc *s, PetscInt row, const double *shift)
{
  const ms_matrix *matrix = s->matrix;
  const int block = matrix->block, first = matrix->start[row],
            count = matrix->start[row + 1] - first;
  for (int n = 0; n < count; n++) {
    const double *values = ms_matrix_block(matrix, first + n);
    s->columns[n] = matrix->column[first + n];
    for (int i = 0; i < block; i++)
      for (int j = 0; j < block; j++)
        s->row[((size_t)i * count + n) * block + j] =
            values[i * block + j] + (s->columns[n] == row && i == j ? shift[row * block + i] : 0);
  }
  return MatSetValuesBlockedLocal(s->copy, 1, &row, count, s->columns, s->row, ADD_VALUES);
}

PetscErrorCode ms_petsc_copy_values(const ms_petsc *s, const double *shift)
{
  PetscBool has_values;
  PetscCall(MatAssembled(s->copy, &has_values));
  if (has_values)
    PetscCall(MatZeroEntries(s->copy));
  for (int turn = 0; turn <= s->last_turn; turn++) {
    const MatAssemblyType type = turn < s->last_turn ? MAT_FLUSH_ASSEMBLY : MAT_FINAL_ASSEMBLY;
    for (PetscInt row = 0; row < s->matrix->rows; row++)
      if (s->turns[row] == turn)
        PetscCall(add_row(s, row, shift));
    PetscCall(MatAssemblyBegin(s->copy, type));
    PetscCall(MatAssemblyEnd(s->copy, type));
  }
  return 0;
}

static PetscErrorCode set_interpolation(const ms_petsc *s, PC pc, int level)
{
  enum { MOST_PARENTS = 8 };
  const ms_matrix *p = &s->settings.prolongations[level];
  const ms_numbering *fine = &s->levels[level], *coarse = fine - 1;
  const int block = s->matrix->block;
  Mat copy;
  PetscCall(MatCreate(s->comm, &copy));
  PetscCall(MatSetSizes(copy, fine->owned * block, coarse->owned * block, PETSC_DETERMINE,
                        PETSC_DETERMINE));
  PetscCall(MatSetBlockSize(copy, block));
  PetscCall(MatSetType(copy, MATAIJ));
  PetscCall(MatSeqAIJSetPreallocation(copy, MOST_PARENTS, NULL));
  PetscCall(MatMPIAIJSetPreallocation(copy, MOST_PARENTS, NULL, MOST_PARENTS, NULL));
  for (int row = 0; row < p->rows; row++)
    if (ms_numbering_owns(fine, row))
      for (int n = p->start[row]; n < p->start[row + 1]; n++)
        for (int i = 0; i < block; i++)
          PetscCall(MatSetValue(copy, fine->numbers[row] * block + i,
                                coarse->numbers[p->column[n]] * block + i, p->values[n],
                                INSERT_VALUES));
  PetscCall(MatAssemblyBegin(copy, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(copy, MAT_FINAL_ASSEMBLY));
  PetscCall(PCMGSetInterpolation(pc, level, copy));
  return MatDestroy(&copy);
}

static PetscErrorCode set_field(const ms_petsc *s, PC pc, int field)
{
  MatNullSpace constant;
  IS unknowns;
  PetscCall(ISCreateStride(s->comm, s->own->owned, 2 * s->own->first + field, 2, &unknowns));
  if (field == 1 && s->settings.floats) {
    PetscCall(MatNullSpaceCreate(s->comm, PETSC_TRUE, 0, NULL, &constant));
    PetscCall(PetscObjectCompose((PetscObject)unknowns, "nullspace", (PetscObject)constant));
    PetscCall(MatNullSpaceDestroy(&constant));
  }
  PetscCall(PCFieldSplitSetIS(pc, field ? "ue" : "v", unknowns));
  return ISDestroy(&unknowns);
}

/* From the positions BDDC picks corners on each face, so that no subdomain is left free to move. */
static PetscErrorCode set_positions(const ms_petsc *s, PC pc)
{
  PetscReal *positions;
  PetscCall(PetscMalloc1(9 * (size_t)s->own->owned, &positions));
  list_positions(s, positions);
  for (long i = 9L * s->own->owned - 1; i >= 0; i--) /* once for each unknown */
    positions[i] = positions[i / 9 * 3 + i % 3];
  PetscCall(PCSetCoordinates(pc, 3, 3 * s->own->owned, positions));
  return PetscFree(positions);
}

PetscErrorCode ms_petsc_inform(const ms_petsc *s, PC pc)
{
  if (s->settings.kind->form == MS_PETSC_FIELDS) {
    PetscCall(PCSetType(pc, PCFIELDSPLIT));
    for (int field = 0; field < 2; field++)
      PetscCall(set_field(s, pc, field));
  } else if (s->settings.kind->form == MS_PETSC_LEVELS) {
    PetscCall(PCSetType(pc, PCMG));
    PetscCall(PCMGSetLevels(pc, s->settings.level_count, NULL));
    for (int level = 1; level < s->settings.level_count; level++)
      PetscCall(set_interpolation(s, pc, level));
  } else if (s->settings.kind->form == MS_PETSC_SUBDOMAINS) {
    PetscCall(PCSetType(pc, PCBDDC));
    PetscCall(set_positions(s, pc));
  }
  return 0;
}
#endif
