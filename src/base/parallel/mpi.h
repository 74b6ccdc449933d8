/* The few calls that reach MPI. A communicator is its Fortran handle, so that no other header needs
 * MPI's. In a build without MPI there is one rank, and nothing calls these. */
#ifndef MS_BASE_PARALLEL_MPI_H
#define MS_BASE_PARALLEL_MPI_H

#include <stdbool.h>
#include <stddef.h>

typedef enum { MS_SUM, MS_LEAST } ms_reduction;

/* Starts MPI unless the program has, and returns the world. Without a launcher it is one rank. */
int ms_mpi_start(void);
/* This rank's number, their count, and how many of them are on this machine. */
void ms_mpi_describe(int comm, int *index, int *count, int *sharers);
/* Those of one colour, in their old order. */
int ms_mpi_split(int comm, int colour);
void ms_mpi_free(int comm);

void ms_mpi_reduce(int comm, ms_reduction how, size_t count, double *values);
void ms_mpi_broadcast(int comm, int root, size_t bytes, void *data);
/* `counts` and `starts` are in items of `size` bytes, for each rank. */
void ms_mpi_gather(int comm, size_t size, const void *own, const int *counts, const int *starts,
                   void *all);
/* Each rank has a number for each, and gets one from each. */
void ms_mpi_transpose(int comm, const int *sent, int *received);
void ms_mpi_pass(int comm, int peer, bool sends, size_t bytes, void *data);
/* Waits without spinning. False if some have not come in that time. */
bool ms_mpi_meet(int comm, double seconds);
void ms_mpi_abort(int status);

typedef struct {
  const int *start; /* in items, for each peer and past the last */
  void *data;
} ms_mpi_parcels;

/* `requests` has room for two pointers for each peer. */
void ms_mpi_swap(int comm, int peer_count, const int *peers, size_t size, ms_mpi_parcels sent,
                 ms_mpi_parcels received, void *requests);

typedef struct {
  int requests[2]; /* as Fortran handles */
} ms_mpi_pending;

/* Sends a question, which may be empty, and makes ready for the answer. Neither waits. */
void ms_mpi_ask(int comm, int peer, size_t bytes, const void *question, size_t room, void *answer,
                ms_mpi_pending *pending);
/* Takes a question from any rank, if one has come. It must be answered. */
bool ms_mpi_hear(int comm, size_t room, void *question, int *peer, size_t *bytes);
void ms_mpi_answer(int comm, int peer, size_t bytes, const void *answer);
/* Is done when all have called it. */
void ms_mpi_arrive(int comm, ms_mpi_pending *pending);
/* `bytes` are those of an answer. */
bool ms_mpi_is_done(const ms_mpi_pending *pending, size_t *bytes);

#endif
