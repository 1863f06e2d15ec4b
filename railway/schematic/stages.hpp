#pragma once

// The steps of draw(). Each fills in more of a Schematic.

#include "railway/schematic/schematic.hpp"

namespace tappet::railway::schematic {

/// Between neighbouring parallel tracks: room for a signal beside each, and a label between those.
constexpr double track_spacing = 76;

/// Places and tracks, from the file. False if it has no diagram.
[[nodiscard]] bool copy_diagram(const Layout& layout, Schematic& drawing);

/// Places and tracks, from the topology.
void lay_out(const Layout& layout, Schematic& drawing);

/// Signals and labels.
void annotate(const Layout& layout, Schematic& drawing);

/// A straight line of track as the row that it takes, between two columns.
struct Row {
  double left = 0;
  double right = 0;
  std::optional<double> hint;  ///< Its y on the file's map.
};

/// A diverging track that joins two rows at about this column.
struct Link {
  std::size_t one = 0;
  std::size_t other = 0;
  double x = 0;
};

/// A level for each row, from 0 at the top. Rows that overlap get different ones, and few links cross a row.
[[nodiscard]] std::vector<int> stack_rows(const std::vector<Row>& rows, const std::vector<Link>& links);

}  // namespace tappet::railway::schematic
