#pragma once

#include "host/api/shoal.hpp"
#include "host/options/table.hpp"

namespace shoal::api {

/// Calls `visit` with the name of each keyword, and its member of Options.
template <class Visit>
void for_each_keyword(const Visit& visit) {
  // From the table of options; scripts/keywords writes these lines.
  visit(options::Name("paths"), &Options::paths);
  visit(options::Name("seed"), &Options::seed);
  visit(options::Name("set"), &Options::set);
  visit(options::Name("dt"), &Options::dt);
  visit(options::Name("t_end"), &Options::t_end);
  visit(options::Name("save_every"), &Options::save_every);
  visit(options::Name("tolerance"), &Options::tolerance);
  visit(options::Name("rare"), &Options::rare);
  visit(options::Name("pilot"), &Options::pilot);
  visit(options::Name("scheme"), &Options::scheme);
  visit(options::Name("precision"), &Options::precision);
  visit(options::Name("backend"), &Options::backend);
  visit(options::Name("threads"), &Options::threads);
  visit(options::Name("devices"), &Options::devices);
  visit(options::Name("out"), &Options::out);
  visit(options::Name("keep"), &Options::keep);
  visit(options::Name("checkpoint"), &Options::checkpoint);
  visit(options::Name("checkpoint_every"), &Options::checkpoint_every);
  visit(options::Name("linearized"), &Options::linearized);
  visit(options::Name("times"), &Options::times);
  visit(options::Name("analyze"), &Options::analyze);
  visit(options::Name("long_run"), &Options::long_run);
  visit(options::Name("burn_in"), &Options::burn_in);
  // End of the generated lines.
}

}  // namespace shoal::api
