#pragma once

// The files of nodes/monitor/panel, which cmake/embed.cmake builds into the program.

#include <span>
#include <string_view>

namespace tappet::nodes::monitor {

struct Asset {
  std::string_view name;
  std::string_view content;
};

[[nodiscard]] std::span<const Asset> panel_assets();

}  // namespace tappet::nodes::monitor
