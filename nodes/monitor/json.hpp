#pragma once

// For source files only: the library is slow to compile.

#include <nlohmann/json.hpp>
#include <string>

namespace tappet::nodes::monitor {

using Json = nlohmann::json;

/// On one line by default. Bytes that are not UTF-8, as a path or a damaged recording may hold, are replaced.
[[nodiscard]] inline std::string text_of(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace tappet::nodes::monitor
