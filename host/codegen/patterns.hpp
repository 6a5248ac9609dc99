#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace shoal {

/// Pieces of generated code that differ only in their numbers, and so can be written once.
class Pattern {
 public:
  /// Fewer pieces than this are not worth a loop or a table.
  static constexpr std::size_t kWorthwhile = 4;

  /// Sorts the pieces into patterns, in the order of their first members. Empty pieces are left
  /// out.
  static std::vector<Pattern> among(std::span<const std::string> pieces);

  /// The indices of its pieces, in order.
  const std::vector<std::size_t>& members() const { return members_; }

  /// Code that acts as member m where the int named `variable` equals keys[m]. The keys ascend.
  /// Numbers that differ come from tables, whose fractions have the type `real`.
  std::string code(std::string_view variable, std::span<const std::size_t> keys,
                   std::string_view real) const;

 private:
  std::string skeleton_;  ///< The code with a mark for each number.
  std::vector<std::size_t> members_;
  std::vector<std::vector<std::string>> numbers_;  ///< [mark][member]
};

}  // namespace shoal
