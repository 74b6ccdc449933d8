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

/* The number after `label` at the start of a line of a file; 0 if there is none. */
static double number_in(const char *path, const char *label)
{
  char line[200];
  double number = 0;
  FILE *file = fopen(path, "r");
  if (!file)
    return 0;
  while (fgets(line, sizeof line, file))
    if (ms_text_starts_with(line, label))
      number = strtod(line + strlen(label), NULL);
  fclose(file);
  return number;
}

double ms_machine_peak_bytes(void)
{
  /* getrusage is the second choice: it also counts what the parent held when it started us. */
  double kilobytes = number_in("/proc/self/status", "VmHWM:");
  struct rusage usage;
  if (kilobytes == 0 && getrusage(RUSAGE_SELF, &usage) == 0)
    kilobytes = (double)usage.ru_maxrss;
  return 1024 * kilobytes;
}

double ms_machine_memory_share(int sharers)
{
  const double container_limits[] = {number_in("/sys/fs/cgroup/memory.max", ""),
                                     number_in("/sys/fs/cgroup/memory/memory.limit_in_bytes", "")};
  double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  for (int i = 0; i < MS_COUNT(container_limits); i++)
    if (container_limits[i] > 0)
      bytes = fmin(bytes, container_limits[i]);
  struct rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
    return fmin(bytes / sharers, (double)limit.rlim_cur);
  return bytes / sharers;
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
