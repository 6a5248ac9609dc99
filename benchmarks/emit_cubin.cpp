// emit_cubin MODEL ARCHITECTURE FILE writes the model's kernels for Euler's scheme in single
// precision.

#include <iostream>
#include <string>

#include "host/backends/cuda/nvrtc.hpp"
#include "host/reader/reader.hpp"
#include "host/support/files.hpp"

int main(int argc, char** argv) try {
  using namespace shoal;
  if (argc != 4) throw InputError("usage: emit_cubin MODEL ARCHITECTURE FILE");
  const Program program =
      generate_program(make_system(load_model(argv[1]), Scheme::kEuler), Precision::kSingle);
  write_file(argv[3], cuda::Nvrtc().compile(program, {std::stoi(argv[2])}).image);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
