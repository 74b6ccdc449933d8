#!/bin/sh
# Runs a cmocka program. It reports a skipped test as "not ok", which TAP counts as a failure.
output=$("$@")
status=$?
printf '%s\n' "$output" | sed 's/^not ok \([0-9]* # SKIP\)/ok \1/'
exit $status
