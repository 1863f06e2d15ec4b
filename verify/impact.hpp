#pragma once

// What a change to a station obliges its engineers to revalidate.
//
// An object's logic is its cells, and a cell is a chart or timer with conditions over named variables. So two wirings
// can be compared exactly, by name, however differently they are numbered.

#include <set>
#include <string>
#include <vector>

#include "statecharts/logic.hpp"

namespace tappet::verify {

enum class Standing : std::uint8_t {
  added,
  removed,
  changed,   ///< Its own logic differs.
  affected,  ///< Its logic is the same, but it reads something that is now decided differently.
  untouched,
};

[[nodiscard]] std::string_view name_of(Standing standing);

struct ObjectImpact {
  std::string id;
  Standing standing = Standing::untouched;
  std::vector<std::string> reasons;
};

struct Impact {
  std::vector<ObjectImpact> objects;       ///< Those of the new logic in order, then the removed ones. No sources.
  std::set<runtime::ObjectId> revalidate;  ///< In the new logic: added, changed or affected.
  std::set<railway::RouteId> routes;       ///< In the new logic: those that need one of these objects.
};

[[nodiscard]] Impact impact_of(const statecharts::Logic& old_logic, const statecharts::Logic& new_logic);

}  // namespace tappet::verify
