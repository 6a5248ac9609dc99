#include "tests/properties/random_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "tests/properties/property.hpp"

namespace shoal::testing {
namespace {

using Choices = std::vector<std::string>;

std::string one_of(const Choices& choices) { return choices[draw_below(choices.size())]; }

bool maybe() { return draw_below(2) == 0; }

/// Fills in a pattern. '#' stands for a constant between 0 and 1, '~' for an expression between -1
/// and 1, '$' for any state, and '@' for the state at hand.
class Writer {
 public:
  std::string model() {
    declare_states();
    declare_noises();
    for (const std::string& state : states_) write_equation(state);
    for (std::size_t count = draw_below(4); count > 0; --count) write_impulse();
    text_ += fill("[observe]\no = \"" +
                  one_of({"integral(~)", "average($*~)", "lowest($)", "highest($ + ~)", "$*$"}) +
                  "\"\n");
    text_ += fill("[extinction]\ne = " +
                      one_of({R"("@ <= #")", R"("@ < # and $ > #")", R"("@ < #*# or $ > 1 + ~")",
                              R"({ when = "@ < #", absorb = ["@"] })"}) +
                      "\n",
                  states_.front());
    return text_ + fmt::format(
                       "[run]\nt_end = 2\ndt = {}\nsave_every = 0.5\nscheme = '{}'\nrecord = '{}'\n"
                       "calculus = '{}'\nseed = {}\n",
                       one_of({"0.05", "0.03"}), scheme_, one_of({"before", "after"}),
                       one_of({"ito", "ito", "stratonovich"}), draw_below(1000));
  }

 private:
  std::string fill(const std::string& pattern, const std::string& state = "", int depth = 2) const {
    std::string text;
    for (const char c : pattern) {
      switch (c) {
        case '#': text += one_of({"p", "q", "0.17", "0.53", "0.71"}); break;
        case '~': text += bounded(depth); break;
        case '$': text += one_of(states_); break;
        case '@': text += state; break;
        default: text += c;
      }
    }
    return text;
  }

  std::string bounded(int depth) const {
    if (depth == 0) return fill(one_of(leaves_));
    const Choices forms{"~",        "~",           "(~*~)",           "((~ + ~)/2)",
                        "sin(3*~)", "max(~, ~)",   "if(t < #, ~, ~)", "exp(-abs(~))",
                        "(~)^2",    "(~/(2 + ~))", "log1p(#*~/2)"};
    return fill(one_of(forms), "", depth - 1);
  }

  void declare_states() {
    text_ += "[parameters]\np = 0.37\nq = '1 - p'\n[populations]\n";
    const std::size_t count = 1 + draw_below(3);
    populations_ = 1 + draw_below(count);
    for (std::size_t i = 0; i < count; ++i) {
      if (i == populations_) text_ += "[variables]\n";
      states_.push_back(fmt::format("x{}", i));
      text_ +=
          fill("@ = \"" + one_of({"# + 0.4", "1 + #", "lognormal(0, #)", "uniform(#, 2)"}) + "\"\n",
               states_.back());
    }
    if (maybe()) return;
    text_ += fmt::format(
        "[data]\nf = {{ file = 'forcing.csv', time = 'time', value = 'value', "
        "interpolation = '{}' }}\n",
        one_of({"linear", "step"}));
    leaves_.emplace_back("tanh(f)");
  }

  /// Milstein's scheme takes only noise that commutes.
  void declare_noises() {
    text_ += "[noise]\nA.kind = 'wiener'\nB.kind = 'wiener'\n";
    if (scheme_ == "milstein") return;
    for (std::size_t i = draw_below(3); i > 0; --i) {
      const std::string name = fmt::format("n{}", i);
      text_ += fill("@ = { kind = " +
                        one_of({"'ou', tau = '#', variance = '#'",
                                "'dichotomous', tau = '#/9', amplitude = '#'",
                                "'trichotomous', tau = '#', q = '#/2', intensity = '#/9'",
                                "'markov', values = [-1, 0, '#'], rates = [[0, 3, '#'], [9, 0, 1], "
                                "[2, '#', 0]]"}) +
                        " }\n",
                    name);
      leaves_.push_back(fill(one_of({"(@/3)", "tanh(@)"}), name));
    }
    if (maybe()) text_ += fill("[[correlation]]\nbetween = ['A', 'B']\nrho = '-#'\n");
  }

  bool is_population(const std::string& state) const {
    return std::ranges::find(states_, state) <
           states_.begin() + static_cast<std::ptrdiff_t>(populations_);
  }

  void write_equation(const std::string& state) {
    if (state == states_.front()) text_ += "[equations]\n";
    const Choices drifts = is_population(state)
                               ? Choices{"@*(~ - #*@)", "@*(~ - #*@^#)", "(# + ~*@)"}
                               : Choices{"(~ - #*@)", "(~*$/4)"};
    Choices noises{"", " + #*@*dA/2", " + #*sin(@)*dA/2"};
    if (scheme_ != "milstein")
      noises.insert(noises.end(), {" + ~*@*dB/3", " + @*(#*dA - ~*dB)/4", " + #*dB/3"});
    text_ += fill("d@ = \"" + one_of(drifts) + "*dt" + one_of(noises) + "\"\n", state);
  }

  void write_impulse() {
    const std::string state = one_of(states_);
    text_ += fill(
        "[[impulse]]\ncounter = 'k'\n" +
            one_of({"at = [0, '#', 1.5]", "every = '#'", "every = 0.5\nuntil = 1.2", "rate = '3*#'",
                    "rate = '2 + 2*tanh(~)'", "when = '@ > 1 + #*#'", "when = '$ < # and t > #'"}) +
            "\nset.@ = '" +
            one_of({"#*@", "@ + ~/k", "@*(1 - #*(k > 1))", "@*lognormal(-#, #/3)", "@*beta(2, #)",
                    "#*poisson(3*abs(tanh(@)))", "binomial(5, #)/4", "@/2 + #*exponential(#)"}) +
            "'\n",
        state);
  }

  std::string scheme_ = one_of({"heun", "heun", "euler", "milstein"});
  std::string text_;
  Choices states_;
  std::size_t populations_ = 0;
  Choices leaves_{"#", "sin(3*t)", "tanh($)", "cos($)", "(1/(1 + $^2))"};
};

}  // namespace

std::string draw_model() { return Writer().model(); }

}  // namespace shoal::testing
