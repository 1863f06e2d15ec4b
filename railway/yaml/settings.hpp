#pragma once

#include <string>
#include <vector>

#include "railway/station.hpp"
#include "railway/yaml/value.hpp"

namespace tappet::railway::yaml {

/// `settings` with whatever the map gives instead. Throws InputError for an unknown key or a senseless value.
[[nodiscard]] Settings read_settings(const Value& map, Settings settings = {});

/// "key: value" for every setting, in a form that reads back exactly. Those of level crossings are written only if
/// they are asked for or have been changed.
[[nodiscard]] std::vector<std::string> write_settings(const Settings& settings, bool with_crossings);

}  // namespace tappet::railway::yaml
