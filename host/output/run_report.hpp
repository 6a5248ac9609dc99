#pragma once

#include <string>

#include "host/ensemble/result.hpp"

namespace shoal {

/// The short tables that a person reads.
std::string run_report(const Model& model, const Result& result);

/// The model's title, or its file's name.
std::string heading(const Model& model);
/// Such as "cpu (avx512), single precision".
std::string engine_summary(const Engine::Description& engine);

/// The status in words, such as "unchecked, because it was turned off".
std::string bias_summary(const Bias& bias);
/// Says that the moments leave out the failed paths, if those are over 1%; otherwise it is empty.
std::string failure_summary(const Result& result);

/// Completes "The mean time is ...".
std::string mean_time_summary(const MeanTime& mean);

}  // namespace shoal
