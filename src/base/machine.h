/* The machine a run is on: its clock, memory, threads and vector unit. */
#ifndef MS_BASE_MACHINE_H
#define MS_BASE_MACHINE_H

typedef enum { MS_ISA_PORTABLE, MS_ISA_AVX2, MS_ISA_AVX512, MS_ISA_COUNT } ms_isa;

/* The widest instruction set that this processor has and the build knows. The environment variable
 * MYOSPLIT_ISA, set to a name below, lowers it. */
ms_isa ms_machine_isa(void);
const char *ms_isa_name(ms_isa isa);

static inline int ms_isa_lanes(ms_isa isa)
{
  return isa == MS_ISA_AVX512 ? 8 : isa == MS_ISA_AVX2 ? 4 : 1;
}

double ms_machine_seconds(void);
double ms_machine_peak_bytes(void);
/* What the process may use: the machine's memory, or a container's or a shell's limit. */
double ms_machine_memory_bytes(void);
/* The same for one of so many processes, each of which has the shell's limit to itself. */
double ms_machine_memory_share(int sharers);
int ms_machine_threads(void);
int ms_machine_thread_index(void);
void ms_machine_use_threads(int count);

/* Compiles a plain C function once for each instruction set; the loader picks one. */
#if defined(MS_HAVE_X86_KERNELS) && !defined(__clang__)
#define MS_VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define MS_VECTORISED
#endif
#define MS_INLINE static inline __attribute__((always_inline))

#endif
