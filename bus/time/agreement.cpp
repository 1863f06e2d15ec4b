#include "bus/time/agreement.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace tappet::bus {
namespace {

struct Clique {
  std::span<const Vote> votes;
  std::size_t running = 0;

  [[nodiscard]] auto strength() const { return std::tuple(running >= 2 ? running : 0, votes.size(), running); }
  [[nodiscard]] NodeId first_slot() const { return std::ranges::min(votes, {}, &Vote::node).node; }

  [[nodiscard]] bool beats(const Clique& other) const {
    return strength() != other.strength() ? strength() > other.strength() : first_slot() < other.first_slot();
  }

  [[nodiscard]] Duration middle() const {
    const bool led_by_running = running >= 2 || 2 * running >= votes.size();
    if (!led_by_running) return votes[votes.size() / 2].offset;
    std::size_t to_pass = running / 2;
    return std::ranges::find_if(votes, [&](const Vote& vote) { return vote.running && to_pass-- == 0; })->offset;
  }
};

}  // namespace

Duration elect(std::span<Vote> votes, Duration round) {
  std::ranges::sort(
      votes, [](const Vote& a, const Vote& b) { return std::tie(a.offset, a.node) < std::tie(b.offset, b.node); });
  Clique best;
  std::size_t end = 0;
  std::size_t running = 0;
  for (std::size_t begin = 0; end < votes.size(); ++begin) {
    for (; end < votes.size() && votes[end].offset - votes[begin].offset <= round / 2; ++end) {
      running += votes[end].running ? 1 : 0;
    }
    const Clique clique{votes.subspan(begin, end - begin), running};
    if (clique.beats(best)) best = clique;
    running -= votes[begin].running ? 1 : 0;
  }
  return best.middle();
}

Duration fault_tolerant_average(std::span<Duration> values) {
  std::ranges::sort(values);
  const std::size_t dropped = values.size() / 3;
  const auto kept = values.subspan(dropped, values.size() - (2 * dropped));
  return std::accumulate(kept.begin(), kept.end(), Duration::zero()) / std::ssize(kept);
}

}  // namespace tappet::bus
