#pragma once

// The sample files, changed in one way at a time, and the resulting station as text that a test can compare.

#include <string>
#include <string_view>

#include "railway/station.hpp"

namespace tappet::railway::samples {

class Sample {
 public:
  /// A file of tests/railway/import/samples.
  explicit Sample(const std::string& file);
  Sample(std::string file, std::string text) : file_(std::move(file)), text_(std::move(text)) {}

  /// Replaces the first occurrence, which must exist.
  [[nodiscard]] Sample with(std::string_view old_text, std::string_view new_text) const;
  /// Removes everything from the first `from` to the next `to`, both included.
  [[nodiscard]] Sample without(std::string_view from, std::string_view to) const;

  /// With the derived table if the sample has none.
  [[nodiscard]] Station read() const;
  /// The message with which it is refused; empty if it is not.
  [[nodiscard]] std::string refusal() const;

 private:
  std::string file_;
  std::string text_;
};

/// The ids, sorted and with spaces between.
[[nodiscard]] std::string section_ids(const Station& station);
[[nodiscard]] std::string point_ids(const Station& station);
[[nodiscard]] std::string signal_ids(const Station& station);
[[nodiscard]] std::string route_ids(const Station& station);

/// One part of a route, with "+" after a normal point and "-" after a reverse one.
struct RouteText {
  std::string ends, sections, points, overlap, flank, held, conflicts;
};
[[nodiscard]] RouteText route_text(const Station& station, std::string_view id);

[[nodiscard]] double section_length(const Station& station, std::string_view id);

/// The remark of this severity that has these words, as "LINE: MESSAGE"; empty if there is none.
[[nodiscard]] std::string remark(const Station& station, Severity severity, std::string_view words);

}  // namespace tappet::railway::samples
