#pragma once

// The models that `--model` can name.

#include <span>
#include <string_view>
#include <vector>

#include "statecharts/logic.hpp"

namespace tappet::statecharts {

struct ModelKind {
  std::string_view name;
  Logic (*wire)(const railway::Station& station, const WiringOptions& options) = nullptr;
  std::vector<const runtime::Chart*> (*charts)() = nullptr;
  /// Why the model cannot work the station, as errors; none if it can. Null for a model that works any.
  std::vector<railway::Finding> (*objections)(const railway::Station& station) = nullptr;
  bool works_lines = false;
  bool own_rules = false;  ///< Not those of docs/rules.md, so it is not meant to agree with another model step by step.
};

/// The model's own objections, and one for each line if it cannot work lines.
[[nodiscard]] std::vector<railway::Finding> objections_of(const ModelKind& kind, const railway::Station& station);

/// The first is the default.
[[nodiscard]] std::span<const ModelKind> model_kinds();

/// Throws InputError, which lists the names.
[[nodiscard]] const ModelKind& model_named(std::string_view name);

/// Chart names are unique across all models. Null if there is none.
[[nodiscard]] const runtime::Chart* find_chart(std::string_view name);

}  // namespace tappet::statecharts
