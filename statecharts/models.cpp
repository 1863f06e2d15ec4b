#include "statecharts/models.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "base/text.hpp"
#include "statecharts/functional/functional.hpp"
#include "statecharts/geographic/geographic.hpp"
#include "statecharts/signal_box/signal_box.hpp"
#include "statecharts/switch_box/switch_box.hpp"

namespace tappet::statecharts {

std::span<const ModelKind> model_kinds() {
  static constexpr std::array kinds{
      ModelKind{.name = "geographic", .wire = &geographic::wire, .charts = &geographic::charts, .works_lines = true},
      ModelKind{"functional", &functional::wire, &functional::charts},
      ModelKind{"lindegaard", &functional::wire_strict, &functional::charts},
      ModelKind{.name = "signal-box",
                .wire = &signal_box::wire,
                .charts = &signal_box::charts,
                .objections = &signal_box::objections,
                .own_rules = true},
      ModelKind{.name = "switch-box",
                .wire = &switch_box::wire,
                .charts = &switch_box::charts,
                .objections = &switch_box::objections,
                .own_rules = true},
  };
  return kinds;
}

const ModelKind& model_named(std::string_view name) {
  std::vector<std::string> names;
  for (const ModelKind& kind : model_kinds()) {
    if (kind.name == name) return kind;
    names.emplace_back(kind.name);
  }
  throw InputError(fmt::format("there is no model {}; choose from {}", in_quotes(name), joined(names)));
}

std::vector<railway::Finding> objections_of(const ModelKind& kind, const railway::Station& station) {
  std::vector<railway::Finding> findings;
  if (!kind.works_lines) {
    for (const railway::BlockLine& line : station.layout.lines) {
      findings.push_back({railway::Severity::error, line.id,
                          fmt::format("line {} needs a line block, which this model lacks; use --model {}, or take out "
                                      "\"lines\" to work its signals by ordinary routes",
                                      line.id, model_kinds().front().name),
                          line.line});
    }
  }
  if (kind.objections != nullptr) std::ranges::move(kind.objections(station), std::back_inserter(findings));
  return findings;
}

const runtime::Chart* find_chart(std::string_view name) {
  for (const ModelKind& kind : model_kinds()) {
    for (const runtime::Chart* chart : kind.charts()) {
      if (chart->name == name) return chart;
    }
  }
  return nullptr;
}

}  // namespace tappet::statecharts
