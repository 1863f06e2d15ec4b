#pragma once

// From the routes as a file states them to a control table.
//
// A driver obeys every main signal that he meets, so no route here passes one. Where a file's route does, the signal
// either has no route of its own, in which case it could never clear and is read as a distant signal; or it has, and
// the route is divided there into routes that are set one after the other.

#include <vector>

#include "railway/import/assembly.hpp"

namespace tappet::railway::foreign {

/// The main signals that some route passes, and at which none begins or ends.
[[nodiscard]] std::vector<FeatureId> signals_only_passed(const Plan& plan, const Assembly& assembly);

/// What the file states is used as given. Unless the plan is complete, the rest is taken from the layout.
[[nodiscard]] Indexed<RouteId, Route> control_table(Plan& plan, const Assembly& assembly);

}  // namespace tappet::railway::foreign
