#pragma once

// One thing that happens to both models alike. Any stimulus may come in any state, possible on a railway or not.

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "railway/yard/road_guard.hpp"
#include "statecharts/logic.hpp"

namespace tappet::verify::compare {

using statecharts::Order;

struct Bar {
  railway::Device device;
  bool imposed = true;
};

enum class Occupancy : std::uint8_t { clear, occupied, unknown };

struct Reading {
  railway::SectionId section{};
  Occupancy occupancy = Occupancy::clear;
};

struct Detection {
  railway::PointId point{};
  std::optional<railway::Position> position;
};

/// Healthy lamps read back what their own model shows.
enum class LampHealth : std::uint8_t { healthy, dark, stuck_at_proceed };

struct LampChange {
  railway::Device device;
  LampHealth health = LampHealth::healthy;
};

/// Without a reading, the level crossing is healthy, and obeys its own model at once.
struct RoadChange {
  railway::CrossingId crossing{};
  std::optional<railway::RoadReading> reading;
};

struct Wait {
  Duration time{};
};

/// Of every controller at once.
struct Restart {};

struct Stimulus {
  std::variant<Order, Bar, Reading, Detection, LampChange, RoadChange, Wait, Restart> event;
  /// The next stimulus races this one: it comes this many rounds later, settled or not.
  std::optional<std::uint32_t> next_after = std::nullopt;
};

/// It starts from rest: every section vacant, every point normal, every route idle.
using Episode = std::vector<Stimulus>;

[[nodiscard]] std::string describe(const railway::Layout& layout, const statecharts::Logic& logic,
                                   const Stimulus& stimulus);

}  // namespace tappet::verify::compare
