#pragma once

// The few parts of a TS2 simulation that describe the railway. The rest, mostly timetable, is skipped as it is parsed.

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "railway/layout.hpp"

namespace tappet::railway::foreign {

/// A track item, a route or a train type. Numbers are kept as text, since TS2 has written ids both ways.
struct Ts2Item : Element {
  std::map<std::string, std::string, std::less<>> fields;       ///< Without those that are null or empty.
  std::vector<std::pair<std::string, std::string>> directions;  ///< Of a route: 0 or 1 by the id of a point.

  [[nodiscard]] std::string_view operator[](std::string_view field) const {
    const auto found = fields.find(field);
    return found == fields.end() ? std::string_view() : found->second;
  }
};

struct Ts2File {
  std::string title;
  std::vector<Ts2Item> track_items;
  std::vector<Ts2Item> routes;
  std::vector<Ts2Item> train_types;
};

[[nodiscard]] Ts2File parse_ts2(std::string_view json, const std::string& file);

}  // namespace tappet::railway::foreign
