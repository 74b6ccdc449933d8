#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "base/interrupt.h"
#include "base/machine.h"
#include "base/text.h"
#include "cli/cli.h"

void ms_console_end_line(ms_console *console)
{
  if (console->line_open)
    fputs("\r\033[K", stderr);
  console->line_open = false;
}

static bool show_progress(void *context, double time, double end, const char *phase)
{
  ms_console *console = context;
  const double now = ms_machine_seconds();
  const bool counts_time = ms_text_equal(console->unit, "ms");
  const bool overwrites = console->on_terminal && counts_time;
  if (isnan(console->started) || ms_text_index(phase, "preload unloading") >= 0) {
    console->started = now; /* what comes before t = 0 says little of the pace after it */
    console->first_time = counts_time ? time : 0;
  }
  if (!console->quiet && now - console->last_shown >= (overwrites ? 0.2 : 5)) {
    console->last_shown = now;
    ms_console_end_line(console);
    if (end > 0)
      fprintf(stderr, "%7.6g of %g %s%s", time, end, console->unit, *phase ? ", " : "");
    fputs(phase, stderr);
    if (time > console->first_time)
      fprintf(stderr, ", %.0f s left",
              (now - console->started) * (end - time) / (time - console->first_time));
    console->line_open = overwrites;
    if (!overwrites)
      fputc('\n', stderr);
  }
  return !ms_interrupt_is_requested();
}

void ms_console_notice(void *console, const char *text)
{
  if (console)
    ms_console_end_line(console);
  fprintf(stderr, "myosplit: note: %s\n", text);
}

ms_observer ms_console_observer(ms_console *console, bool quiet)
{
  *console = (ms_console){.quiet = quiet,
                          .unit = "ms",
                          .started = NAN,
                          .on_terminal = isatty(STDERR_FILENO),
                          .last_shown = ms_machine_seconds()};
  return (ms_observer){show_progress, ms_console_notice, console};
}
