#include "tests/virtual_device/suite/harness.hpp"

#include <nvrtc.h>

#include <stdexcept>

namespace shoal::virtual_device::suite {
namespace {

using GetSize = nvrtcResult (*)(nvrtcProgram, std::size_t*);
using GetBytes = nvrtcResult (*)(nvrtcProgram, char*);

std::string compile(const std::string& source, const char* architecture, GetSize get_size,
                    GetBytes get_bytes) {
  nvrtcProgram program = nullptr;
  nvrtcCreateProgram(&program, source.c_str(), "test.cu", 0, nullptr, nullptr);
  const char* const options[] = {architecture, "--std=c++20", "--fmad=false", "--ftz=true"};
  const bool compiled = nvrtcCompileProgram(program, std::size(options), options) == NVRTC_SUCCESS;
  std::size_t size = 0;
  (compiled ? get_size : nvrtcGetProgramLogSize)(program, &size);
  std::string output(size, '\0');
  (compiled ? get_bytes : nvrtcGetProgramLog)(program, output.data());
  nvrtcDestroyProgram(&program);
  if (!compiled) throw std::runtime_error(output);
  return output;
}

}  // namespace

void check(cudaError_t error) {
  if (error != cudaSuccess) throw std::runtime_error(cudaGetErrorName(error));
}

std::string compile_to_ptx(const std::string& source) {
  return compile(source, "--gpu-architecture=compute_75", nvrtcGetPTXSize, nvrtcGetPTX);
}

std::string compile_to_cubin(const std::string& source) {
  return compile(source, "--gpu-architecture=sm_80", nvrtcGetCUBINSize, nvrtcGetCUBIN);
}

std::string wrap_in_ptx_kernel(const std::string& body) {
  return R"(.version 9.0
    .target sm_75
    .address_size 64
    .visible .entry run(.param .u64 out) {
    .reg .pred %p<4>; .reg .b16 %h<4>; .reg .b32 %r<8>; .reg .b64 %d<4>, %out;
    ld.param.u64 %out, [out];
    )" + body +
         "\nret;\n}\n";
}

cudaError_t load_library(cudaLibrary_t* library, const std::string& image) {
  return cudaLibraryLoadData(library, image.c_str(), nullptr, nullptr, 0, nullptr, nullptr, 0);
}

Program::Program(const std::string& ptx) {
  check(load_library(&library_, ptx));
  check(cudaLibraryGetKernel(&kernel_, library_, "run"));
}

Program Program::from_cuda(const std::string& definition, const std::string& preamble) {
  return Program(compile_to_ptx(preamble + "\nextern \"C\" __global__ void run" + definition));
}

}  // namespace shoal::virtual_device::suite
