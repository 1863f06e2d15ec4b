#pragma once

// The stated limits, far above real use. docs/station-file.md lists them.

#include <cstddef>

#include "railway/units.hpp"

namespace tappet::railway::limits {

constexpr std::size_t file_bytes = std::size_t{64} << 20U;
constexpr std::size_t nesting = 64;             ///< Of YAML, XML and JSON.
constexpr std::size_t yaml_values = 4'000'000;  ///< With every alias written out.
constexpr std::size_t id_bytes = 500;

constexpr std::size_t objects = 50'000;  ///< Sections, points, signals and level crossings together.
constexpr std::size_t places = 200'000;
constexpr std::size_t coupled_points = 16;  ///< That move as one.
constexpr std::size_t crossed_tracks = 32;  ///< Of one level crossing.
constexpr std::size_t blocks = 100;         ///< In one line.
constexpr Metres shortest_track{0.01};
constexpr Metres longest_track{1'000'000};

constexpr std::size_t placed_trains = 400;

constexpr std::size_t routes = 50'000;
constexpr std::size_t routes_from_signal = 256;
constexpr std::size_t search_steps = 100'000;  ///< Tracks visited in search of the routes from one signal.
constexpr std::size_t route_elements = 1'000;  ///< In each list of a route, other than its conflicts.
constexpr std::size_t conflicts = 2'000'000;   ///< Pairs of routes.

}  // namespace tappet::railway::limits
