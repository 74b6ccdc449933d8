#include "base/machine.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/text.h"

const char *ms_isa_name(ms_isa isa)
{
  static const char *const names[MS_ISA_COUNT] = {"portable", "avx2", "avx512"};
  return names[isa];
}

ms_isa ms_machine_isa(void)
{
  ms_isa widest = MS_ISA_PORTABLE;
#ifdef MS_HAVE_X86_KERNELS
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    widest = MS_ISA_AVX2;
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
    widest = MS_ISA_AVX512;
#endif
  for (ms_isa isa = MS_ISA_PORTABLE; isa < widest; isa++)
    if (ms_text_equal(getenv("MYOSPLIT_ISA"), ms_isa_name(isa)))
      return isa;
  return widest;
}

double ms_machine_seconds(void)
{
  return omp_get_wtime();
}

double ms_machine_peak_bytes(void)
{
  /* getrusage also counts what the parent held when it started this process. */
  char line[200];
  double kilobytes = 0;
  FILE *file = fopen("/proc/self/status", "r");
  while (file && fgets(line, sizeof line, file))
    kilobytes = strncmp(line, "VmHWM:", 6) == 0 ? strtod(line + 6, NULL) : kilobytes;
  if (file)
    fclose(file);
  struct rusage usage;
  return kilobytes > 0                         ? 1024 * kilobytes
         : getrusage(RUSAGE_SELF, &usage) == 0 ? 1024.0 * (double)usage.ru_maxrss
                                               : 0;
}

/* The number in a file, or infinity. */
static double limit_in(const char *path)
{
  char text[40] = "";
  FILE *file = fopen(path, "r");
  const double limit = file && fgets(text, sizeof text, file) ? strtod(text, NULL) : 0;
  if (file)
    fclose(file);
  return limit > 0 ? limit : INFINITY;
}

double ms_machine_memory_share(int sharers)
{
  const double bytes = fmin((double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE),
                            fmin(limit_in("/sys/fs/cgroup/memory.max"),
                                 limit_in("/sys/fs/cgroup/memory/memory.limit_in_bytes"))) /
                       sharers;
  struct rlimit limit;
  return getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY
             ? fmin(bytes, (double)limit.rlim_cur)
             : bytes;
}

double ms_machine_memory_bytes(void)
{
  return ms_machine_memory_share(1);
}

int ms_machine_threads(void)
{
  return omp_get_max_threads();
}

int ms_machine_thread_index(void)
{
  return omp_get_thread_num();
}

void ms_machine_use_threads(int count)
{
  omp_set_num_threads(count);
}
