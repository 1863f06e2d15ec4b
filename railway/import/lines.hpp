#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>
#include <vector>

namespace tappet::railway::foreign {

/// Turns the byte offsets that parsers give into line numbers. The text is decoded, so its lines end in LF.
class Lines {
 public:
  explicit Lines(std::string_view text) {
    for (std::size_t i = 0; i < text.size(); ++i) {
      if (text[i] == '\n') breaks_.push_back(i);
    }
  }

  [[nodiscard]] int at(std::size_t offset) const {
    return static_cast<int>(std::ranges::lower_bound(breaks_, offset) - breaks_.begin()) + 1;
  }

 private:
  std::vector<std::size_t> breaks_;
};

}  // namespace tappet::railway::foreign
