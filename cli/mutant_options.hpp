#pragma once

// --mutate and --list-mutants, by which a user sees that a comparison, a proof or the oracle can fail.

#include <vector>

#include "cli/command.hpp"
#include "statecharts/logic.hpp"

namespace tappet::cli {

[[nodiscard]] std::vector<Option> mutant_options();

/// Prints every fault that can be planted, if that was asked for, and says whether it was.
[[nodiscard]] bool list_mutants(const Arguments& arguments, const std::vector<statecharts::Logic*>& models);

/// Plants each --mutate in the last model that has it, and says so on standard error. Throws InputError unless the
/// text is a whole line of the list, or a part of exactly one.
void plant_faults(const Arguments& arguments, const std::vector<statecharts::Logic*>& models);

}  // namespace tappet::cli
