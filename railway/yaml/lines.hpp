#pragma once

#include <string>
#include <vector>

#include "railway/layout.hpp"
#include "railway/yaml/value.hpp"

namespace tappet::railway::yaml {

/// Adds the lines in the value of the key "lines" to a finished layout.
void read_lines(const Value& lines, Layout& layout);

/// An entry of that map for each line.
[[nodiscard]] std::vector<std::string> write_lines(const Layout& layout);

}  // namespace tappet::railway::yaml
