#pragma once

// What the parts of the railML 2 reader share.

#include <map>
#include <string_view>
#include <vector>

#include "railway/import/plan.hpp"
#include "railway/import/xml.hpp"

namespace tappet::railway::foreign {

struct Railml2Track {
  const XmlElement* element = nullptr;
  const XmlElement* begin = nullptr;
  const XmlElement* end = nullptr;
  RunId run{};

  [[nodiscard]] Spot spot_of(const XmlElement& feature) const;
};

/// A <switch> or <crossing>, and the point that each of its connections became.
struct Railml2Switch {
  struct Half {
    FeatureId point{};
    const XmlElement* connection = nullptr;
    Position branching = Position::reverse;  ///< The position that leads to the connection.
  };

  const XmlElement* element = nullptr;
  std::vector<Half> halves;
};

/// By the file's ids. Where an id is repeated, the first element has it.
struct Railml2Names {
  std::map<std::string_view, FeatureId> features;
  std::map<std::string_view, Railml2Switch> switches;
};

void read_railml2_drawing(const XmlElement& root, const std::vector<Railml2Track>& tracks, Plan& plan);

/// The sections, routes and overlaps of the Norwegian extension to railML 2.4.
void read_railml2_routes(const XmlElement& root, const Railml2Names& names, Plan& plan);

}  // namespace tappet::railway::foreign
