// The trains that a station file places: whether they fit, and whether they and those that enter can come to wait for
// each other in a circle.

#include <algorithm>
#include <map>
#include <utility>

#include "railway/check/review.hpp"
#include "railway/routes.hpp"
#include "railway/yard/yard.hpp"

namespace tappet::railway {
namespace {

/// For each signal, those to which a route leads from it.
using Onward = Indexed<SignalId, std::vector<SignalId>>;

Onward onward_signals(const Station& station, const Indexed<RouteId, Route>& routes) {
  Onward onward(station.layout.signals.size());
  for (const Route& route : routes) {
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

/// For each signal, how many trains can reach it.
using Comers = Indexed<SignalId, std::size_t>;

constexpr std::size_t unlimited_comers = SIZE_MAX;

Comers comers_of(const Station& station, const Indexed<RouteId, Route>& routes, const Onward& onward) {
  Comers comers(onward.size());
  for (const PlacedTrain& train : station.trains) {
    for (const auto& [signal, before] : ways_out_of(onward, train.signal, SIZE_MAX)) ++comers[signal];
  }
  // A line end admits any number.
  for (const Route& route : routes) {
    const auto* end = std::get_if<PlaceId>(&route.entry);
    const auto* first = std::get_if<SignalId>(&route.exit);
    if (end == nullptr || first == nullptr || station.layout.places[*end].kind != PlaceKind::line_end) continue;
    for (const auto& [signal, before] : ways_out_of(onward, *first, SIZE_MAX)) comers[signal] = unlimited_comers;
  }
  return comers;
}

/// The shortest circle of signals that trains can fill; empty if there is none.
std::vector<SignalId> shortest_closed_chain(const Onward& onward, const Comers& comers) {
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

  const Indexed<RouteId, Route> routes = working_routes(review.station);
  const Onward onward = onward_signals(review.station, routes);
  const Comers comers = comers_of(review.station, routes, onward);
  const std::vector<SignalId> chain = shortest_closed_chain(onward, comers);
  if (chain.empty()) return;
  std::vector<std::string> ids;
  ids.reserve(chain.size());
  for (const SignalId signal : chain) ids.push_back(review.layout.signals[signal].id);
  const bool entering = comers[chain.front()] == unlimited_comers;
  review.report(Severity::warning, {.id = ids.front(), .line = trains.front().line},
                fmt::format("{} can form a closed chain: at signals {}, each may wait for the track that the next "
                            "stands on; {} fewer than {}, or route them so that it never fills",
                            entering ? "trains that enter at a line end" : "the placed trains", some_of(ids),
                            entering ? "let it hold" : "place", ids.size()));
}

}  // namespace tappet::railway
