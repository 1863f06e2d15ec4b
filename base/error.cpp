#include "base/error.hpp"

#include <fmt/core.h>

namespace tappet {

std::string to_string(const Origin& origin) {
  return origin.line > 0 ? fmt::format("{}:{}", origin.file, origin.line) : origin.file;
}

InputError::InputError(const Origin& origin, const std::string& message)
    : std::runtime_error(origin.file.empty() ? message : fmt::format("{}: {}", to_string(origin), message)) {}

BrokenInvariant::BrokenInvariant(std::string_view claim, const std::source_location& where)
    : std::logic_error(fmt::format("{}:{}: broken invariant: {}", where.file_name(), where.line(), claim)) {}

}  // namespace tappet
