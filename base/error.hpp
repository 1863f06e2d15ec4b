#pragma once

#include <source_location>
#include <stdexcept>
#include <string>
#include <string_view>

namespace tappet {

/// A place in a user's file. Line 0 means the file as a whole.
struct Origin {
  std::string file;
  int line = 0;
};

/// "loop.yaml:23", or "loop.yaml" without a line.
[[nodiscard]] std::string to_string(const Origin& origin);

/// The user's input, arguments or surroundings are unusable: exit status 2. The message says what to do.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& message) : std::runtime_error(message) {}
  InputError(const Origin& origin, const std::string& message);
};

/// Tappet itself is wrong. A node that meets one falls silent.
class BrokenInvariant : public std::logic_error {
 public:
  BrokenInvariant(std::string_view claim, const std::source_location& where);
};

/// An assertion that stays on in every build. To show values, throw BrokenInvariant with a formatted claim.
inline void ensure(bool holds, std::string_view claim,
                   const std::source_location& where = std::source_location::current()) {
  if (!holds) [[unlikely]] {
    throw BrokenInvariant(claim, where);
  }
}

}  // namespace tappet
