#include "verify/prove/provers.hpp"

#include <algorithm>
#include <array>

#include "verify/prove/geographic/claims.hpp"
#include "verify/prove/properties.hpp"
#include "verify/prove/signal_box/signal_box.hpp"
#include "verify/prove/switch_box/claims.hpp"

namespace tappet::verify::prove {

Prover prover_of(std::string_view model) {
  static constexpr std::array provers{
      Prover{.model = "geographic", .claims = &geographic::claims_of, .has_trains = true},
      Prover{.model = "signal-box",
             .claims = &signal_box::claims_of,
             .has_trains = true,
             .decide = &signal_box::decide_placements},
      Prover{.model = "switch-box", .claims = &switch_box::claims_of, .has_trains = true},
  };
  const auto* found = std::ranges::find(provers, model, &Prover::model);
  return found != provers.end() ? *found : Prover{.claims = &table_claims};
}

}  // namespace tappet::verify::prove
