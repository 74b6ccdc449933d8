#include "mesh/read/abaqus/model.h"

#include <ctype.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

typedef struct ms_abaqus_entry {
  ms_abaqus_key key;
  int index;
  bool is_taken;
} entry;

static uint64_t hash_of(ms_abaqus_key key)
{
  const uint64_t odd = 0x9E3779B97F4A7C15;
  uint64_t hash = (uint64_t)key.scope * odd + key.kind;
  hash = hash * odd + (uint64_t)(fabs(key.label) < 0x1p62 ? (int64_t)key.label : 0);
  for (const char *c = key.name; c && *c; c++)
    hash = hash * odd + (uint64_t)tolower((unsigned char)*c);
  return hash * odd >> 32;
}

/* The key's entry, or the free one that it would take. */
static entry *entry_of(const ms_abaqus_model *model, ms_abaqus_key key)
{
  for (uint64_t i = hash_of(key);; i++) {
    entry *e = &model->entries[i & (model->entry_room - 1)];
    if (!e->is_taken ||
        (e->key.kind == key.kind && e->key.scope == key.scope && e->key.label == key.label &&
         (e->key.name == key.name || ms_text_alike(e->key.name, key.name))))
      return e;
  }
}

int ms_abaqus_find(const ms_abaqus_model *model, ms_abaqus_key key)
{
  const entry *e = model->entries ? entry_of(model, key) : NULL;
  return e && e->is_taken ? e->index : -1;
}

static ms_status enlarge_table(ms_abaqus_model *model)
{
  const entry *old = model->entries;
  const size_t room = model->entry_room;
  model->entry_room = room ? 2 * room : 64;
  MS_NEW(model->pool, model->entries, model->entry_room);
  for (size_t i = 0; i < room; i++)
    if (old[i].is_taken)
      *entry_of(model, old[i].key) = old[i];
  return MS_OK;
}

ms_status ms_abaqus_enter(ms_abaqus_model *model, ms_abaqus_key key, int index)
{
  if (!(fabs(key.label) < 0x1p53) || key.label != floor(key.label))
    return ms_fail(MS_ERROR_INPUT, "expected a whole number for a node or an element, not %g",
                   key.label);
  if (4 * model->entry_count >= 3 * model->entry_room)
    MS_TRY(enlarge_table(model));
  entry *e = entry_of(model, key);
  model->entry_count += !e->is_taken;
  *e = (entry){key, index, true};
  return MS_OK;
}

ms_status ms_abaqus_spend(ms_abaqus_model *model, double count)
{
  if ((model->allowance -= count) >= 0)
    return MS_OK;
  return ms_fail(MS_ERROR_INPUT, "the file generates far more nodes, elements and members of sets "
                                 "than it has lines; list them instead");
}

ms_status ms_abaqus_open_set(ms_abaqus_model *model, const ms_abaqus_block *block,
                             const char *parameter, ms_abaqus_kind kind, int *set)
{
  const ms_abaqus_key key = {kind, model->scope, 0, ms_abaqus_value(block, parameter)};
  *set = -1;
  if (!key.name || !*key.name)
    return MS_OK;
  *set = ms_abaqus_find(model, key);
  if (*set >= 0)
    return MS_OK;
  *set = model->sets.count;
  MS_APPEND(model->pool, model->sets,
            (ms_abaqus_set){.key = key,
                            .is_internal = ms_abaqus_value(block, "internal") != NULL,
                            .is_unsorted = ms_abaqus_value(block, "unsorted") != NULL});
  return ms_abaqus_enter(model, key, *set);
}

ms_status ms_abaqus_join(ms_abaqus_model *model, int set, ms_abaqus_member member)
{
  if (set < 0)
    return MS_OK;
  MS_TRY(ms_abaqus_spend(model, 1));
  MS_APPEND(model->pool, model->sets.items[set].members, member);
  return MS_OK;
}

