#!/bin/sh
# embed.sh SYMBOL FILE...: prints C source for a table of ms_embedded_file (embedded.h).
set -eu
symbol=$1
shift
printf '#include "base/embedded.h"\n\nconst ms_embedded_file %s[] = {\n' "$symbol"
for path in "$@"; do
  name=${path##*/}
  printf '{"%s", (const char *)(const unsigned char[]){\n' "${name%.*}"
  od -An -v -tu1 "$path" | sed 's/[0-9][0-9]*/&,/g'
  printf '0}},\n'
done
printf '{0, 0}};\n'
