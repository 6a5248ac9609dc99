#include "host/codegen/loop_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <unordered_set>

#include "host/codegen/patterns.hpp"

namespace shoal {
namespace {

constexpr std::size_t kLongSum = 8;
/// A long sum takes this many of its terms in each block.
constexpr std::size_t kTermsInABlock = 4;

std::string name_of_slot(std::size_t slot) { return fmt::format("kept[{}]", slot); }

bool is_sum(const Expr& e) { return e.op() == Op::kAdd || e.op() == Op::kSubtract; }

}  // namespace

LoopWriter::LoopWriter(FunctionWriter& writer, std::span<const Expr> values,
                       FunctionWriter::Use use)
    : writer_(writer), values_(values), is_seldom_run_(use == FunctionWriter::Use::kSeldom) {
  for (const Expr& value : values) count_uses(value);
}

/// Code that is written out runs faster for as long as it fits the registers and the caches.
bool LoopWriter::is_worthwhile() const {
  constexpr std::size_t kManyValues = 64;
  const std::size_t many_nodes = is_seldom_run_ ? 200 : 1200;
  return values_.size() > kManyValues || uses_.size() > many_nodes;
}

void LoopWriter::count_uses(const Expr& e) {
  if (uses_[e]++ > 0) return;
  for (const Expr& operand : writer_.operands(e)) count_uses(operand);
}

bool LoopWriter::is_shared(const Expr& e) const {
  const auto found = uses_.find(e);
  return found != uses_.end() && found->second > 1;
}

void LoopWriter::add_terms(const Expr& e, bool is_negative, std::vector<Term>& terms) const {
  for (std::size_t side = 0; side < 2; ++side) {
    const bool sign = is_negative != (side == 1 && e.op() == Op::kSubtract);
    if (is_sum(e[side]) && !is_shared(e[side]) && !writer_.is_leaf(e[side])) {
      add_terms(e[side], sign, terms);
    } else {
      terms.push_back({sign, e[side]});
    }
  }
}

std::vector<LoopWriter::Term> LoopWriter::terms_of(const Expr& e) const {
  std::vector<Term> terms;
  if (is_sum(e)) add_terms(e, false, terms);
  return terms;
}

bool LoopWriter::is_kept(const Expr& e) const {
  return !writer_.is_leaf(e) && !yields_truth(e.op()) &&
         (is_shared(e) || terms_of(e).size() >= kLongSum);
}

LoopWriter::Block LoopWriter::block_for(const Expr& e, bool is_own) {
  Block block;
  FunctionWriter::Names inputs;
  std::unordered_set<Expr> seen;
  const std::function<void(const Expr&)> find_inputs = [&](const Expr& node) {
    if (!seen.insert(node).second) return;
    if ((is_own && node == e) || !is_kept(node)) {
      std::ranges::for_each(writer_.operands(node), find_inputs);
      return;
    }
    const Kept input = keep(node);
    inputs.emplace(node, name_of_slot(input.slot));
    block.level = std::max(block.level, input.level);
  };
  find_inputs(e);
  FunctionWriter inner = writer_.for_block(std::move(inputs));
  block.value = inner.number(e);
  block.statements = inner.statements();
  return block;
}

LoopWriter::Kept LoopWriter::keep(const Expr& e) {
  if (const auto found = kept_.find(e); found != kept_.end()) return found->second;
  const std::size_t slot = slots_++;
  if (std::vector<Term> terms = terms_of(e); terms.size() >= kLongSum)
    return kept_[e] = {slot, add_up(std::move(terms), slot)};
  const auto [statements, value, level] = block_for(e, true);
  levels_[level].blocks.push_back(
      fmt::format("{}    {} = {};\n", statements, name_of_slot(slot), value));
  return kept_[e] = {slot, level + 1};
}

std::optional<std::pair<Expr, Expr>> LoopWriter::as_weight_and_column(const Term& term) const {
  const auto& [is_negative, value] = term;
  if (writer_.stage() != FunctionWriter::Stage::kStep || value.is_uniform()) return std::nullopt;
  Expr weight = 1;
  Expr column = value;
  for (std::size_t side = 0; side < 2 && value.op() == Op::kMultiply; ++side) {
    if (!FunctionWriter::is_constant_in_time(value[side])) continue;
    weight = value[side];
    column = value[1 - side];
  }
  // A slot for every term of every sum would overflow the stack.
  if (!is_shared(column) && !is_shared(value) && !writer_.is_leaf(column)) return std::nullopt;
  return std::pair(is_negative ? -weight : weight, column);
}

/// Returns the level from which the sum is complete. Its slot is cleared at level 0.
std::size_t LoopWriter::add_up(std::vector<Term> terms, std::size_t slot) {
  const std::string name = name_of_slot(slot);
  levels_[0].blocks.push_back(fmt::format("    {} = 0;\n", name));
  std::size_t last = 1;
  const auto others = std::ranges::stable_partition(
      terms, [&](const Term& term) { return as_weight_and_column(term).has_value(); });
  if (terms.size() - others.size() >= kLongSum) {
    std::map<std::size_t, Expr> weights;
    for (const Term& term : std::span(terms.begin(), others.begin())) {
      const auto [weight, column] = *as_weight_and_column(term);
      const Kept input = keep(column);
      weights[input.slot] = weights[input.slot] + weight;
      last = std::max(last, input.level);
    }
    std::vector<std::size_t> columns;
    MatrixRow row{slot};
    for (const auto& [column, weight] : weights) {
      columns.push_back(column);
      row.weights.push_back(weight);
    }
    levels_[last].rows[columns].push_back(std::move(row));
    terms.erase(terms.begin(), others.begin());
  }
  for (std::size_t first = 0; first < terms.size(); first += kTermsInABlock) {
    Expr part;
    for (std::size_t k = first; k < std::min(first + kTermsInABlock, terms.size()); ++k)
      part = terms[k].is_negative ? part - terms[k].value : part + terms[k].value;
    const Block block = block_for(part, false);
    const std::size_t level = std::max<std::size_t>(block.level, 1);
    levels_[level].blocks.push_back(
        fmt::format("{0}    {1} = {1} + {2};\n", block.statements, name, block.value));
    last = std::max(last, level);
  }
  return last + 1;
}

void LoopWriter::add_matrix_block(std::span<const MatrixRow> rows, std::size_t first_column,
                                  Level& level) {
  const std::size_t count = rows.front().weights.size();
  std::vector<Expr> weights;
  for (std::size_t column = 0; column < count; ++column)
    for (const MatrixRow& row : rows) weights.push_back(row.weights[column]);
  std::vector<std::size_t> slots(rows.size());
  std::ranges::transform(rows, slots.begin(), &MatrixRow::slot);
  level.blocks.push_back(fmt::format(
      "    add_products(kept, {}, k_columns + {}, {}, {});\n",
      rows.size() == 1 ? fmt::to_string(slots.front())
                       : fmt::format("Slots<{}>{{{{{}}}}}", rows.size(), fmt::join(slots, ", ")),
      first_column, count, writer_.constants_in_a_row(weights)));
}

/// Rows with the same columns are taken several at once, as many as a CPU's registers hold.
void LoopWriter::add_matrix_blocks(Level& level) {
  const std::size_t most = writer_.precision() == Precision::kSingle ? 8 : 4;
  for (const auto& [columns, all] : level.rows) {
    std::span<const MatrixRow> rows = all;
    for (const std::size_t height : {most, most / 2, std::size_t{1}})
      for (; rows.size() >= height; rows = rows.subspan(height))
        add_matrix_block(rows.first(height), columns_.size(), level);
    columns_.insert(columns_.end(), columns.begin(), columns.end());
  }
}

std::string LoopWriter::loops_for(std::span<const std::string> blocks) const {
  const bool in_every_step = !is_seldom_run_ && writer_.stage() == FunctionWriter::Stage::kStep;
  std::string code;
  for (const Pattern& pattern : Pattern::among(blocks)) {
    std::vector<std::size_t> turns(pattern.members().size());
    if (turns.size() < Pattern::kWorthwhile) {
      for (const std::size_t member : pattern.members())
        code += fmt::format("   {{\n{}   }}\n", blocks[member]);
      continue;
    }
    std::iota(turns.begin(), turns.end(), 0);
    code += fmt::format("   {}\n   for (int i = 0; i < {}; ++i) {{\n{}   }}\n",
                        in_every_step ? "SHOAL_TABLE_LOOP" : "SHOAL_KEEP_LOOP", turns.size(),
                        pattern.code("i", turns, FunctionWriter::scalar_type(writer_.stage())));
  }
  return code;
}

std::string LoopWriter::write(const Store& store) && {
  std::vector<std::string> results;
  results.reserve(values_.size());
  for (const Expr& value : values_) {
    const Block block = block_for(value, false);
    results.push_back(block.statements + store(results.size(), block.value));
  }
  std::string loops;
  for (auto& [number, level] : levels_) {
    add_matrix_blocks(level);
    loops += loops_for(level.blocks);
  }
  std::string code = "   {\n";
  if (slots_ > 0) code += fmt::format("    {} kept[{}];\n", writer_.type(), slots_);
  if (!columns_.empty())
    code +=
        fmt::format("    static constexpr int k_columns[] = {{{}}};\n", fmt::join(columns_, ", "));
  return code + loops + loops_for(results) + "   }\n";
}

}  // namespace shoal
