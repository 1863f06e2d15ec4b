#pragma once

// What the switch-box claims are written with: the model's variables by their parts, and short ways to speak of them.

#include <initializer_list>
#include <string_view>

#include "statecharts/switch_box/plant.hpp"
#include "verify/prove/claims.hpp"

namespace tappet::verify::prove::switch_box {

namespace model = statecharts::switch_box;
using model::Destination;
using model::HoldingId;
using model::ZoneId;
using railway::CabId;
using runtime::Condition;

// These facts hold only variables' ids, and so outlive the brief.
[[nodiscard]] Fact operator!(Fact fact);
[[nodiscard]] Fact operator&&(Fact one, Fact other);
[[nodiscard]] Fact operator||(Fact one, Fact other);
[[nodiscard]] Fact constant(bool truth);
/// The variable, whether or not its object is running.
[[nodiscard]] Fact value(Condition variable);
/// The variable, in an object that is running.
[[nodiscard]] Fact live(Condition variable);
[[nodiscard]] Fact steps(ObjectId object);
[[nodiscard]] Fact earlier(Fact fact);
/// `set` has held, and `keep` from then until now.
[[nodiscard]] Fact since(Fact set, Fact keep);

[[nodiscard]] inline std::string_view side(Destination destination) {
  return destination == Destination::a ? "A" : "B";
}

class Brief {
 public:
  /// The wiring is made again, to learn which variable is which. The claims are about `logic`, which may be a mutant.
  Brief(const railway::Station& station, const statecharts::Logic& logic);

  /// It has held within the time that news takes from one object to another, at its slowest.
  [[nodiscard]] Fact lately(Fact fact) const;
  /// The cab reports part of its train in the zone.
  [[nodiscard]] Fact inside(CabId cab, ZoneId zone) const;
  [[nodiscard]] Fact faces(CabId cab, Destination towards) const;
  [[nodiscard]] Condition line(Device device, statecharts::Line line);

  /// Puts the cell that writes the variable in the scope, with all its inputs.
  void keep(Scope& scope, Condition variable) const;
  /// The same with only these inputs of its chart. All others are free.
  void keep(Scope& scope, Condition variable, std::initializer_list<std::string_view> inputs) const;
  /// Those cells of the same object that an input of the chart reads: wires with their inputs, and others without.
  void keep_feeders(Scope& scope, Condition variable, std::string_view input) const;
  /// The same for a wire.
  void keep_feeders(Scope& scope, Condition wire) const { keep_feeders(scope, Pin{writer(wire), 0}); }

  ClaimId lemma(std::string sentence, Fact broken, Argument argument);
  /// A counterexample is looked for among these routes and objects.
  ClaimId property(std::string rule, std::string sentence, Fact broken, Argument argument, std::vector<RouteId> routes,
                   std::vector<ObjectId> objects = {});

  model::Plant plant;
  const model::Network& network;
  Claims claims;

 private:
  void keep_feeders(Scope& scope, Pin fed) const;
  [[nodiscard]] CellId writer(Condition variable) const;
  [[nodiscard]] Pin pin(Condition variable, std::string_view input) const;

  const runtime::Model* model_;
};

// separation.cpp
/// Reservations and locks are exclusive, and so no trains collide or derail.
void claim_separation(Brief& brief);

// running.cpp
/// Wherever a train is, and however it came there, its brake is off only while its way to the next marker is safe.
void claim_running(Brief& brief, CabId cab);

}  // namespace tappet::verify::prove::switch_box
