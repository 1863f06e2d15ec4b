#include "statecharts/models.hpp"

#include <fmt/core.h>

#include <array>

#include "base/error.hpp"
#include "base/text.hpp"
#include "statecharts/functional/functional.hpp"
#include "statecharts/geographic/geographic.hpp"

namespace tappet::statecharts {

std::span<const ModelKind> model_kinds() {
  static constexpr std::array kinds{
      ModelKind{"geographic", &geographic::wire, &geographic::charts},
      ModelKind{"functional", &functional::wire, &functional::charts},
      ModelKind{"lindegaard", &functional::wire_strict, &functional::charts},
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

const runtime::Chart* find_chart(std::string_view name) {
  for (const ModelKind& kind : model_kinds()) {
    for (const runtime::Chart* chart : kind.charts()) {
      if (chart->name == name) return chart;
    }
  }
  return nullptr;
}

}  // namespace tappet::statecharts