/* Finds the word as the number of an `item`, or else as the name of a `set`. The other is -1. */
static bool find_in_scope(const ms_abaqus_model *model, ms_abaqus_kind kind, int scope,
                          const char *word, int *set, int *item)
{
  const ms_abaqus_kind of_set = kind == MS_ABAQUS_NODE ? MS_ABAQUS_NODE_SET : MS_ABAQUS_ELEMENT_SET;
  char *end;
  const double label = strtod(word, &end);
  *item = -1;
  if (isdigit((unsigned char)*word) && !*end)
    *item = ms_abaqus_find(model, (ms_abaqus_key){kind, scope, label, NULL});
  *set = *item < 0 ? ms_abaqus_find(model, (ms_abaqus_key){of_set, scope, 0, word}) : -1;
  return *set >= 0 || *item >= 0;
}

static bool find_anywhere(const ms_abaqus_model *model, ms_abaqus_kind kind, int scope,
                          const char *word, int *set, int *item)
{
  const char *point = strchr(word, '.');
  if (find_in_scope(model, kind, scope, word, set, item))
    return true;
  if (!point) /* the assembly may leave out the name of its only instance */
    return model->scopes.count == 2 && find_in_scope(model, kind, 1, word, set, item);
  ms_word prefix = {""};
  ms_text_append(prefix.text, sizeof prefix.text, "%.*s", (int)(point - word), word);
  const int instance =
      ms_abaqus_find(model, (ms_abaqus_key){MS_ABAQUS_INSTANCE, 0, 0, prefix.text});
  return find_anywhere(model, kind, instance < 0 ? scope : instance, point + 1, set, item);
}

ms_status ms_abaqus_look_up(ms_abaqus_model *model, ms_pool *pool, ms_abaqus_kind kind, int scope,
                            const char *word, ms_abaqus_members *members)
{
  int set, item;
  members->count = 0;
  if (!find_anywhere(model, kind, scope, word, &set, &item))
    return ms_fail(MS_ERROR_INPUT, "there is no %s or set '%.40s'",
                   kind == MS_ABAQUS_NODE ? "node" : "element", word);
  if (item >= 0) {
    MS_APPEND(pool, *members, (ms_abaqus_member){.index = item});
    return MS_OK;
  }
  const ms_abaqus_set *found = &model->sets.items[set];
  MS_TRY(ms_abaqus_spend(model, found->members.count));
  for (int i = 0; i < found->members.count; i++)
    MS_APPEND(pool, *members, found->members.items[i]);
  return MS_OK;
}

ms_vec3 ms_abaqus_move(const ms_abaqus_motion *motion, ms_vec3 point)
{
  return ms_vec3_add(ms_mat3_apply(&motion->turn, point), 1, motion->shift);
}

/* Rodrigues' formula. */
ms_mat3 ms_abaqus_rotation(ms_vec3 axis, double radians)
{
  ms_mat3 turn = {0};
  ms_mat3_add_outer(&turn, 1 - cos(radians), axis, axis);
  for (int i = 0; i < 3; i++) {
    turn.at[i][i] += cos(radians);
    turn.at[(i + 2) % 3][(i + 1) % 3] += sin(radians) * axis.at[i];
    turn.at[(i + 1) % 3][(i + 2) % 3] -= sin(radians) * axis.at[i];
  }
  return turn;
}

ms_status ms_abaqus_read_rotation(ms_cursor line, ms_abaqus_motion *motion)
{
  double values[7] = {0};
  *motion = (ms_abaqus_motion){.turn = ms_mat3_identity()};
  MS_TRY(ms_abaqus_numbers(&line, "a point of the axis, or the angle", 7, values));
  const ms_vec3 origin = ms_vec3_of(values),
                axis = ms_vec3_subtract(ms_vec3_of(values + 3), origin);
  if (values[6] == 0)
    return MS_OK;
  if (!(ms_vec3_norm(axis) > 0))
    return ms_cursor_fail(&line, "the two points of the axis are the same");
  motion->turn = ms_abaqus_rotation(ms_vec3_unit(axis), values[6] * M_PI / 180);
  motion->shift = ms_vec3_subtract(origin, ms_mat3_apply(&motion->turn, origin));
  return MS_OK;
}
