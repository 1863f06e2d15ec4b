#pragma once

// An object lifts a bar as soon as it hears its monitor without it. A monitor that restarts must therefore know every
// bar that it had imposed, and if it cannot know, it must impose them all.

#include <map>
#include <set>
#include <string>

#include "nodes/installation.hpp"

namespace tappet::nodes::monitor {

struct Bars {
  std::set<railway::Device> barred;               ///< By the operator.
  std::map<railway::Device, std::string> forced;  ///< By the monitor, each with its reason.
  bool operator==(const Bars&) const = default;
};

/// A file that does not exist holds no bars. One that cannot be read, is damaged, or is of another version or station
/// forces every device; a copy of it is kept beside it, under a name that the reason gives.
[[nodiscard]] Bars load_bars(const std::string& path, const Installation& installation);

/// Durably, and as a whole. Throws InputError.
void store_bars(const std::string& path, const Installation& installation, const Bars& bars);

}  // namespace tappet::nodes::monitor
