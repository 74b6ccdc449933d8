/* The few calls that reach MPI. A communicator is its Fortran handle, so that no other header needs
 * MPI's. In a build without MPI there is one rank, and nothing calls these. */
#ifndef MS_BASE_PARALLEL_MPI_H
#define MS_BASE_PARALLEL_MPI_H

#include <stdbool.h>
#include <stddef.h>

typedef enum { MS_SUM, MS_LEAST } ms_reduction;

/* Starts MPI unless the program has, and returns the world. Without a launcher it is one rank. */
int ms_mpi_start(void);
/* This rank's index, the number of ranks, and how many of those are on this machine. */
void ms_mpi_describe(int comm, int *index, int *count, int *sharers);
/* A new communicator of the ranks that give the same colour, in their old order. */
int ms_mpi_split(int comm, int colour);
void ms_mpi_free(int comm);

void ms_mpi_allreduce(int comm, ms_reduction how, size_t count, double *values);
void ms_mpi_broadcast(int comm, int root, size_t bytes, void *data);
/* `counts` and `starts` have an entry for each rank, in items of `size` bytes. */
void ms_mpi_allgather(int comm, size_t size, const void *own, const int *counts, const int *starts,
                      void *all);
/* Sends one number to each rank, and receives one from each. */
void ms_mpi_alltoall(int comm, const int *sent, int *received);
void ms_mpi_send(int comm, int peer, size_t bytes, const void *data);
void ms_mpi_receive(int comm, int peer, size_t bytes, void *data);
/* A barrier that sleeps instead of spinning. False if some rank has not come in that time. */
bool ms_mpi_barrier(int comm, double seconds);
void ms_mpi_abort(int status);

/* A message for each peer: peer p's is the items from start[p] up to start[p + 1]. */
typedef struct {
  const int *start;
  void *data;
} ms_mpi_buffers;

/* Exchanges items of `size` bytes with each peer. `requests` has room for two pointers for each. */
void ms_mpi_exchange(int comm, int peer_count, const int *peers, size_t size, ms_mpi_buffers sent,
                     ms_mpi_buffers received, void *requests);

/* A non-blocking operation that is under way. */
typedef struct {
  int requests[2]; /* as Fortran handles */
} ms_mpi_pending;

/* Starts to send a question, which may be empty, and to receive an answer of up to `room` bytes. */
void ms_mpi_ask(int comm, int peer, size_t bytes, const void *question, size_t room, void *answer,
                ms_mpi_pending *pending);
/* Receives a question from any rank, if one has come. It must be answered. */
bool ms_mpi_poll(int comm, size_t room, void *question, int *peer, size_t *bytes);
void ms_mpi_answer(int comm, int peer, size_t bytes, const void *answer);
void ms_mpi_start_barrier(int comm, ms_mpi_pending *pending);
/* Tests without waiting. After ms_mpi_ask, `bytes` gets the size of the answer. */
bool ms_mpi_is_done(const ms_mpi_pending *pending, size_t *bytes);

#endif
