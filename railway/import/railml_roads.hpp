#pragma once

#include "railway/import/railml2.hpp"
#include "railway/import/railml3.hpp"

namespace tappet::railway::foreign {

/// The <levelCrossing>s. Those with one code or name and one mileage are one road.
void read_railml2_roads(const std::vector<Railml2Track>& tracks, Plan& plan);

/// The <levelCrossingIS>s. A parent and those that belong to it are one road.
void read_railml3_roads(const XmlElement& root, const NetElements& net, Plan& plan);

}  // namespace tappet::railway::foreign
