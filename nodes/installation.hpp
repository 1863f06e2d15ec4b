#pragma once

// A station made ready to run: its logic, the nodes that share it out, and their schedule. It never changes, so any
// number of runs, in any number of threads, can use one.

#include <optional>
#include <string>
#include <vector>

#include "bus/schedule.hpp"
#include "nodes/controller.hpp"
#include "statecharts/logic.hpp"

namespace tappet::nodes {

using runtime::ObjectId;

struct InstallOptions {
  std::string model = "geographic";
  Duration round = std::chrono::milliseconds(50);  ///< On the nodes' clocks.
  std::uint32_t hold = 4;
  std::uint32_t speed = 1;                 ///< How much faster than the nodes' clocks the railway's time runs.
  std::optional<std::size_t> controllers;  ///< By default, one for each object.
  std::size_t monitors = 1;

  [[nodiscard]] statecharts::Timing timing() const { return {round * speed, hold}; }
};

struct Placement {
  bus::NodeId node{};
  std::uint32_t offset = 0;  ///< Of the object's image, in the node's payload.
};

/// The lines of one controller, in the order of its plan's inputs and outputs. Each indexes Logic::field.
struct FieldPort {
  std::vector<std::size_t> inputs;
  std::vector<std::size_t> outputs;
};

/// The controllers are the first nodes. Then comes the yard, whose slot carries the automatic traffic's commands,
/// and then the monitors.
struct Installation {
  railway::Station station;
  InstallOptions options;
  statecharts::Logic logic;
  bus::Schedule schedule;
  Indexed<bus::NodeId, std::vector<ObjectId>> objects_on;
  Indexed<ObjectId, Placement> placements;
  Indexed<bus::NodeId, ControllerPlan> controllers;
  Indexed<bus::NodeId, FieldPort> ports;

  [[nodiscard]] bus::NodeId node_of(ObjectId object) const { return placements[object].node; }
  [[nodiscard]] bus::NodeId yard_node() const { return node_of(logic.traffic.object); }
  [[nodiscard]] bus::NodeId monitor_node(std::size_t monitor = 0) const {
    return node_of(logic.operators.at(monitor).object);
  }

  /// Whether this is a line end from which a route leads in.
  [[nodiscard]] bool admits_trains(railway::PlaceId place) const;

  /// The node of this name, or the one that runs the object with this id.
  [[nodiscard]] std::optional<bus::NodeId> find_node(std::string_view name) const;
};

/// Wires the model that the options name.
[[nodiscard]] statecharts::Logic wire(const railway::Station& station, const InstallOptions& options);

[[nodiscard]] Installation install(railway::Station station, const InstallOptions& options);

/// For logic that has been changed since it was wired, such as a mutant.
[[nodiscard]] Installation install(railway::Station station, const InstallOptions& options, statecharts::Logic logic);

}  // namespace tappet::nodes
