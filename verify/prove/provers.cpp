#include "verify/prove/provers.hpp"

#include <algorithm>
#include <array>

namespace tappet::verify::prove {

Prover prover_of(std::string_view model) {
  static constexpr std::array provers{
      Prover{"geographic", &safety_claims},
  };
  const auto* found = std::ranges::find(provers, model, &Prover::model);
  return found != provers.end() ? *found : Prover{};
}

}  // namespace tappet::verify::prove
