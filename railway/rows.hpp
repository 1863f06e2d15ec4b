#pragma once

// The control table as text, which is what YAML, CSV and the printed table have in common.

#include <optional>
#include <string>
#include <vector>

#include "railway/station.hpp"

namespace tappet::railway {

struct NamedSetting {
  std::string point;
  Position position = Position::normal;
};

/// A Route with ids as users write them.
struct Row : Element {
  std::string entry;
  std::string exit;
  std::vector<std::string> sections;
  std::vector<NamedSetting> points;
  std::vector<std::string> overlap_sections;
  std::vector<NamedSetting> overlap_points;
  std::vector<NamedSetting> flank_points;
  std::vector<std::string> held_signals;
  std::optional<std::vector<std::string>> conflicts;  ///< Empty if the file has no such key or column.
};

[[nodiscard]] Row row_of(const Station& station, const Route& route);

/// Reads "normal" or "reverse" in any letter case, their initials, or "plus", "minus", "+" or "-".
[[nodiscard]] std::optional<Position> parse_position(std::string_view text);

/// Makes the rows the station's control table. If none of them gives its conflicts, those are derived, with a remark.
/// An id may differ from its element's in letter case where only one element fits. Throws InputError, naming `file`,
/// for an id that is unknown or repeated, and then leaves the station as it was.
void set_table(Station& station, const std::vector<Row>& rows, const std::string& file);

}  // namespace tappet::railway
