#include "verify/prove/provers.hpp"

#include <algorithm>
#include <array>

#include "verify/prove/signal_box/signal_box.hpp"
#include "verify/prove/switch_box/claims.hpp"

namespace tappet::verify::prove {

Prover prover_of(std::string_view model) {
  static constexpr std::array provers{
      Prover{"geographic", &safety_claims},
      Prover{"signal-box", &signal_box::claims_of, &signal_box::decide_placements},
      Prover{"switch-box", &switch_box::claims},
  };
  const auto* found = std::ranges::find(provers, model, &Prover::model);
  return found != provers.end() ? *found : Prover{};
}

}  // namespace tappet::verify::prove
