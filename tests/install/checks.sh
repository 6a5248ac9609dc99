# The checks of scripts/test-installs. make_NAME builds from $clone into $work/NAME, and try_NAME
# uses that when the clone is gone.

job=(run invasion.toml --paths 2000 --seed 7 --no-pilot --json)

without_timing() { sed 's/,"timing":{[^}]*}//'; }

# Requires the command to find its own model, and to give the bits of the checkout's build.
runs_the_main_job() {
  "$1" examples invasion --out .
  "$1" "${job[@]}" --backend cpu | without_timing >installed.json
  "$root/build/test/bin/shoal" "${job[@]}" --backend cpu | without_timing >expected.json
  cmp installed.json expected.json
}

on_two_ranks() { mpiexec --allow-run-as-root --host localhost:2 --bind-to none -n 2 "$@"; }

# Prints the first block of that language on a page of the manual.
block_of() { sed -n "/^\`\`\`$2\$/,/^\`\`\`\$/{/^\`\`\`\$/q;/^\`\`\`/!p}" "$root/docs/$1.md"; }

builds_the_manuals_example() {
  block_of library cpp >risk.cpp
  block_of library cmake >CMakeLists.txt
  cmake -B build -DCMAKE_PREFIX_PATH="$1" -DCMAKE_CXX_FLAGS="-Wall -Wextra -Werror" \
    -DCMAKE_NO_SYSTEM_FROM_IMPORTED=ON
  cmake --build build
  build/risk | diff - <(block_of library text)
}

build_release() {
  cmake -S "$clone" --preset release "${options[@]}"
  cmake --build "$clone/build/release"
}

pip_install() {
  python3 -m venv "$work/$1"
  CMAKE_ARGS="${options[*]} -DSHOAL_CUDA=OFF" \
    "$work/$1/bin/pip" install "$2"
}

runs_from_python() {
  runs_the_main_job "$work/$1/bin/shoal"
  "$work/$1/bin/python" "$root/tests/install/use_package.py"
}

make_cmake() {
  build_release
  cmake --install "$clone/build/release" --prefix "$PWD/prefix"
  mv prefix "$work/cmake"
}

try_cmake() {
  runs_the_main_job "$work/cmake/bin/shoal"
  builds_the_manuals_example "$work/cmake"
}

make_deb() {
  build_release
  cpack --config "$clone/build/release/CPackConfig.cmake" -B "$work/deb"
}

try_deb() {
  local package=("$work"/deb/shoal_*.deb) depends name
  depends=$(dpkg-deb --field "$package" Depends)
  for name in 'g++ | clang' libc6 libfmt libstdc++ libtbb libtomlplusplus; do
    [[ $depends == *"$name"* ]]
  done
  [[ $depends != *cuda* && $depends != *mpi* ]]
  [[ $(dpkg-deb --field "$work"/deb/shoal-mpi_*.deb Depends) == *libopenmpi* ]]
  apt-get install --simulate "$work"/deb/*.deb

  dpkg-deb --extract "$package" .
  runs_the_main_job usr/bin/shoal
  builds_the_manuals_example "$PWD/usr"
  [[ $(on_two_ranks usr/bin/shoal "${job[@]}" 2>&1) == *"no MPI support"* ]]
  dpkg-deb --extract "$work"/deb/shoal-mpi_*.deb .
  on_two_ranks usr/bin/shoal "${job[@]}" --backend cpu | without_timing | cmp - expected.json
  [[ $(usr/bin/shoal doctor) == *"no CUDA support"* ]]
  $has_cuda || return 0
  dpkg-deb --extract "$work"/deb/shoal-cuda_*.deb .
  [[ $(usr/bin/shoal doctor) == *"NVRTC 13"* ]]
}

make_wheel() {
  CMAKE_ARGS="${options[*]}" "$tools/python" -m build --wheel --outdir . "$clone"
  PATH=$tools:$PATH auditwheel repair --exclude 'libcudart.so.*' ./*.whl
}

try_wheel() {
  local wheel=("$work"/make_wheel/wheelhouse/*.whl) python=$work/wheel/bin/python
  pip_install wheel "$wheel"
  runs_from_python wheel
  "$python" "$root/tests/install/loaded_from_environment.py" libfmt libtbb libtomlplusplus
  $has_cuda || return 0

  pip_install wheel "$wheel[cuda]"
  unset CUDA_HOME CUDA_PATH
  "$python" "$root/tests/install/loaded_from_environment.py" libcudart
  [[ $("$work/wheel/bin/shoal" doctor) == *"cuRAND's header from $work/wheel/"* ]]
  # The virtual device takes the place of the runtime, so that a model is compiled and run.
  LD_PRELOAD=$root/build/test/virtual_device/libcudart.so.13 SHOAL_CUDA_PTX=1 SHOAL_CACHE=$PWD \
    "$python" "$root/tests/install/loaded_from_environment.py" --backend cuda \
    libnvrtc.so libnvrtc-builtins
}

make_sdist() {
  "$tools/python" -m build --sdist --outdir . "$clone"
}

try_sdist() {
  pip_install sdist "$work"/make_sdist/*.tar.gz
  runs_from_python sdist
}

make_git() { pip_install git "git+file://$clone"; }

try_git() { runs_from_python git; }

# The system's headers stand in for the archives. oneTBB's sources are not among them.
make_fetch() {
  local name stand_ins=()
  mkdir -p sources/{boost,xxhash} sources/{cli11,fmt,json,random123,tomlplusplus}/include
  ln -s /usr/include/boost sources/boost/
  ln -s /usr/include/eigen3 sources/eigen
  ln -s /usr/include/xxhash.h sources/xxhash/
  for name in cli11/CLI fmt/fmt json/nlohmann random123/Random123 tomlplusplus/toml++; do
    ln -s "/usr/include/${name#*/}" "sources/${name%/*}/include/"
  done
  for name in $(ls sources); do
    stand_ins+=("-DFETCHCONTENT_SOURCE_DIR_${name^^}=$PWD/sources/$name")
  done
  local hidden=(-DCMAKE_DISABLE_FIND_PACKAGE_{Boost,CLI11,Eigen3,fmt,nlohmann_json,tomlplusplus}=ON
    -DCMAKE_IGNORE_PATH="/usr/include;/include" -DFETCHCONTENT_FULLY_DISCONNECTED=ON)

  [[ $(cmake -S "$clone/tests/install" -B refused "${hidden[@]}" -DSHOAL_FETCH=none 2>&1) == \
    *"boost was not found"* ]]
  cmake -S "$clone/tests/install" -B "$work/fetch" "${hidden[@]}" "${stand_ins[@]}"
  for name in $(ls sources); do grep -q "$PWD/sources/$name" "$work/fetch/build.ninja"; done
  cmake --build "$work/fetch"
}

try_fetch() {
  "$work/fetch/use_libraries"
  [[ ! $(ldd "$work/fetch/use_libraries") =~ libfmt|libtomlplusplus ]]
}
