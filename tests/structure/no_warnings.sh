#!/bin/sh
# no_warnings.sh BUILD: fails if the compiler warned of anything, as cmake/keep_warnings.sh recorded.
find "$1" -name '*.o.warnings' | grep -q . || { echo "No compiler's output was kept." >&2; exit 1; }
! find "$1" -name '*.warnings' -size +0 -print -exec cat {} + | grep .
