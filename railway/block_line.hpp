#pragma once

// Lines between stations. Along a direction the blocks are counted from 0, at the station that sends.

#include <optional>
#include <vector>

#include "base/error.hpp"
#include "railway/station.hpp"

namespace tappet::railway {

/// Makes the sections a line, and the main signals between them automatic. Throws InputError unless they are plain
/// track, joined end to end in this order, with a signal each way between them and a home signal at each end.
void add_line(Layout& layout, const Element& element, const std::vector<SectionId>& blocks, const Origin& origin);

/// Both of every line.
[[nodiscard]] std::vector<Direction> directions_of(const Layout& layout);
/// The home signal of the station that sends. It stands for that station's end of the line.
[[nodiscard]] SignalId home_of(const Layout& layout, Direction direction);
/// Empty unless the signal is a home signal.
[[nodiscard]] std::optional<Direction> direction_from(const Layout& layout, SignalId home);

/// A block, as a train in one direction meets it.
struct Block {
  SectionId section{};
  std::optional<SignalId> entry;  ///< The first block is entered by the station's own routes.
  SignalId exit{};                ///< That of the last block is the other station's home signal.
};

[[nodiscard]] std::vector<Block> blocks_along(const Layout& layout, Direction direction);
[[nodiscard]] std::vector<Heading> tracks_along(const Layout& layout, Direction direction);

/// The route begins at a block signal.
[[nodiscard]] bool is_automatic(const Layout& layout, const Route& route);
/// Of the line that the route runs on to, or along.
[[nodiscard]] std::optional<Direction> direction_of(const Layout& layout, const Route& route);

/// Gives the route its direction. A departure holds its own station's home signal, where the direction is kept.
void fit_to_line(const Layout& layout, Route& route);
/// Makes routes conflict that need one line in opposite directions.
void add_opposing_conflicts(Indexed<RouteId, Route>& routes);

}  // namespace tappet::railway
