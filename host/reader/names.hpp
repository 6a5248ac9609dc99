#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "host/model/model.hpp"
#include "host/reader/document.hpp"
#include "host/reader/parser.hpp"

namespace shoal {

/// Where an expression stands, which decides what it may use.
enum class Context {
  kConstant,     ///< May use parameters.
  kInitial,      ///< May use parameters and states.
  kEquation,     ///< May use parameters, time, states, noises and differentials.
  kImpulse,      ///< May use parameters, time, states, noises and the counter.
  kObservation,  ///< May use parameters, time, states, noises and running statistics.
};

/// The one namespace of a model file. Definitions are read when first used, so their order is free.
class Names : public Vocabulary {
 public:
  explicit Names(Model& model) : model_(model) {}

  void declare(const std::string& name, const Place& place, const Expr& meaning);
  /// Declares a name for the entry's expression. The entry must outlive this object.
  void define(const Entry& entry);
  /// Sets the list that receives the draws of expressions read, and definitions made, from now on.
  /// Null forbids draws.
  void draw_into(std::vector<Draw>* draws) { draws_ = draws; }
  void withdraw(const std::string& name) { declared_.erase(name); }

  /// Reads a number or an expression.
  Formula read(const Entry& entry, Context context);

  std::optional<Expr> find(std::string_view name) override;
  Advice advice(std::string_view name) const override;
  std::optional<Expr> track(const Running& running) override;
  std::optional<DrawRecorder> recorder(const Place& place) override;

 private:
  struct Declaration {
    Place place;
    std::optional<Expr> meaning;
    const Entry* definition = nullptr;
    std::vector<Draw>* draws = nullptr;
  };

  void add(const std::string& name, Declaration declaration);
  Expr parse(const Entry& entry);

  Model& model_;
  std::vector<Draw>* draws_ = nullptr;
  std::map<std::string, Declaration, std::less<>> declared_;
  std::vector<std::string> expanding_;
};

}  // namespace shoal
