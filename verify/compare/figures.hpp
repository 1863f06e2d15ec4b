#pragma once

// What an architecture costs and buys, measured on one station.

#include "nodes/installation.hpp"

namespace tappet::verify::compare {

struct Spread {
  double mean = 0;
  std::size_t worst = 0;
};

struct Figures {
  std::size_t nodes = 0;  ///< Controllers.
  Spread rounds_to_set;   ///< From the raised request to the route at proceed, with its points already in position.
  std::size_t frames = 0;
  std::size_t payload_bytes = 0;  ///< Like the frames, in one round on one channel.
  Spread routes_lost;             ///< For each controller that falls silent.
  Spread objects_to_revalidate;   ///< For each of a sample of routes that is withdrawn from the table.
  Spread routes_to_revalidate;
};

[[nodiscard]] Figures figures_of(const nodes::Installation& installation);

}  // namespace tappet::verify::compare
