#pragma once

// A folder from which a station can be brought up: with Compose, as a Swarm stack, or one process at a time.
// docs/deployment.md describes it.

#include <cstdint>
#include <string>
#include <vector>

#include "nodes/launch/invocation.hpp"

namespace tappet::nodes::launch {

struct DeployOptions {
  std::string name;                      ///< Of the Compose project and the image; by default, from the station's.
  std::string subnet = "10.213.0.0/20";  ///< Shared out among Compose's networks.
  std::uint16_t panel_port = 8080;
  std::uint64_t seed = 1;  ///< Of the traffic, and of the containers' clocks.
  bool traffic = true;
  bool as_written = false;
};

enum class Role : std::uint8_t { coupler_a, coupler_b, yard, monitor, controller };

struct Service {
  /// Only lower-case letters, digits and hyphens. No other form of a user's id reaches a file name, YAML or a shell.
  std::string name;
  Role role{};
  std::string file;  ///< Its slice or the station, within the folder.
  Words settings;    ///< Its arguments, besides those that say where things are.
  std::vector<std::string> objects;
  bus::NodeId node{};  ///< Of a controller.
};

struct Deployment {
  DeployOptions options;  ///< With the name filled in.
  std::uint32_t subnet = 0;
  std::uint32_t user = 0;  ///< Who owns the keys and runs the containers; never root.
  std::uint32_t group = 0;
  std::vector<Service> services;
};

/// Throws InputError.
[[nodiscard]] Deployment plan_deployment(const Installation& installation, DeployOptions options);

/// `station` is the text from which the installation was made, which the yard and the monitor will read again.
/// The folder appears whole or not at all, and must not exist unless it is empty. Throws InputError.
void write_deployment(const Installation& installation, const Deployment& deployment, const std::string& station,
                      const std::string& folder);

}  // namespace tappet::nodes::launch
