#pragma once

#include <cstddef>
#include <string>
#include <unordered_map>

namespace tappet::railway::foreign {

/// Hands out ids that are all different.
class Ids {
 public:
  /// Keeps an id of the file for the first element that asks for it, so that no suffix can take it first.
  void reserve(const std::string& id) { asked_.try_emplace(id, 0); }

  /// `wanted` the first time, and then "wanted~2", "wanted~3" and so on.
  std::string take(const std::string& wanted) {
    std::size_t& count = asked_[wanted];
    if (++count == 1) return wanted;
    while (!asked_.try_emplace(wanted + "~" + std::to_string(count), 1).second) ++count;
    return wanted + "~" + std::to_string(count);
  }

 private:
  std::unordered_map<std::string, std::size_t> asked_;
};

}  // namespace tappet::railway::foreign
