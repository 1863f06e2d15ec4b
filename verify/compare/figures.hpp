#pragma once

// What an architecture costs and buys, measured on one station.

#include "nodes/installation.hpp"

namespace tappet::verify::compare {

struct Spread {
  double mean = 0;
  std::size_t worst = 0;
};

/// In one round on one channel.
struct BusLoad {
  std::size_t nodes = 0;  ///< Controllers.
  std::size_t frames = 0;
  std::size_t payload_bytes = 0;
};

struct Figures {
  BusLoad load;
  Spread rounds_to_set;  ///< From the raised request to the route at proceed, with its points already in position.
  Spread routes_lost;    ///< For each controller that falls silent.
  Spread objects_to_revalidate;  ///< For each of a sample of routes that is withdrawn from the table.
  Spread routes_to_revalidate;
};

[[nodiscard]] BusLoad load_of(const nodes::Installation& installation);

/// For each controller, the routes that need one of its objects.
[[nodiscard]] std::vector<std::size_t> routes_lost_with_each(const nodes::Installation& installation);

[[nodiscard]] Figures figures_of(const nodes::Installation& installation);

}  // namespace tappet::verify::compare
