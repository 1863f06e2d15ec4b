#pragma once

// What the parts of the design review share.

#include <fmt/core.h>

#include <optional>
#include <string>
#include <vector>

#include "railway/path.hpp"

namespace tappet::railway {

struct Review {
  explicit Review(const Station& reviewed) : station(reviewed), layout(reviewed.layout), signals(reviewed.layout) {}

  /// A finding that reads "route R ...".
  template <class... Values>
  void blame(Severity severity, const Route& route, fmt::format_string<Values...> fault, Values&&... values) {
    findings.push_back({severity, route.id,
                        "route " + route.id + " " + fmt::format(fault, std::forward<Values>(values)...), route.line,
                        station.table_file});
  }

  void report(Severity severity, const Element& element, std::string message) {
    findings.push_back({severity, element.id, std::move(message), element.line});
  }

  /// As it is written in a table, in quotes.
  [[nodiscard]] std::string quote(PointSetting setting) const {
    return fmt::format("\"{}: {}\"", layout.points[setting.point].id, to_string(setting.position));
  }

  const Station& station;
  const Layout& layout;
  MainSignals signals;
  std::vector<Finding> findings;
};

/// For each route, the path that it runs over or was evidently meant to; empty if there is none.
using RoutePaths = Indexed<RouteId, std::optional<Path>>;

/// The first few ids, and how many more there are.
[[nodiscard]] std::string some_of(std::vector<std::string> ids);

void review_layout(Review& review);
void review_lines(Review& review);
[[nodiscard]] RoutePaths review_paths(Review& review);
void review_placement(Review& review);
void review_conflicts(Review& review);
void review_roads(Review& review);
void review_protection(Review& review, const RoutePaths& paths);

}  // namespace tappet::railway
