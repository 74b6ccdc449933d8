#include "record/checkpoint/members.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

static bool is_stored(const ms_member *member)
{
  return *member->name != '\0';
}

/* A member that was added to the struct and not to its list would be lost in silence. */
static ms_status check_listed(const char *name, ms_struct_type type)
{
  size_t end = 0;
  const ms_member *member = type.members;
  for (; member->name && member->offset - end < sizeof(double); member++)
    end = member->offset + member->bytes;
  if (!member->name && type.size - end < sizeof(double))
    return MS_OK;
  return ms_fail(MS_ERROR_OTHER, "the list of the members of '%s' leaves one out, after byte %zu",
                 name, end);
}

static ms_status describe(ms_pool *pool, ms_struct_type type, const char **text, size_t *size)
{
  size_t room = 1;
  char *next;
  for (const ms_member *member = type.members; member->name; member++)
    room += strlen(member->name) + 24;
  MS_NEW(pool, next, room);
  *text = next;
  for (const ms_member *member = type.members; member->name; member++) {
    if (!is_stored(member))
      continue;
    next += snprintf(next, room - (size_t)(next - *text), "%zu %s\n", member->bytes, member->name);
    *size += member->bytes;
  }
  return MS_OK;
}

static void pack(ms_struct_type type, size_t count, const char *structs, char *packed)
{
  for (size_t i = 0; i < count; i++)
    for (const ms_member *member = type.members; member->name; member++) {
      if (!is_stored(member))
        continue;
      memcpy(packed, structs + i * type.size + member->offset, member->bytes);
      packed += member->bytes;
    }
}

ms_status ms_members_store(ms_pool *pool, const char *name, ms_struct_type type, size_t count,
                           size_t settled, const void *structs, ms_blocks *blocks)
{
  const char *members, *members_name;
  size_t size = 0;
  MS_TRY(check_listed(name, type));
  MS_TRY(describe(pool, type, &members, &size));
  MS_TRY(ms_pool_print(pool, &members_name, "%s.members", name));
  if (size < type.size) {
    char *packed;
    MS_NEW(pool, packed, count * size);
    pack(type, count, structs, packed);
    structs = packed;
  }
  MS_APPEND(pool, *blocks, ms_block_of(members_name, strlen(members), members));
  MS_APPEND(pool, *blocks, (ms_block){name, count * size, structs, settled * size});
  return MS_OK;
}

/* Reads the line at `*text`, and goes on to the next. False at the end. */
static bool next_member(const char **text, const char **name, size_t *bytes)
{
  char *end;
  *bytes = strtoul(*text, &end, 10);
  if (*end != ' ' || !strchr(end, '\n') || *bytes > INT32_MAX)
    return false;
  *name = end + 1;
  *text = strchr(end, '\n') + 1;
  return true;
}

ms_status ms_members_find(const ms_blocks *blocks, const char *name, ms_stored_structs *stored)
{
  char members_name[200] = "";
  ms_text_append(members_name, sizeof members_name, "%s.members", name);
  const ms_block *members = ms_checkpoint_take(blocks, members_name),
                 *block = ms_checkpoint_take(blocks, name);
  *stored = (ms_stored_structs){0};
  if (!members || !block)
    return MS_OK;
  *stored = (ms_stored_structs){.members = members->data, .bytes = block->data};
  const char *text = stored->members, *member;
  for (size_t bytes; next_member(&text, &member, &bytes);)
    stored->size += bytes;
  if (*text || stored->size == 0 || block->bytes % stored->size)
    return ms_checkpoint_misfit(blocks, name);
  stored->count = block->bytes / stored->size;
  return MS_OK;
}

/* The member that the line names, or NULL. It is most likely the one after the last. */
static const ms_member *find_member(ms_struct_type type, const ms_member *last, const char *line)
{
  const size_t length = strcspn(line, "\n");
  const ms_member *const starts[] = {last ? last + 1 : type.members, type.members};
  for (int pass = 0; pass < MS_COUNT(starts); pass++)
    for (const ms_member *member = starts[pass]; member->name; member++)
      if (is_stored(member) && strncmp(member->name, line, length) == 0 && !member->name[length])
        return member;
  return NULL;
}

/* Of an array that has changed its length, the first values are taken. */
void ms_members_load(const ms_stored_structs *stored, ms_struct_type type, size_t count,
                     void *structs)
{
  const char *text = stored->members, *name;
  const ms_member *member = NULL;
  for (size_t offset = 0, bytes; count > 0 && next_member(&text, &name, &bytes); offset += bytes) {
    member = find_member(type, member, name);
    for (size_t i = 0; member && i < count; i++)
      memcpy((char *)structs + i * type.size + member->offset,
             stored->bytes + i * stored->size + offset,
             bytes < member->bytes ? bytes : member->bytes);
  }
}
