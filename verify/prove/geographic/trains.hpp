#pragma once

#include "verify/prove/geographic/handshakes.hpp"

namespace tappet::verify::prove::geographic {

/// The properties that speak of trains, with their premises and lemmas.
void add_train_claims(Survey& survey, Claims& claims, Handshakes& handshakes);

}  // namespace tappet::verify::prove::geographic
