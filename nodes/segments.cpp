#include "nodes/segments.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "nodes/names.hpp"

namespace tappet::nodes {

statecharts::Order direction_order(const railway::Layout& layout, const statecharts::Logic& logic,
                                   const std::string& section, std::string_view direction, const Origin& origin) {
  using statecharts::Verb;
  constexpr std::array verbs{Verb::direct_to_a, Verb::direct_to_b, Verb::direct_both_ways};
  const auto word = static_cast<std::size_t>(std::ranges::find(direction_words, direction) - direction_words.begin());
  const statecharts::Order order{verbs.at(word), device_named(layout, section, origin)};
  if (logic.operators.front().commands.contains(order)) return order;
  throw InputError(origin,
                   logic.computers.empty()
                       ? "this model has no segments to give a direction to"
                       : in_quotes(section) + " has no direction: name a section of plain track between two boxes");
}

std::optional<std::string_view> direction_of(const statecharts::DeviceIndications& shown,
                                             const runtime::Picture& picture) {
  const bool to_a = picture.holds(shown.open_to_a);
  const bool to_b = picture.holds(shown.open_to_b);
  if (to_a == to_b) return to_a ? std::optional(direction_words[2]) : std::nullopt;
  return direction_words[to_a ? 0 : 1];
}

}  // namespace tappet::nodes
