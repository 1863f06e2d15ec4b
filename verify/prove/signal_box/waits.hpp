#pragma once

// The premise on braking, and the hand-back, speak of waits. A wait is a variable of the logic, so they would assume
// whatever drives it. These properties tie each wait to the field's lines and the station's settings instead.

#include "verify/prove/signal_box/meetings.hpp"

namespace tappet::verify::prove::signal_box {

class Waits {
 public:
  /// Adds properties to `claims` as they are asked for. All three must outlive it.
  Waits(const railway::Station& station, Survey& survey, Claims& claims)
      : station_(&station), survey_(&survey), claims_(&claims) {}

  /// That "release time", "approach clear" and "trains stand" at the route's signal mean what they say.
  [[nodiscard]] const std::vector<ClaimId>& of_approach(RouteId route);

  /// That the timer ends only when the resource's sections have read clear for `approach_release`.
  [[nodiscard]] std::vector<ClaimId> of_abandonment(VariableId timer, const std::string& resource, RouteId route,
                                                    const std::vector<railway::SectionId>& sections);

 private:
  struct Timer {
    VariableId ended{};
    const char* rule = nullptr;
    std::string words;
    Duration least{};
    RouteId route{};  ///< Where to look for a counterexample.
  };

  [[nodiscard]] Fact ends_without(const Timer& timer, Fact needed) const;
  [[nodiscard]] Scope scope_of(const Timer& timer, const std::vector<VariableId>& lines) const;
  ClaimId add_at_stop(const Timer& timer, Device signal);
  ClaimId add_clear(const Timer& timer, railway::SectionId section);
  ClaimId add_confirmation(RouteId route, VariableId told);

  const railway::Station* station_;
  Survey* survey_;
  Claims* claims_;
  std::map<Device, std::vector<ClaimId>> approaches_;
};

}  // namespace tappet::verify::prove::signal_box
