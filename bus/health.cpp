#include "bus/health.hpp"

#include <numeric>

#include "base/indexed.hpp"

namespace tappet::bus {

std::string_view to_string(Cause cause) {
  constexpr std::array<std::string_view, cause_count> names{
      "malformed", "wrong_key", "wrong_configuration", "bad_code", "repeated", "late", "early", "unproved",
      "off_slot",  "babbling"};
  return names[index_of(cause)];
}

std::string_view to_string(Port port) {
  constexpr std::array<std::string_view, port_count> names{"channel A", "channel B", "the field link"};
  return names[index_of(port)];
}

std::uint64_t Rejections::total() const { return std::accumulate(counts.begin(), counts.end(), std::uint64_t{0}); }

}  // namespace tappet::bus
