/* The signals that end a run cleanly. */
#include <pthread.h>
#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

#include "base/interrupt.h"
#include "cli/cli.h"

/* The set-up has this long to stop by itself, and to tidy up. */
static const struct itimerval grace = {.it_value.tv_usec = 400000};

static void request_stop(int number)
{
  (void)number;
  if (!ms_interrupt_is_requested() && !ms_interrupt_is_awaited())
    setitimer(ITIMER_REAL, &grace, NULL);
  ms_interrupt_request();
}

/* Runs when the grace is over, and ends the process unless it has results to keep by then. */
static void leave_set_up(int number)
{
  static const char message[] = "myosplit: error: interrupted before anything was computed\n";
  (void)number;
  if (ms_interrupt_is_awaited())
    return;
  (void)!write(STDERR_FILENO, message, sizeof message - 1);
  _exit(MS_ERROR_OTHER);
}

static void handle(int number, void (*handler)(int), int flags)
{
  sigaction(number, &(struct sigaction){.sa_handler = handler, .sa_flags = flags | SA_RESTART},
            NULL);
}

static bool is_ignored(int number)
{
  struct sigaction action;
  return sigaction(number, NULL, &action) == 0 && action.sa_handler == SIG_IGN;
}

static sigset_t termination(void)
{
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, SIGTERM);
  return set;
}

static void *await_termination(void *unused)
{
  const sigset_t set = termination();
  int number;
  if (sigwait(&set, &number) == 0)
    request_stop(number);
  return unused;
}

/* METIS takes SIGTERM for its own errors while it orders a matrix, and would swallow ours. So a
 * thread waits for it, and this one and all that it starts from now on block it. */
static void shield_termination(void)
{
  const sigset_t set = termination();
  pthread_t waiter;
  pthread_sigmask(SIG_BLOCK, &set, NULL);
  if (pthread_create(&waiter, NULL, await_termination, NULL) == 0)
    pthread_detach(waiter);
  else
    pthread_sigmask(SIG_UNBLOCK, &set, NULL);
}

/* Only Ctrl-C acts at once the second time. The system repeats SIGXCPU each second, and a shell or
 * a launcher may pass on a signal that has already come. */
void ms_signals_catch(bool is_root)
{
  handle(SIGALRM, is_root ? leave_set_up : SIG_IGN, 0);
  handle(SIGINT, request_stop, (int)SA_RESETHAND);
  handle(SIGTERM, request_stop, 0);
  handle(SIGXCPU, request_stop, 0);
  if (!is_ignored(SIGHUP)) /* nohup ignores it */
    handle(SIGHUP, request_stop, 0);
  shield_termination();
}
