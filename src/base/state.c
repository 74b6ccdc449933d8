#include "base/state.h"

#include "base/vector.h"

ms_status ms_state_declare(ms_state_table *table, const char *name, const char *unit, size_t count,
                           double **values)
{
  return ms_state_declare_at(table, MS_AT_NO_PLACE, name, unit, count, values);
}

ms_status ms_state_declare_at(ms_state_table *table, ms_place place, const char *name,
                              const char *unit, size_t items, double **values)
{
  return ms_state_declare_laid_out(table, (ms_state_layout){place, 1, 1}, name, unit, items,
                                   values);
}

ms_status ms_state_declare_laid_out(ms_state_table *table, ms_state_layout layout, const char *name,
                                    const char *unit, size_t count, double **values)
{
  ms_state_entry entry = {.name = name, .unit = unit, .count = count, .layout = layout};
  MS_NEW(table->pool, entry.values, count);
  MS_NEW(table->pool, entry.saved, count);
  MS_APPEND(table->pool, table->entries, entry);
  *values = entry.values;
  return MS_OK;
}

ms_status ms_state_declare_like(ms_state_table *table, const double *like, const char *name,
                                double **values)
{
  const ms_state_entry entry = *ms_state_entry_of(table, like);
  MS_TRY(ms_pool_print(table->pool, &name, "%s/%s", entry.name, name));
  return ms_state_declare_laid_out(table, entry.layout, name, entry.unit, entry.count, values);
}

ms_status ms_state_remember(ms_state_table *table, const char *name, void *data, size_t bytes)
{
  return ms_state_remember_structs(table, name, NULL, bytes, 1, data);
}

ms_status ms_state_remember_structs(ms_state_table *table, const char *name,
                                    const ms_member *members, size_t size, size_t count, void *data)
{
  MS_APPEND(table->pool, table->memories,
            (ms_state_memory){name, count * size, data, {size, members}});
  return MS_OK;
}

void ms_state_save(const ms_state_table *table)
{
  for (int i = 0; i < table->entries.count; i++) {
    const ms_state_entry *entry = &table->entries.items[i];
    ms_vector_copy(entry->count, entry->values, entry->saved);
  }
}

const ms_state_entry *ms_state_entry_of(const ms_state_table *table, const double *values)
{
  const ms_state_entry *entry = table->entries.items;
  while (entry->values != values)
    entry++;
  return entry;
}

void ms_state_restore(const ms_state_table *table)
{
  for (int i = 0; i < table->entries.count; i++) {
    const ms_state_entry *entry = &table->entries.items[i];
    ms_vector_copy(entry->count, entry->saved, entry->values);
  }
}
