#include "verify/compare/stimulus.hpp"

#include <fmt/core.h>

#include <array>

#include "statecharts/boundary.hpp"

namespace tappet::verify::compare {
namespace {

using statecharts::words_for;

struct Wording {
  const railway::Layout& layout;
  const statecharts::Logic& logic;

  std::string operator()(const Order& order) const { return words_for(layout, logic.routes, order); }
  std::string operator()(const Bar& bar) const {
    return (bar.imposed ? "bar " : "unbar ") + words_for(layout, bar.device);
  }
  std::string operator()(const Reading& reading) const {
    constexpr std::array words{" reads clear", " reads occupied", " gives no reading"};
    return words_for(layout, reading.section) + words.at(index_of(reading.occupancy));
  }
  std::string operator()(const Detection& detection) const {
    constexpr std::array words{" is detected normal", " is detected reverse"};
    return words_for(layout, detection.point) +
           (detection.position ? words.at(index_of(*detection.position)) : " loses detection");
  }
  std::string operator()(const LampChange& change) const {
    constexpr std::array words{" is repaired", " goes dark", " sticks at proceed"};
    return words_for(layout, change.device) + words.at(index_of(change.health));
  }
  std::string operator()(const RoadChange& change) const {
    const std::string crossing = words_for(layout, change.crossing);
    if (!change.reading) return crossing + " is repaired";
    constexpr std::array barriers{"undetected", "down", "up", "both down and up"};
    const auto [lit, down, up, in_time] = *change.reading;
    return fmt::format("{} reads lights {}, barriers {}{}", crossing, lit ? "lit" : "dark",
                       barriers.at((down ? 1U : 0U) + (up ? 2U : 0U)), in_time ? "" : ", closure overdue");
  }
  std::string operator()(const Wait& wait) const { return "wait " + format_duration(wait.time); }
  std::string operator()(const Restart& /*restart*/) const { return "every controller restarts"; }
};

}  // namespace

std::string describe(const railway::Layout& layout, const statecharts::Logic& logic, const Stimulus& stimulus) {
  const std::string words = std::visit(Wording{layout, logic}, stimulus.event);
  return stimulus.next_after ? fmt::format("{} (racing: the next comes at +{} rounds)", words, *stimulus.next_after)
                             : words;
}

}  // namespace tappet::verify::compare
