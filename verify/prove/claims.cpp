#include "verify/prove/claims.hpp"

namespace tappet::verify::prove {

std::optional<ClaimId> find_property(const Claims& claims, std::string_view sentence) {
  for (const ClaimId id : claims.ids()) {
    if (claims[id].standing == Standing::property && claims[id].sentence == sentence) return id;
  }
  return std::nullopt;
}

Bit violation(Observer& observer, const Claims& claims, ClaimId claim, std::span<const ClaimId> given) {
  Bit respected(true);
  for (const ClaimId each : given) respected = respected && !claims[each].broken(observer);
  const Bit broken = claims[claim].broken(observer);
  return broken && observer.circuit().always(respected);
}

}  // namespace tappet::verify::prove
