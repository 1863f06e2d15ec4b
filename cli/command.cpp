#include "cli/command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "base/error.hpp"
#include "base/text.hpp"

namespace tappet::cli {

std::vector<std::string> Arguments::all(const std::string& name) const {
  return has(name) ? given_.at(name) : std::vector<std::string>{};
}

std::vector<std::string> Arguments::listed(const std::string& name) const {
  std::vector<std::string> words;
  for (const std::string& list : all(name)) {
    for (std::size_t start = 0; start <= list.size();) {
      const std::size_t comma = std::min(list.find(',', start), list.size());
      words.emplace_back(trimmed(std::string_view(list).substr(start, comma - start)));
      start = comma + 1;
    }
  }
  return words;
}

std::optional<std::string> Arguments::text(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  return given_.at(name).back();
}

std::optional<Duration> Arguments::duration(const std::string& name) const {
  const auto given = text(name);
  if (!given) return std::nullopt;
  try {
    return parse_duration(*given);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
}

std::optional<std::uint64_t> Arguments::number(const std::string& name, std::uint64_t least, std::uint64_t most) const {
  const auto given = text(name);
  if (!given) return std::nullopt;
  std::uint64_t value = 0;
  const char* const last = given->data() + given->size();
  const auto [end, error] = std::from_chars(given->data(), last, value);
  if (error != std::errc{} || end != last || value < least || value > most) {
    throw InputError(fmt::format("{}: \"{}\" is not a whole number from {} to {}", name, *given, least, most));
  }
  return value;
}

}  // namespace tappet::cli
