#pragma once

#include <string>
#include <vector>

#include "host/studies/community.hpp"

// The outcome from invasion rates in words, which the table, the report and the JSON share.

namespace shoal {

/// Such as "priority effect".
const char* kind_name(const CommunityOutcome& found);
std::vector<std::string> members_of(const Model& model, const CommunityOutcome& found,
                                    theory::Community community);
std::string outcome_sentence(const Model& model, const CommunityOutcome& found);
std::string outcome_assumptions(const CommunityOutcome& found);

}  // namespace shoal
