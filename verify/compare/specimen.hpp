#pragma once

// One model, whole, on one engine and a faultless bus: each object hears every other one round later.

#include <map>
#include <optional>

#include "runtime/engine.hpp"
#include "verify/compare/stimulus.hpp"

namespace tappet::verify::compare {

using railway::Device;
using runtime::Term;

/// What the stimuli so far have made of the world outside the logic.
struct Field {
  Indexed<railway::SectionId, Occupancy> sections;
  Indexed<railway::PointId, std::optional<railway::Position>> points;
  std::map<Device, LampHealth> failed_lamps;
  std::map<railway::CrossingId, railway::RoadReading> roads;  ///< Those that do not simply obey.
  std::map<Device, bool> bars;
};

class Specimen {
 public:
  /// Each railway timer runs `stretch` times as many rounds as it was wired for.
  Specimen(statecharts::Logic logic, std::uint32_t stretch);
  Specimen(const Specimen&) = delete;
  Specimen& operator=(const Specimen&) = delete;

  /// Forgets everything, and senses the whole field.
  void restart(const Field& field);
  void sense(const Bar& bar);
  void sense(const Reading& reading);
  void sense(const Detection& detection);
  void sense(const LampChange& change);
  void sense(const RoadChange& change);
  void signal(const Order& order, bool raised);

  void step();
  [[nodiscard]] std::uint64_t idle_rounds() const { return engine_->idle_rounds(); }
  void skip(std::uint64_t rounds) { engine_->skip(rounds); }

  [[nodiscard]] bool holds(Term term) const {
    return logic_.model.conditions.holds(term,
                                         [this](runtime::VariableId id) { return engine_->value(addresses_[id]); });
  }
  /// False for a line that the device lacks.
  [[nodiscard]] bool output(Device device, statecharts::Line line) const;
  [[nodiscard]] const statecharts::Logic& logic() const { return logic_; }
  [[nodiscard]] const statecharts::Source& desk() const { return logic_.operators.front(); }

 private:
  struct Lamp {
    Device device;
    runtime::VariableId shown{};  ///< Addresses, as are the two below.
    runtime::VariableId red{};
    runtime::VariableId proceed{};
    LampHealth health = LampHealth::healthy;
  };

  void write(Device device, statecharts::Line line, bool value);
  void read_lamps_back();
  void read_roads_back();

  statecharts::Logic logic_;
  runtime::Slice slice_;
  Indexed<runtime::VariableId, runtime::VariableId> addresses_;
  std::map<std::pair<Device, statecharts::Line>, runtime::VariableId> lines_;
  std::vector<Lamp> lamps_;
  std::map<railway::CrossingId, std::optional<railway::RoadReading>> roads_;
  std::vector<std::byte> delivered_;  ///< The images as they were last heard.
  std::optional<runtime::Engine> engine_;
};

}  // namespace tappet::verify::compare
