#pragma once

#include <optional>
#include <vector>

#include "railway/import/plan.hpp"

namespace tappet::railway::foreign {

/// A layout, and what each part of the plan became in it.
struct Assembly {
  Layout layout;
  Indexed<FeatureId, std::optional<PlaceId>> places;  ///< Where each stands; empty if it was left out.
  Indexed<FeatureId, std::optional<SignalId>> signals;
  /// Several if boundaries were added inside it, and none if it does not fit the layout.
  Indexed<StatedSectionId, std::vector<SectionId>> sections;
};

/// Changes nothing of the plan but its remarks.
[[nodiscard]] Assembly assemble(Plan& plan);

}  // namespace tappet::railway::foreign
