#include <ctype.h>

#include "base/io/file.h"
#include "mesh/write/write.h"

ms_tag_name ms_tag_plain_name(const ms_mesh_tag *tag)
{
  ms_tag_name plain = {""};
  const char *name = tag->name ? tag->name : "",
             *end = *name == '/' ? name + ms_path_stem_length(name) : NULL;
  name = end ? ms_path_name(name) : name;
  for (size_t i = 0; name[i] && name + i != end && i + 1 < sizeof plain.text; i++)
    plain.text[i] = (char)(isalnum((unsigned char)name[i]) || name[i] == '-' ? name[i] : '_');
  return plain;
}
