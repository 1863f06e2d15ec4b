#pragma once

// What the claims need to know of a station and its logic, whichever model that is.

#include <map>
#include <optional>
#include <vector>

#include "verify/prove/claims.hpp"

namespace tappet::verify::prove {

using statecharts::Line;

class Survey {
 public:
  /// Both must outlive the survey.
  Survey(const railway::Station& surveyed_station, const statecharts::Logic& surveyed_logic);

  [[nodiscard]] std::optional<VariableId> line(Device device, Line line) const;
  [[nodiscard]] std::string words(Device device) const;
  [[nodiscard]] std::vector<const statecharts::LockIndication*> locks(RouteId route, Device device) const;
  [[nodiscard]] const std::vector<const statecharts::LockIndication*>& locks(RouteId route) const {
    return locks_[route];
  }
  [[nodiscard]] std::vector<VariableId> variables_in(Term term) const;
  [[nodiscard]] std::vector<VariableId> variables_in(Pin pin) const;
  [[nodiscard]] CellId writer(VariableId variable) const { return model.variables[variable].writer.value(); }
  [[nodiscard]] VariableId state(CellId machine, std::string_view name) const;
  [[nodiscard]] Pin pin(CellId machine, std::string_view name) const;
  /// The chart that decides whether the route is at proceed.
  [[nodiscard]] CellId chart_of(RouteId route) const;

  /// The route's signal is running, and has the route at proceed.
  [[nodiscard]] Fact is_set(RouteId route) const;
  /// A point's motor is driven, either way, or a level crossing is held open.
  [[nodiscard]] Fact is_driven(Device device) const;
  /// Some lock of the route is held at the device.
  [[nodiscard]] Fact is_held(RouteId route, Device device) const;

  /// The cell, and the cells and pins on the shortest ways by which these variables reach it.
  [[nodiscard]] Scope ways_to(CellId cell, const std::vector<VariableId>& sources);

  /// An object's news is this many rounds old at most when another acts on it, counting both rounds.
  [[nodiscard]] std::uint32_t window() const { return logic.timing.hold + 2; }

  const railway::Layout& layout;
  const railway::Settings& settings;
  const statecharts::Logic& logic;
  const runtime::Model& model;
  /// The working routes, with each section and point that the layout puts on their paths and the table leaves out, and
  /// each conflict that the table names or the rule gives.
  Indexed<RouteId, railway::Route> routes;

 private:
  /// A search backwards from one cell, as far as it has been needed.
  struct Upstream {
    CellId target{};
    std::vector<CellId> frontier;
    std::map<VariableId, std::vector<Pin>> readers;  ///< Those nearest to the target.
    std::map<CellId, std::vector<Pin>> followers;    ///< The same for all the outputs of a cell.
    int depth = 0;
  };
  void deepen(Upstream& upstream) const;

  std::map<std::pair<Device, Line>, VariableId> lines_;
  Indexed<RouteId, std::vector<const statecharts::LockIndication*>> locks_;
  Upstream upstream_;
};

/// The scope with every pin of its cells, and every cell that those read.
[[nodiscard]] Scope widened(const runtime::Model& model, const Scope& scope);

}  // namespace tappet::verify::prove
