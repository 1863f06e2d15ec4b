#pragma once

// GCC 12 compiles the standard algorithms on spans of std::byte to loops over single bytes.

#include <cstddef>
#include <cstring>
#include <span>

namespace tappet {

[[nodiscard]] inline bool same_bytes(std::span<const std::byte> one, std::span<const std::byte> other) {
  return one.size() == other.size() && (one.empty() || std::memcmp(one.data(), other.data(), one.size()) == 0);
}

/// Onto the start of `to`, which must have room.
inline void copy_bytes(std::span<const std::byte> from, std::span<std::byte> to) {
  if (!from.empty()) std::memcpy(to.first(from.size()).data(), from.data(), from.size());
}

}  // namespace tappet
