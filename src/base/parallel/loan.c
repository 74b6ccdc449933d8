#include "base/parallel/loan.h"

#include <string.h>

#include "base/vector.h"

static ms_status make_side(ms_pool *pool, const ms_loan *loan, const int *counts, int widest,
                           ms_loan_side *side)
{
  MS_NEW(pool, side->start, loan->peer_count + 1);
  for (int p = 0; p < loan->peer_count; p++)
    side->start[p + 1] = side->start[p] + counts[loan->peers[p]];
  MS_NEW(pool, side->items, side->start[loan->peer_count]);
  MS_NEW(pool, side->values, (size_t)side->start[loan->peer_count] * widest);
  return MS_OK;
}

ms_status ms_loan_create(ms_pool *pool, ms_ranks *ranks, int own_count, int count,
                         const ms_halo_link *sources, int widest, const ms_loan **result)
{
  MS_SCRATCH(scratch);
  ms_loan *loan;
  int *wanted, *asked, *cursors, *numbers;
  MS_NEW(pool, loan, 1);
  *loan = (ms_loan){.ranks = ranks, .own_count = own_count};
  MS_NEW(pool, loan->peers, ranks->count);
  MS_NEW(&scratch, wanted, ranks->count);
  MS_NEW(&scratch, asked, ranks->count);
  MS_NEW(&scratch, cursors, ranks->count);
  MS_NEW(&scratch, numbers, count);
  for (int i = 0; i < count; i++)
    wanted[sources[i].peer]++;
  MS_TRY(ms_ranks_agree(ranks, MS_OK));
  ms_mpi_transpose(ranks->comm, wanted, asked);
  for (int r = 0; r < ranks->count; r++)
    if (wanted[r] || asked[r])
      loan->peers[loan->peer_count++] = r;
  MS_NEW(pool, loan->requests, 2 * loan->peer_count);
  MS_TRY(make_side(pool, loan, wanted, widest, &loan->borrowed));
  MS_TRY(make_side(pool, loan, asked, widest, &loan->lent));
  for (int p = 0; p < loan->peer_count; p++)
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): make_side has made it */
    cursors[loan->peers[p]] = loan->borrowed.start[p];
  for (int i = 0; i < count; i++) {
    numbers[cursors[sources[i].peer]] = sources[i].item;
    loan->borrowed.items[cursors[sources[i].peer]++] = i;
  }
  MS_TRY(ms_ranks_agree(ranks, MS_OK));
  ms_mpi_swap(ranks->comm, loan->peer_count, loan->peers, sizeof *numbers,
              (ms_mpi_parcels){loan->borrowed.start, numbers},
              (ms_mpi_parcels){loan->lent.start, loan->lent.items}, loan->requests);
  *result = loan;
  return MS_OK;
}

static void pass(const ms_loan *loan, int width, const ms_loan_side *from, const double *values,
                 const ms_loan_side *to, size_t count, double *sums)
{
  ms_ranks_sum(loan->ranks, 0);
  if (loan->ranks->has_failed)
    return;
  for (int i = 0; i < from->start[loan->peer_count]; i++)
    memcpy(from->values + (size_t)i * width, values + (size_t)from->items[i] * width,
           width * sizeof *values);
  ms_mpi_swap(loan->ranks->comm, loan->peer_count, loan->peers, width * sizeof *values,
              (ms_mpi_parcels){from->start, from->values}, (ms_mpi_parcels){to->start, to->values},
              loan->requests);
  ms_vector_fill(count * width, 0, sums);
  for (int i = 0; i < to->start[loan->peer_count]; i++)
    for (int k = 0; k < width; k++)
      sums[(size_t)to->items[i] * width + k] += to->values[(size_t)i * width + k];
}

void ms_loan_fetch(const ms_loan *loan, int width, const double *own, double *copies)
{
  pass(loan, width, &loan->lent, own, &loan->borrowed,
       (size_t)loan->borrowed.start[loan->peer_count], copies);
}

void ms_loan_collect(const ms_loan *loan, int width, const double *copies, double *own)
{
  pass(loan, width, &loan->borrowed, copies, &loan->lent, (size_t)loan->own_count, own);
}
