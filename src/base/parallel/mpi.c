#include "base/parallel/mpi.h"

#include <stdlib.h>

#ifdef MS_HAVE_MPI
#include <mpi.h>
#include <time.h>

_Static_assert(sizeof(MPI_Request) <= sizeof(void *), "ms_mpi_exchange's room for requests");

enum { TAG_SWAP, TAG_SEND, TAG_QUESTION, TAG_ANSWER };

/* MPI counts in an int, so a longer message goes in chunks of this many bytes. */
static const size_t chunk = 1 << 30;

static int next_chunk(size_t bytes_left)
{
  return (int)(bytes_left < chunk ? bytes_left : chunk);
}

static void stop(void)
{
  int stopped;
  MPI_Finalized(&stopped);
  if (!stopped)
    MPI_Finalize();
}

int ms_mpi_start(void)
{
  int is_started, provided;
  MPI_Initialized(&is_started);
  if (is_started)
    return MPI_Comm_c2f(MPI_COMM_WORLD);
  /* Without a launcher, keep Open MPI from starting its daemon and opening sockets. */
  if (!getenv("PMIX_RANK") && !getenv("PMI_RANK")) {
    setenv("OMPI_MCA_ess_singleton_isolated", "1", false);
    setenv("OMPI_MCA_pml", "ob1", false);
    setenv("OMPI_MCA_btl", "self", false);
  }
  setenv("HWLOC_COMPONENTS", "-gl,-opencl,-pci", false);
  MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
  atexit(stop);
  return MPI_Comm_c2f(MPI_COMM_WORLD);
}

void ms_mpi_describe(int comm, int *index, int *count, int *sharers)
{
  MPI_Comm machine;
  MPI_Comm_rank(MPI_Comm_f2c(comm), index);
  MPI_Comm_size(MPI_Comm_f2c(comm), count);
  MPI_Comm_split_type(MPI_Comm_f2c(comm), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, sharers);
  MPI_Comm_free(&machine);
}

int ms_mpi_split(int comm, int colour)
{
  MPI_Comm part;
  MPI_Comm_split(MPI_Comm_f2c(comm), colour, 0, &part);
  return MPI_Comm_c2f(part);
}

void ms_mpi_free(int comm)
{
  MPI_Comm own = MPI_Comm_f2c(comm);
  MPI_Comm_free(&own);
}

void ms_mpi_allreduce(int comm, ms_reduction how, size_t count, double *values)
{
  MPI_Allreduce(MPI_IN_PLACE, values, (int)count, MPI_DOUBLE, how == MS_SUM ? MPI_SUM : MPI_MIN,
                MPI_Comm_f2c(comm));
}

void ms_mpi_broadcast(int comm, int root, size_t bytes, void *data)
{
  for (size_t done = 0; done < bytes; done += chunk)
    MPI_Bcast((char *)data + done, next_chunk(bytes - done), MPI_BYTE, root, MPI_Comm_f2c(comm));
}

void ms_mpi_allgather(int comm, size_t size, const void *own, const int *counts, const int *starts,
                      void *all)
{
  MPI_Datatype item;
  int index;
  MPI_Comm_rank(MPI_Comm_f2c(comm), &index);
  MPI_Type_contiguous((int)size, MPI_BYTE, &item);
  MPI_Type_commit(&item);
  MPI_Allgatherv(own, counts[index], item, all, counts, starts, item, MPI_Comm_f2c(comm));
  MPI_Type_free(&item);
}

void ms_mpi_alltoall(int comm, const int *sent, int *received)
{
  MPI_Alltoall(sent, 1, MPI_INT, received, 1, MPI_INT, MPI_Comm_f2c(comm));
}

void ms_mpi_send(int comm, int peer, size_t bytes, const void *data)
{
  for (size_t done = 0; done < bytes; done += chunk)
    MPI_Send((const char *)data + done, next_chunk(bytes - done), MPI_BYTE, peer, TAG_SEND,
             MPI_Comm_f2c(comm));
}

void ms_mpi_receive(int comm, int peer, size_t bytes, void *data)
{
  for (size_t done = 0; done < bytes; done += chunk)
    MPI_Recv((char *)data + done, next_chunk(bytes - done), MPI_BYTE, peer, TAG_SEND,
             MPI_Comm_f2c(comm), MPI_STATUS_IGNORE);
}

bool ms_mpi_barrier(int comm, double seconds)
{
  const double deadline = MPI_Wtime() + seconds;
  MPI_Request request;
  int have_met = false;
  MPI_Ibarrier(MPI_Comm_f2c(comm), &request);
  while (MPI_Test(&request, &have_met, MPI_STATUS_IGNORE) == MPI_SUCCESS && !have_met &&
         MPI_Wtime() < deadline)
    nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL);
  return have_met;
}

void ms_mpi_abort(int status)
{
  MPI_Abort(MPI_COMM_WORLD, status);
}

