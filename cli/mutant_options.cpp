#include "cli/mutant_options.hpp"

#include <fmt/core.h>

#include <map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "runtime/mutation.hpp"

namespace tappet::cli {
namespace {

struct Mutant {
  runtime::Model* model = nullptr;
  runtime::Mutation mutation;
};

/// By description.
std::map<std::string, Mutant> mutants_of(const std::vector<statecharts::Logic*>& models) {
  std::map<std::string, Mutant> mutants;
  for (statecharts::Logic* logic : models) {
    for (const runtime::CellId cell : logic->model.cells.ids()) {
      for (const runtime::Mutation& mutation : mutations_of(logic->model, cell)) {
        mutants[describe(logic->model, mutation)] = {&logic->model, mutation};
      }
    }
  }
  return mutants;
}

std::string description_matching(const std::map<std::string, Mutant>& mutants, const std::string& text) {
  if (mutants.contains(text)) return text;
  std::vector<std::string> matches;
  for (const auto& [description, mutant] : mutants) {
    if (description.find(text) != std::string::npos) matches.push_back(description);
  }
  if (matches.size() == 1) return matches.front();
  if (matches.empty()) throw InputError(fmt::format("--mutate {} fits no fault; see --list-mutants", in_quotes(text)));
  throw InputError(fmt::format("--mutate {} fits {} faults; give more of one, such as:\n  {}\n  {}", in_quotes(text),
                               matches.size(), matches.front(), matches.back()));
}

}  // namespace

std::vector<Option> mutant_options() {
  return {
      {"--mutate", Takes::many_values, "TEXT", "Plants the fault whose line in --list-mutants holds TEXT; repeatable"},
      {"--list-mutants", Takes::nothing, "", "Lists the faults that can be planted: each leaves out one check"}};
}

bool list_mutants(const Arguments& arguments, const std::vector<statecharts::Logic*>& models) {
  if (!arguments.has("--list-mutants")) return false;
  for (const auto& [description, mutant] : mutants_of(models)) fmt::print("{}\n", description);
  return true;
}

void plant_faults(const Arguments& arguments, const std::vector<statecharts::Logic*>& models) {
  if (!arguments.has("--mutate")) return;
  const auto mutants = mutants_of(models);
  for (const std::string& text : arguments.all("--mutate")) {
    const std::string description = description_matching(mutants, text);
    const Mutant& mutant = mutants.at(description);
    runtime::apply(mutant.mutation, *mutant.model);
    fmt::print(stderr, "planted: {}\n", description);
  }
}

}  // namespace tappet::cli
