// The trains that a station file places: whether they fit, and whether they can come to wait for each other in a
// circle.

#include <algorithm>
#include <map>
#include <utility>

#include "railway/check/review.hpp"
#include "railway/yard/yard.hpp"

namespace tappet::railway {
namespace {

/// For each signal, those to which a route leads from it.
using Onward = Indexed<SignalId, std::vector<SignalId>>;

Onward onward_signals(const Station& station) {
  Onward onward(station.layout.signals.size());
  for (const Route& route : station.routes) {
    const auto* entry = std::get_if<SignalId>(&route.entry);
    const auto* exit = std::get_if<SignalId>(&route.exit);
    if (entry != nullptr && exit != nullptr) onward[*entry].push_back(*exit);
  }
  return onward;
}

/// Each signal within so many routes of the start, with the one before it on a shortest way. The start is among them
/// only if a way leads back to it.
std::map<SignalId, SignalId> ways_out_of(const Onward& onward, SignalId start, std::size_t most_routes) {
  std::map<SignalId, SignalId> before;
  for (std::vector<SignalId> frontier{start}; !frontier.empty() && most_routes-- > 0;) {
    for (const SignalId signal : std::exchange(frontier, {})) {
      for (const SignalId next : onward[signal]) {
        if (before.emplace(next, signal).second) frontier.push_back(next);
      }
    }
  }
  return before;
}

/// The shortest circle of signals that the placed trains can fill; empty if there is none.
std::vector<SignalId> shortest_closed_chain(const Station& station) {
  const Onward onward = onward_signals(station);
  Indexed<SignalId, std::size_t> comers(onward.size());
  for (const PlacedTrain& train : station.trains) {
    for (const auto& [signal, before] : ways_out_of(onward, train.signal, SIZE_MAX)) ++comers[signal];
  }
  std::vector<SignalId> chain;
  for (const SignalId start : onward.ids()) {
    const std::size_t longest = chain.empty() ? comers[start] : std::min(comers[start], chain.size() - 1);
    const auto before = ways_out_of(onward, start, longest);
    if (!before.contains(start)) continue;
    chain.clear();
    for (SignalId at = before.at(start); at != start; at = before.at(at)) chain.push_back(at);
    chain.push_back(start);
    std::ranges::reverse(chain);
  }
  return chain;
}

}  // namespace

void review_placement(Review& review) {
  const std::vector<PlacedTrain>& trains = review.station.trains;
  if (trains.empty()) return;
  Yard yard(review.station);
  for (const PlacedTrain& train : trains) {
    if (yard.place_train(train.signal)) continue;
    const std::string& id = review.layout.signals[train.signal].id;
    review.report(Severity::error, {.id = id, .line = train.line},
                  fmt::format("there is no room for a train at signal {}: with the points normal, it would not fit on "
                              "the track or would share a section with another",
                              id));
  }

  std::vector<std::string> ids;
  for (const SignalId signal : shortest_closed_chain(review.station)) ids.push_back(review.layout.signals[signal].id);
  if (ids.empty()) return;
  review.report(Severity::warning, {.id = ids.front(), .line = trains.front().line},
                fmt::format("the placed trains can form a closed chain: at signals {}, each may wait for the track "
                            "that the next stands on; place fewer than {}, or route them so that it never fills",
                            some_of(ids), ids.size()));
}

}  // namespace tappet::railway