void ms_mpi_exchange(int comm, int peer_count, const int *peers, size_t size, ms_mpi_buffers sent,
                     ms_mpi_buffers received, void *requests)
{
  MPI_Request *pending = requests;
  for (int p = 0; p < peer_count; p++) {
    MPI_Irecv((char *)received.data + size * received.start[p],
              (int)size * (received.start[p + 1] - received.start[p]), MPI_BYTE, peers[p], TAG_SWAP,
              MPI_Comm_f2c(comm), &pending[2 * p]);
    MPI_Isend((char *)sent.data + size * sent.start[p],
              (int)size * (sent.start[p + 1] - sent.start[p]), MPI_BYTE, peers[p], TAG_SWAP,
              MPI_Comm_f2c(comm), &pending[2 * p + 1]);
  }
  MPI_Waitall(2 * peer_count, pending, MPI_STATUSES_IGNORE);
}

/* The analyser wants each request waited for where it is made. */
/* NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker) */
void ms_mpi_ask(int comm, int peer, size_t bytes, const void *question, size_t room, void *answer,
                ms_mpi_pending *pending)
{
  MPI_Request receiving, sending;
  MPI_Irecv(answer, (int)room, MPI_BYTE, peer, TAG_ANSWER, MPI_Comm_f2c(comm), &receiving);
  MPI_Isend(question, (int)bytes, MPI_BYTE, peer, TAG_QUESTION, MPI_Comm_f2c(comm), &sending);
  *pending = (ms_mpi_pending){{MPI_Request_c2f(receiving), MPI_Request_c2f(sending)}};
}
/* NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker) */

static size_t bytes_of(const MPI_Status *status)
{
  int count;
  MPI_Get_count(status, MPI_BYTE, &count);
  return (size_t)count;
}

bool ms_mpi_poll(int comm, size_t room, void *question, int *peer, size_t *bytes)
{
  MPI_Status status;
  int has_come = false;
  /* Open MPI's probe takes in new messages only after it has looked, so it takes two. */
  for (int look = 0; look < 2 && !has_come; look++)
    MPI_Iprobe(MPI_ANY_SOURCE, TAG_QUESTION, MPI_Comm_f2c(comm), &has_come, &status);
  if (!has_come)
    return false;
  *peer = status.MPI_SOURCE;
  *bytes = bytes_of(&status);
  MPI_Recv(question, (int)room, MPI_BYTE, *peer, TAG_QUESTION, MPI_Comm_f2c(comm),
           MPI_STATUS_IGNORE);
  return true;
}

void ms_mpi_answer(int comm, int peer, size_t bytes, const void *answer)
{
  MPI_Send(answer, (int)bytes, MPI_BYTE, peer, TAG_ANSWER, MPI_Comm_f2c(comm));
}

void ms_mpi_start_barrier(int comm, ms_mpi_pending *pending)
{
  MPI_Request request;
  MPI_Ibarrier(MPI_Comm_f2c(comm), &request);
  *pending = (ms_mpi_pending){{MPI_Request_c2f(MPI_REQUEST_NULL), MPI_Request_c2f(request)}};
}

bool ms_mpi_is_done(const ms_mpi_pending *pending, size_t *bytes)
{
  MPI_Request requests[2] = {MPI_Request_f2c(pending->requests[0]),
                             MPI_Request_f2c(pending->requests[1])};
  MPI_Status statuses[2];
  int is_done;
  MPI_Testall(2, requests, &is_done, statuses);
  *bytes = is_done ? bytes_of(&statuses[0]) : 0;
  return is_done;
}

#else
#pragma GCC diagnostic ignored "-Wunused-parameter"
/* clang-format off */
int ms_mpi_start(void) { abort(); }
void ms_mpi_describe(int comm, int *index, int *count, int *sharers) { abort(); }
int ms_mpi_split(int comm, int colour) { abort(); }
void ms_mpi_free(int comm) { abort(); }
void ms_mpi_allreduce(int comm, ms_reduction how, size_t count, double *values) { abort(); }
void ms_mpi_broadcast(int comm, int root, size_t bytes, void *data) { abort(); }
void ms_mpi_allgather(int comm, size_t size, const void *own, const int *counts, const int *starts,
                      void *all) { abort(); }
void ms_mpi_alltoall(int comm, const int *sent, int *received) { abort(); }
void ms_mpi_send(int comm, int peer, size_t bytes, const void *data) { abort(); }
void ms_mpi_receive(int comm, int peer, size_t bytes, void *data) { abort(); }
bool ms_mpi_barrier(int comm, double seconds) { abort(); }
void ms_mpi_abort(int status) { abort(); }
void ms_mpi_exchange(int comm, int peer_count, const int *peers, size_t size, ms_mpi_buffers sent,
                     ms_mpi_buffers received, void *requests) { abort(); }
void ms_mpi_ask(int comm, int peer, size_t bytes, const void *question, size_t room, void *answer,
                ms_mpi_pending *pending) { abort(); }
bool ms_mpi_poll(int comm, size_t room, void *question, int *peer, size_t *bytes) { abort(); }
void ms_mpi_answer(int comm, int peer, size_t bytes, const void *answer) { abort(); }
void ms_mpi_start_barrier(int comm, ms_mpi_pending *pending) { abort(); }
bool ms_mpi_is_done(const ms_mpi_pending *pending, size_t *bytes) { abort(); }
/* clang-format on */
#endif
