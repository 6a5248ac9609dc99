#include "host/expression/expr.hpp"

#include <boost/container_hash/hash.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <mutex>
#include <optional>
#include <unordered_map>
#include <vector>

#include "host/expression/work_limit.hpp"

namespace shoal {

struct Expr::Node {
  Op op = Op::kConstant;
  double value = 0;
  Kind kind = Kind::kTime;
  std::size_t index = 0;
  std::shared_ptr<const TimeSeries> series;
  std::vector<Expr> arguments;
  unsigned kinds_used = 0;
  std::size_t depth = 1;
  std::size_t size = 1;
};

/// Finds the existing node of a given structure. A node leaves the pool when its last user is gone.
class Expr::Pool {
 public:
  static std::shared_ptr<const Node> share(Node node) {
    // Never destroyed, because static expressions may outlive any other static object.
    static auto* const pool = new Pool;
    const Key key = key_of(node);
    WorkLimit::spend(WorkLimit::kLookUp, node.depth);
    const std::scoped_lock lock(pool->mutex_);
    auto& entry = pool->nodes_[key];
    if (auto living = entry.lock()) return living;
    WorkLimit::spend(WorkLimit::kNewNode);
    std::shared_ptr<const Node> created(new Node(std::move(node)), [](const Node* unused) {
      pool->forget(key_of(*unused));
      delete unused;
    });
    entry = created;
    return created;
  }

  /// 0 and 1 are needed far more often than any other node, so they skip the search.
  static std::shared_ptr<const Node> constant(double value) {
    static const auto zero = share({.value = 0});
    static const auto one = share({.value = 1});
    WorkLimit::spend(WorkLimit::kVisit);
    if (value == 0 && !std::signbit(value)) return zero;
    return value == 1 ? one : share({.value = value});
  }

 private:
  using Key = std::array<std::uint64_t, 4>;

  static Key key_of(const Node& node) {
    Key key{static_cast<std::uint64_t>(node.op), std::bit_cast<std::uint64_t>(node.value),
            static_cast<std::uint64_t>(node.kind), node.index};
    if (node.series) key[1] = reinterpret_cast<std::uintptr_t>(node.series.get());
    for (std::size_t i = 0; i < node.arguments.size(); ++i)
      key[i + 1] = reinterpret_cast<std::uintptr_t>(node.arguments[i].node_.get());
    return key;
  }

  void forget(const Key& key) {
    const std::scoped_lock lock(mutex_);
    // Another thread may have made the same expression anew in the meantime.
    if (const auto entry = nodes_.find(key); entry != nodes_.end() && entry->second.expired())
      nodes_.erase(entry);
  }

