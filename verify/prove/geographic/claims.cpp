#include "verify/prove/geographic/claims.hpp"

#include "verify/prove/geographic/handshakes.hpp"
#include "verify/prove/geographic/line_requirements.hpp"
#include "verify/prove/geographic/trains.hpp"
#include "verify/prove/properties.hpp"

namespace tappet::verify::prove::geographic {

Claims claims_of(const railway::Station& station, const statecharts::Logic& logic, bool with_trains) {
  Claims claims;
  Survey survey(station, logic);
  Handshakes handshakes(survey, claims);
  const Reasoning reasoning{std::bind_front(&Handshakes::never_both_set, &handshakes),
                            std::bind_front(&Handshakes::undriven_while_set, &handshakes),
                            std::bind_front(&Handshakes::undriven_while_set, &handshakes)};
  add_table_properties(survey, claims, handshakes.has_locks() ? std::optional(reasoning) : std::nullopt);
  line::add_requirements(survey, claims, handshakes);
  if (with_trains) add_train_claims(survey, claims, handshakes);
  return claims;
}

}  // namespace tappet::verify::prove::geographic
