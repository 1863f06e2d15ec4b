#include "base/duration.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "base/error.hpp"

namespace tappet {
namespace {

using namespace std::chrono_literals;

struct Unit {
  std::string_view name;
  Duration size;
};

constexpr std::array<Unit, 7> units{
    {{"h", 1h}, {"m", 1min}, {"min", 1min}, {"s", 1s}, {"ms", 1ms}, {"us", 1us}, {"ns", 1ns}}};
constexpr Duration longest = 24h * 366;

/// Removes the leading characters that are in `set`, with the spaces after them, and returns the former.
std::string_view take(std::string_view& text, std::string_view set) {
  const std::string_view taken = text.substr(0, text.find_first_not_of(set));
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(' ', taken.size())));
  return taken;
}

}  // namespace

Duration parse_duration(std::string_view text) {
  Duration total{};
  std::string_view rest = text;
  take(rest, " ");
  do {
    const std::string_view digits = take(rest, "0123456789.");
    const auto* const unit = std::ranges::find(units, take(rest, "hminsu"), &Unit::name);
    double count = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), count);
    if (error != std::errc{} || end != digits.end() || unit == units.end()) {
      throw InputError(
          fmt::format("\"{}\" is not a duration; give a number and a unit, as in 50ms, 30s, 10m or 2h", text));
    }
    const double part = count * static_cast<double>(unit->size.count());
    if (part > static_cast<double>((longest - total).count())) {
      throw InputError(fmt::format("the duration \"{}\" is longer than a year; give a shorter one", text));
    }
    total += Duration(std::llround(part));
  } while (!rest.empty());
  return total;
}

std::string format_duration(Duration duration) {
  if (duration == Duration::zero()) return "0s";
  if (duration > 1s && duration % 1s != 0s && duration % 1ms == 0s) return fmt::format("{}s", in_seconds(duration));
  const auto* const unit = std::ranges::find_if(units, [&](const Unit& each) { return duration % each.size == 0s; });
  return fmt::format("{}{}", duration / unit->size, unit->name);
}

}  // namespace tappet
