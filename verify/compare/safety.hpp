#pragma once

// What each model must keep to by itself, even where a race lets the two part ways. It is judged from the field, the
// outputs and the rows of the table, and takes no conflict list on trust.

#include "railway/conflicts.hpp"
#include "verify/compare/specimen.hpp"

namespace tappet::verify::compare {

class SafetyWatch {
 public:
  /// All three must outlive the watch.
  SafetyWatch(const railway::Layout& layout, const Specimen& specimen, const Field& field);

  /// Call it as a race begins, with the model settled.
  void begin_race();
  /// After each round of a race. Each gives the breach, if there is one.
  [[nodiscard]] std::optional<std::string> in_race();
  [[nodiscard]] std::optional<std::string> when_settled() const;

 private:
  [[nodiscard]] bool driven(railway::PointId point) const;
  [[nodiscard]] bool at_proceed(railway::RouteId route) const;
  [[nodiscard]] std::optional<std::string> intrusion(railway::RouteId id) const;
  [[nodiscard]] std::optional<std::string> lack(const railway::Route& route) const;

  const railway::Layout* layout_;
  const Specimen* specimen_;
  const Field* field_;
  railway::RouteLists clashes_;
  Indexed<railway::PointId, bool> driven_;
  Indexed<railway::PointId, std::size_t> rounds_trodden_;
};

}  // namespace tappet::verify::compare
