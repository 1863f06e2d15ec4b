#pragma once

// Small stations written in a line or two, and results as text that a test can compare.

#include <functional>
#include <string>

#include "railway/station.hpp"

namespace tappet::railway::plans {

/// `tracks` is "FROM TO METRES SECTION; ...", with "-" for no section, and `signals` is "ID JOINT FROM; ...".
/// `head` is the rest of the file, as YAML.
[[nodiscard]] std::string text_of(const std::string& head, const std::string& tracks, const std::string& signals = "");
[[nodiscard]] Station plan(const std::string& head, const std::string& tracks, const std::string& signals = "");

[[nodiscard]] Station passing_loop();

/// Replaces the first occurrence, which must exist.
[[nodiscard]] std::string with(std::string text, const std::string& old_text, const std::string& new_text);

/// The message of the InputError that the action throws; empty if it throws none.
[[nodiscard]] std::string refusal(const std::function<void()>& action);

/// Whether the text has these words. A failure shows both.
[[nodiscard]] bool says(const std::string& text, const std::string& words);

template <class Id, class T>
[[nodiscard]] Id id_of(const Indexed<Id, T>& elements, const std::string& id) {
  std::size_t index = 0;
  while (elements[static_cast<Id>(index)].id != id) ++index;
  return static_cast<Id>(index);
}

[[nodiscard]] inline Route& route(Station& station, const std::string& id) {
  return station.routes[id_of(station.routes, id)];
}

[[nodiscard]] std::string route_ids(const Indexed<RouteId, Route>& routes);

/// Each list with spaces between its ids, "+" after a normal point and "-" after a reverse one.
struct RowText {
  std::string path, overlap, flank, held, conflicts;
};
[[nodiscard]] RowText row(const Station& station, const std::string& id);

/// The messages of `check` with this severity, a line each.
[[nodiscard]] std::string findings(const Station& station, Severity severity);

}  // namespace tappet::railway::plans
