#!/bin/sh
# Runs a compiler, and keeps what it says in OBJECT.warnings, where a test looks for it.
# -Werror would need objects of its own, since a new compiler's warning must not stop a user's build.
log=/dev/null
for word; do
  [ "${previous-}" != -o ] || log=$word.warnings
  previous=$word
done
"$@" 2>"$log"
status=$?
cat "$log" >&2
exit $status
