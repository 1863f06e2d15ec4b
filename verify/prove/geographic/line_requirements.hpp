#pragma once

#include "verify/prove/geographic/handshakes.hpp"

namespace tappet::verify::prove::geographic::line {

/// Cichocki and Gorski's four safety requirements for each line, and that its direction changes only by agreement.
void add_requirements(Survey& survey, Claims& claims, Handshakes& handshakes);

}  // namespace tappet::verify::prove::geographic::line