  std::mutex mutex_;
  std::unordered_map<Key, std::weak_ptr<const Node>, boost::hash<Key>> nodes_;
};

namespace {

unsigned bit_of(Kind kind) { return 1U << static_cast<unsigned>(kind); }

std::optional<Expr> simplify_sum(Op op, const Expr& a, const Expr& b) {
  if (b.is(0)) return a;
  if (a.is(0)) return op == Op::kAdd ? b : -b;
  if (b.op() == Op::kNegate) return op == Op::kAdd ? a - b[0] : a + b[0];
  return std::nullopt;
}

std::optional<Expr> simplify_product(Op op, const Expr& a, const Expr& b) {
  if (a.is(0)) return a;
  if (b.is(1)) return a;
  if (b.is(-1)) return -a;
  if (op == Op::kMultiply && (a.is(1) || a.is(-1))) return b * a;
  if (op == Op::kMultiply && b.is(0)) return b;
  return std::nullopt;
}

std::optional<Expr> simplify_logic(Op op, const Expr& a, const Expr& b) {
  if (b.is_constant()) {
    const bool decides = (b.value() != 0) == (op == Op::kOr);
    if (decides) return Expr(op == Op::kOr ? 1 : 0);
    if (yields_truth(a.op())) return a;
  }
  if (a.is_constant()) return Expr::apply(op, {b, a});
  return std::nullopt;
}

std::optional<Expr> simplify(Op op, std::span<const Expr> x) {
  switch (op) {
    case Op::kAdd:
    case Op::kSubtract: return simplify_sum(op, x[0], x[1]);
    case Op::kMultiply:
    case Op::kDivide: return simplify_product(op, x[0], x[1]);
    case Op::kAnd:
    case Op::kOr: return simplify_logic(op, x[0], x[1]);
    case Op::kNegate:
      if (x[0].op() == Op::kNegate) return x[0][0];
      break;
    case Op::kPower:
      if (x[1].is(0) || x[0].is(1)) return Expr(1);
      if (x[1].is(1)) return x[0];
      break;
    case Op::kLog:
      if (x[0].op() == Op::kExp) return x[0][0];
      break;
    case Op::kIf:
      if (x[0].is_constant()) return x[0].is(0) ? x[2] : x[1];
      if (x[1] == x[2]) return x[1];
      break;
    default: break;
  }
  return std::nullopt;
}

}  // namespace

Expr::Expr(Node node) : node_(Pool::share(std::move(node))) {}

Expr::Expr(double constant) : node_(Pool::constant(constant)) {}

Expr Expr::symbol(Kind kind, std::size_t index) {
  return Expr(Node{.op = Op::kSymbol, .kind = kind, .index = index, .kinds_used = bit_of(kind)});
}

Expr Expr::measured(std::size_t index, std::shared_ptr<const TimeSeries> series) {
  const Expr table(
      Node{.op = Op::kSymbol, .kind = Kind::kData, .index = index, .series = std::move(series)});
  return apply(Op::kLookUp, {table, symbol(Kind::kTime)});
}

Expr Expr::apply(Op op, std::initializer_list<Expr> arguments) {
  return apply(op, std::span(arguments.begin(), arguments.size()));
}

Expr Expr::apply(Op op, std::span<const Expr> arguments) {
  if (std::ranges::all_of(arguments, &Expr::is_constant)) {
    std::array<double, 3> values{};
    std::ranges::transform(arguments, values.begin(), &Expr::value);
    return compute(op, values[0], values[1], values[2]);
  }
  if (auto simpler = simplify(op, arguments)) return *simpler;

  constexpr std::size_t kSaturatedSize = std::size_t{1} << 40;
  Node node{.op = op, .arguments = {arguments.begin(), arguments.end()}};
  for (const Expr& argument : arguments) {
    node.kinds_used |= argument.node_->kinds_used;
    node.depth = std::max(node.depth, argument.depth() + 1);
    node.size = std::min(node.size + argument.size(), kSaturatedSize);
  }
  return Expr(std::move(node));
}

Op Expr::op() const { return node_->op; }
std::span<const Expr> Expr::arguments() const {
  WorkLimit::spend(WorkLimit::kVisit);
  return node_->arguments;
}
double Expr::value() const { return node_->value; }
Kind Expr::kind() const { return node_->kind; }
std::size_t Expr::index() const { return node_->index; }
const TimeSeries& Expr::series() const { return *node_->series; }
std::size_t Expr::depth() const { return node_->depth; }
std::size_t Expr::size() const { return node_->size; }

bool Expr::uses(Kind of) const { return (node_->kinds_used & bit_of(of)) != 0; }

bool Expr::uses_only(std::initializer_list<Kind> kinds) const {
  unsigned others = node_->kinds_used;
  for (const Kind allowed : kinds) others &= ~bit_of(allowed);
  return others == 0;
}

bool Expr::is_uniform() const {
  return uses_only({Kind::kTime, Kind::kDt, Kind::kParameter, Kind::kCounter, Kind::kStartTime,
                    Kind::kInitial, Kind::kMidStep, Kind::kStepLength});
}

}  // namespace shoal
