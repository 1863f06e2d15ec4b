#pragma once

// What the output of every command is written with.

#include <nlohmann/json_fwd.hpp>
#include <string>

namespace tappet::cli {

/// "1 error", "2 errors".
[[nodiscard]] std::string counted(std::size_t count, const std::string& noun);

/// On standard output. Text that is not UTF-8 is mended, not refused.
void print_json(const nlohmann::ordered_json& report);

}  // namespace tappet::cli
