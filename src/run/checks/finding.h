/* The worst that a check has seen so far. */
#ifndef MS_RUN_CHECKS_FINDING_H
#define MS_RUN_CHECKS_FINDING_H

#include <stdbool.h>

#include "base/tensor.h"

typedef struct {
  double size;   /* in the check's own measure; 0 if it has seen nothing */
  double time;   /* ms */
  double value;  /* what its notice quotes, where that is not the size */
  ms_vec3 place; /* mm, in the mesh as given */
} ms_finding;

/* For a checkpoint: the members of the finding that is `type`'s `member`. */
/* NOLINTBEGIN(bugprone-macro-parentheses): a member's name cannot have them */
#define MS_FINDING_MEMBERS(type, member)                                                           \
  MS_MEMBER(type, member.size), MS_MEMBER(type, member.time), MS_MEMBER(type, member.value),       \
      MS_MEMBER(type, member.place)
/* NOLINTEND(bugprone-macro-parentheses) */

static inline void ms_finding_note(ms_finding *worst, ms_finding found)
{
  if (found.size > worst->size)
    *worst = found;
}

/* A part of a message. */
typedef struct {
  char text[200];
} ms_phrase;

/* The step that has just been taken. At t = 0 it has no length. */
typedef struct {
  double from, to; /* ms */
  bool is_last;
} ms_step_span;

#endif
