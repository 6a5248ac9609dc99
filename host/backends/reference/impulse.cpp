#include "host/backends/reference/impulse.hpp"

#include "host/backends/reference/sampling.hpp"
#include "host/expression/rewrite.hpp"

namespace shoal::reference {

Impulse::Impulse(const Firing& firing) : firing_(&firing), drawn_(firing.draws.size()) {
  std::vector<Expr> outputs;
  for (const Jump& jump : firing.jumps)
    outputs.insert(outputs.end(), {jump.coordinate, jump.clipped});
  outputs_ = Tape(outputs);
  order_draws(outputs);
}

void Impulse::order_draws(std::span<const Expr> users) {
  for (const Expr& node : nodes_of(users)) {
    if (!node.is_symbol(Kind::kDraw) ||
        std::ranges::any_of(draws_, [&](const auto& draw) { return draw.first == node.index(); }))
      continue;
    const std::vector<Expr>& arguments = firing_->draws[node.index()].arguments;
    order_draws(arguments);
    draws_.emplace_back(node.index(), Tape(arguments));
  }
}

void Impulse::apply(Path& path, const Point& point, std::uint32_t firings) {
  const double counter = firings + 1.0;
  Bindings bindings = point.bindings(path.now, path.now.time);
  bindings.bind(Kind::kCounter, &counter).bind(Kind::kDraw, drawn_);
  for (auto& [index, arguments] : draws_)
    drawn_[index] = sample(*firing_, index, arguments(bindings), path.stream, firings);
  const auto outputs = outputs_(bindings);
  for (std::size_t n = 0; const Jump& jump : firing_->jumps) {
    path.now.position[jump.state] = outputs[n++];
    path.clippings += outputs[n++];
  }
}

}  // namespace shoal::reference
