#pragma once

// Stations made to order, for property tests and benchmarks. Each has coordinates and the derived control table.

#include <cstddef>
#include <cstdint>

#include "railway/station.hpp"

namespace tappet::railway {

/// Parallel lines with passing loops, ladders, sidings behind derailers, crossovers (some coupled), diamonds and slips.
/// A line ends at a line end, a buffer stop or a reversing loop, or closes into a circle. Some berths are shorter than
/// a train, and some tracks are signalled one way only. It has somewhat more than `objects` sections, points and
/// signals, and grows in both length and breadth. The same arguments give the same station everywhere.
[[nodiscard]] Station generate_station(std::uint64_t seed, std::size_t objects, const Settings& settings = {});

/// A single line between two line ends, with this many passing loops, at least one.
[[nodiscard]] Station generate_passing_loops(std::size_t loops, const Settings& settings = {});

}  // namespace tappet::railway
