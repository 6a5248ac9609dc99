#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "host/codegen/function_writer.hpp"

namespace shoal {

/// Writes many expressions as a few loops over tables, because a compiler takes minutes for one
/// huge function. Shared parts and long sums are kept in an array. Each is computed by a block of
/// code, at a level after those that it reads, and the blocks of one level that look alike share a
/// loop.
class LoopWriter {
 public:
  /// Makes the statement that delivers value number `index`.
  using Store = std::function<std::string(std::size_t index, const std::string& value)>;

  LoopWriter(FunctionWriter& writer, std::span<const Expr> values, FunctionWriter::Use use);

  /// Whether the values take so many operations that loops pay.
  bool is_worthwhile() const;
  std::string write(const Store& store) &&;

 private:
  struct Term {
    bool is_negative;
    Expr value;
  };
  struct Kept {
    std::size_t slot;
    std::size_t level;  ///< The first level that may read it.
  };
  struct Block {
    std::string statements;
    std::string value;
    std::size_t level = 0;
  };
  /// A kept sum's terms that are a constant times a kept value.
  struct MatrixRow {
    std::size_t slot;
    std::vector<Expr> weights;
  };
  struct Level {
    std::vector<std::string> blocks;
    std::map<std::vector<std::size_t>, std::vector<MatrixRow>> rows;  ///< By their columns' slots.
  };

  void count_uses(const Expr& e);
  bool is_shared(const Expr& e) const;
  void add_terms(const Expr& e, bool is_negative, std::vector<Term>& terms) const;
  std::vector<Term> terms_of(const Expr& e) const;
  bool is_kept(const Expr& e) const;

  Kept keep(const Expr& e);
  std::size_t add_up(std::vector<Term> terms, std::size_t slot);
  std::optional<std::pair<Expr, Expr>> as_weight_and_column(const Term& term) const;
  /// `is_own` says that the block is the one that computes the kept value `e`.
  Block block_for(const Expr& e, bool is_own);

  void add_matrix_blocks(Level& level);
  void add_matrix_block(std::span<const MatrixRow> rows, std::size_t first_column, Level& level);
  std::string loops_for(std::span<const std::string> blocks) const;

  FunctionWriter& writer_;
  std::span<const Expr> values_;
  bool is_seldom_run_;
  std::unordered_map<Expr, std::size_t> uses_;
  std::unordered_map<Expr, Kept> kept_;
  std::size_t slots_ = 0;
  std::map<std::size_t, Level> levels_;
  std::vector<std::size_t> columns_;
};

}  // namespace shoal
