#include "nodes/line_state.hpp"

#include <fmt/core.h>

#include <array>

#include "base/text.hpp"
#include "railway/block_line.hpp"

namespace tappet::nodes {
namespace {

constexpr std::array<std::pair<statecharts::Verb, std::string_view>, 4> decision_words{
    {{statecharts::Verb::send, "send"},
     {statecharts::Verb::receive, "receive"},
     {statecharts::Verb::release_line, "release"},
     {statecharts::Verb::restore, "restore"}}};

}  // namespace

LineState state_of(const statecharts::Logic& logic, railway::BlockLineId line, const runtime::Picture& picture) {
  using railway::End;
  const statecharts::DirectionIndications& first = logic.directions.at({line, End::first});
  const statecharts::DirectionIndications& second = logic.directions.at({line, End::second});
  // The sender's own word counts first: the other station only follows it.
  if (picture.holds(first.sending)) return {true, End::first};
  if (picture.holds(second.sending)) return {true, End::second};
  if (picture.holds(second.receiving)) return {true, End::first};
  if (picture.holds(first.receiving)) return {true, End::second};
  return {picture.holds(first.neutral) && picture.holds(second.neutral)};
}

std::string describe(const railway::Layout& layout, railway::BlockLineId line, LineState state) {
  const std::string& id = layout.lines[line].id;
  if (!state.known) return fmt::format("the direction of line {} is unknown", id);
  if (!state.from) return fmt::format("line {} is neutral", id);
  const auto home = [&](railway::End end) { return layout.signals[home_of(layout, {line, end})].id; };
  return fmt::format("line {} is set from {} to {}", id, home(*state.from), home(opposite(*state.from)));
}

std::string_view state_word(const statecharts::DirectionIndications& end, const runtime::Picture& picture) {
  if (picture.holds(end.sending)) return "sending";
  if (picture.holds(end.receiving)) return "receiving";
  if (picture.holds(end.neutral)) return "neutral";
  return picture.holds(end.uncertain) ? "uncertain" : "unknown";
}

std::string_view decision_word(statecharts::Verb verb) {
  for (const auto& [decision, word] : decision_words) {
    if (decision == verb) return word;
  }
  return {};
}

statecharts::Order line_order(const railway::Layout& layout, const std::string& home, std::string_view decision,
                              const Origin& origin) {
  std::vector<std::string> homes;
  for (const railway::Direction direction : directions_of(layout)) {
    const railway::SignalId signal = home_of(layout, direction);
    homes.push_back(layout.signals[signal].id);
    if (homes.back() != home) continue;
    for (const auto& [verb, word] : decision_words) {
      if (word == decision) return {verb, signal};
    }
    throw InputError(
        origin, fmt::format("the decision {} is not one of: send, receive, release, restore", in_quotes(decision)));
  }
  throw InputError(origin, fmt::format("{} is not the home signal of a line; {}", in_quotes(home),
                                       homes.empty() ? "this station has no lines" : "choose from " + joined(homes)));
}

}  // namespace tappet::nodes
