#pragma once

// One function for each foreign format. Each only translates: what the formats have in common happens to the plan.

#include <string_view>

#include "railway/import/plan.hpp"
#include "railway/import/xml.hpp"

namespace tappet::railway::foreign {

void read_railml2(const XmlElement& root, Plan& plan);
void read_railml3(const XmlElement& root, Plan& plan);
void read_robustrails(const XmlElement& root, Plan& plan);
void read_ts2(std::string_view json, Plan& plan);

}  // namespace tappet::railway::foreign
