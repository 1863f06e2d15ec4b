#pragma once

#include "verify/prove/handshakes.hpp"

namespace tappet::verify::prove {

/// The properties that speak of trains, with their premises and lemmas. Throws InputError for a model that has none.
void add_train_claims(Survey& survey, Claims& claims, Handshakes& handshakes);

}  // namespace tappet::verify::prove
