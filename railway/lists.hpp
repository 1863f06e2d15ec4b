#pragma once

// The short lists of ids that make up routes and paths.

#include <algorithm>
#include <vector>

namespace tappet::railway {

template <class T>
[[nodiscard]] bool has(const std::vector<T>& items, const T& item) {
  return std::ranges::find(items, item) != items.end();
}

template <class T>
void add_once(std::vector<T>& items, const T& item) {
  if (!has(items, item)) items.push_back(item);
}

template <class T>
void sort_unique(std::vector<T>& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

}  // namespace tappet::railway
