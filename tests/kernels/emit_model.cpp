// Prints a generated model, so that tools can parse the kernels as they are compiled at run time.

#include <iostream>

#include "host/codegen/program.hpp"
#include "host/reader/reader.hpp"
#include "tests/support/rich_models.hpp"

int main() {
  using namespace shoal;
  std::cout << generate_program(make_system(parse_model(testing::kEveryFeature), Scheme::kHeun),
                                Precision::kSingle)
                   .header;
}
