#pragma once

#include <span>
#include <vector>

#include "host/ensemble/long_run/long_run.hpp"
#include "host/support/thread_pool.hpp"

namespace shoal {

/// How each path is sampled: in consecutive segments, which are transformed one at a time.
struct Sampling {
  double interval = 0;
  std::size_t segment = 0;  ///< Its number of samples.
  std::size_t segments = 0;
  bool is_of_map = false;    ///< Nothing happens between the samples.
  bool is_seasonal = false;  ///< They follow the cycle of a periodic model.

  std::size_t samples() const { return segment * segments; }
};

/// The sums behind a LongRun. It holds one segment of one chunk of paths at a time. The paths are
/// dealt to a few groups, whose spread gives the standard errors.
class SeriesSums {
 public:
  SeriesSums(const Sampling& sampling, const ThreadPool& thread_pool)
      : sampling_(sampling), thread_pool_(&thread_pool) {}

  void begin_chunk() { taken_ = 0; }
  /// Takes the chunk's next values, as [save][path]. Those beyond the last segment are ignored.
  void add(std::span<const std::vector<double>> saves);

  bool is_finite() const { return is_finite_; }
  /// Fills in the moments and the curves, at all lags up to half a segment and at all frequencies.
  void estimate(LongRun& found) const;

  /// How much something changes from the first sample to the last.
  struct Trend {
    double change = 0;
    double standard_error = 0;
  };
  Trend trend_of_mean() const { return trend(&Group::trend); }
  Trend trend_of_variance() const { return trend(&Group::trend_of_squares); }

 private:
  /// Sums over segments. All but `bins` are of the values less the centre.
  struct Group {
    double segments = 0;
    double sum = 0;
    double trend = 0;
    double trend_of_squares = 0;
    std::vector<double> bins;
    std::vector<double> power;  ///< Padded to twice the length, so that no lag wraps around.
    std::vector<double> tapered_power;
  };

  void calibrate();
  void reduce_segment();
  void count(double value, Group& group) const;
  Trend trend(double Group::* sum) const;
  template <class Values>
  LongRun::Curve mean_over_groups(const Values& values_of) const;

  Sampling sampling_;
  const ThreadPool* thread_pool_;
  std::size_t taken_ = 0;
  std::size_t paths_ = 0;
  std::vector<double> buffer_;  ///< [path][sample of the segment]
  bool is_finite_ = true;
  // The first segment sets these.
  double centre_ = 0;
  std::vector<double> edges_;
  std::vector<Group> groups_;
};

}  // namespace shoal
