#!/bin/sh
# cuda_suites.sh CTEST BUILD: where a CUDA 13 toolkit exists, fails unless the CUDA suites are
# registered. Otherwise a build that overlooked the toolkit would pass with a backend untested.
for nvcc in nvcc "${CUDA_HOME-}/bin/nvcc" "${CUDA_PATH-}/bin/nvcc" /usr/local/cuda*/bin/nvcc; do
  release=$("$nvcc" --version 2>/dev/null | sed -n 's/.*release \([0-9]*\)\..*/\1/p')
  [ "${release:-0}" -lt 13 ] || found=$nvcc
done
[ -n "${found-}" ] || exit 0

tests=$("$1" --test-dir "$2" --show-only)
for suite in '/cuda_single' '/cuda_double' 'VirtualDevice\.' 'Curand' 'Nvrtc'; do
  echo "$tests" | grep -qi "$suite" && continue
  echo "$found exists, but no test matches $suite. Was the toolkit found when $2 was configured?" >&2
  exit 1
done
