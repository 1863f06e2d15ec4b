#include "railway/yaml/value.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>

#include "base/text.hpp"

namespace tappet::railway::yaml {
namespace {

struct Unit {
  std::string_view name;
  double times = 1;
  double over = 1;  ///< Apart from `times`, so that "80 km/h" is exactly 80 / 3.6.
};

std::optional<double> measure(std::string_view text, std::initializer_list<Unit> units) {
  text = trimmed(text);
  double count = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), count);
  const std::string name = lower_case(trimmed({end, text.end()}));
  const auto* const unit = std::ranges::find(units, name, &Unit::name);
  if (error != std::errc{} || unit == units.end()) return std::nullopt;
  const double value = count * unit->times / unit->over;
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

std::string listed(const std::vector<std::string_view>& words) { return joined({words.begin(), words.end()}); }

}  // namespace

void Value::refuse(const std::string& message) const {
  throw InputError(origin(), key_.empty() ? message : fmt::format("{}: {}", in_quotes(key_), message));
}

void Value::refuse_as_not(std::string_view wanted) const {
  constexpr std::array kinds{"nothing", "", "a list", "a map"};
  refuse(fmt::format("expected {}, but found {}", wanted, is_text() ? in_quotes(text_) : kinds.at(std::size_t(kind_))));
}

const std::string& Value::text() const {
  if (!is_text()) refuse_as_not("a word or a quoted text");
  return text_;
}

bool Value::flag() const { return one_of({"true", "false", "yes", "no"}) % 2 == 0; }

double Value::number() const {
  const auto value = measure(text_, {{""}});
  if (!value) refuse_as_not("a number");
  return *value;
}

std::uint64_t Value::whole_number(std::uint64_t least, std::uint64_t most) const {
  std::uint64_t value = 0;
  const std::string_view digits = text_;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value);
  if (error != std::errc{} || end != digits.end() || value < least || value > most) {
    const bool too_large = error == std::errc::result_out_of_range;
    if (most < UINT64_MAX || too_large) refuse_as_not(fmt::format("a whole number from {} to {}", least, most));
    refuse_as_not(least == 0 ? "a whole number" : fmt::format("a whole number of at least {}", least));
  }
  return value;
}

Duration Value::duration() const {
  if (!is_text()) refuse_as_not("a duration, such as 30s");
  try {
    return parse_duration(text_);
  } catch (const InputError& error) {
    refuse(error.what());
  }
}

Metres Value::length() const {
  const auto value = measure(text_, {{""}, {"m"}, {"km", 1000}, {"yd", 0.9144}, {"ft", 0.3048}});
  if (!value || *value < 0) refuse_as_not("a length in m, km, yd or ft, such as 250 m");
  return {*value};
}

MetresPerSecond Value::speed() const {
  const auto value = measure(text_, {{"m/s"}, {"km/h", 1, 3.6}, {"mph", 0.44704}});
  if (!value || *value < 0) refuse_as_not("a speed in km/h, mph or m/s, such as 80 km/h");
  return {*value};
}

MetresPerSecondSquared Value::acceleration() const {
  const auto value = measure(text_, {{"m/s2"}, {"m/s^2"}, {"m/s²"}});
  if (!value || *value < 0) refuse_as_not("a rate such as 0.7 m/s2");
  return {*value};
}

std::size_t Value::one_of(const std::vector<std::string_view>& words) const {
  const auto found = std::ranges::find(words, lower_case(text_), lower_case);
  if (found == words.end()) refuse_as_not("one of " + listed(words));
  return static_cast<std::size_t>(found - words.begin());
}

std::span<const Value> Value::items() const {
  if (is_null()) return {};
  if (is_text()) return {this, 1};
  if (!is_list()) refuse_as_not("a list, as in [A, B]");
  return *children_;
}

std::span<const Value> Value::entries() const {
  if (is_null()) return {};
  if (!is_map()) refuse_as_not("a map, as in {key: value}");
  return *children_;
}

const Value* Value::find(std::string_view key) const {
  const std::span<const Value> all = entries();
  const auto found = std::ranges::find(all, key, &Value::key_);
  return found == all.end() ? nullptr : &*found;
}

const Value& Value::at(std::string_view key) const {
  const Value* const found = find(key);
  if (found == nullptr) refuse(fmt::format("the key \"{}\" is missing; add it", key));
  return *found;
}

void Value::allow_only(const std::vector<std::string_view>& keys) const {
  for (const Value& entry : entries()) {
    if (std::ranges::find(keys, entry.key_) != keys.end()) continue;
    const std::string nearest = suggestion(entry.key_, keys);
    throw InputError(entry.origin(), fmt::format("unknown key {}{}{}", in_quotes(entry.key_),
                                                 key_.empty() ? "" : " in " + in_quotes(key_),
                                                 nearest.empty() ? "; the keys here are " + listed(keys) : nearest));
  }
}

std::string scalar(std::string_view text) {
  const auto is_letter = [](char each) { return (each >= 'a' && each <= 'z') || (each >= 'A' && each <= 'Z'); };
  const auto is_plain = [&](char each) {
    return is_letter(each) || std::string_view("0123456789_.-+/~").find(each) != std::string_view::npos;
  };
  constexpr std::array<std::string_view, 7> reserved{"null", "true", "false", "yes", "no", "on", "off"};
  if (!text.empty() && is_letter(text.front()) && std::ranges::all_of(text, is_plain) &&
      std::ranges::find(reserved, lower_case(text)) == reserved.end()) {
    return std::string(text);
  }
  std::string quoted = "\"";
  for (const char each : text) {
    if (static_cast<unsigned char>(each) < ' ' || each == '\x7F') {
      quoted += fmt::format("\\x{:02x}", static_cast<int>(each));
      continue;
    }
    if (each == '"' || each == '\\') quoted += '\\';
    quoted += each;
  }
  return quoted + '"';
}

}  // namespace tappet::railway::yaml
