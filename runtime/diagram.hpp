#pragma once

#include <string>

#include "runtime/transition_table.hpp"

namespace tappet::runtime {

/// A Mermaid state diagram. The transitions out of a state are numbered, and the first whose guard holds is taken.
[[nodiscard]] std::string to_mermaid(const TransitionTable& table);

}  // namespace tappet::runtime
