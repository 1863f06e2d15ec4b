#pragma once

#include <array>
#include <string_view>

#include "bus/health.hpp"

namespace tappet::bus {

/// Counts rejected messages, and passes notices on at a rate that no fault or attacker can turn into a flood.
class Logbook {
 public:
  explicit Logbook(NoticeSink notices);

  /// `sender` is whoever the message claims to be from, or empty. Causes that every start or late wake-up produces are
  /// only counted. The others are also reported, each at most once in ten seconds.
  void reject(Instant now, Cause cause, Port port, std::string_view sender);

  /// Reports "SUBJECT NEWS", unless there has been too much news lately.
  void tell(Instant now, std::string_view subject, std::string_view news);

  [[nodiscard]] const Rejections& rejections() const { return rejections_; }

 private:
  NoticeSink notices_;
  Rejections rejections_;
  std::array<Instant, cause_count> reported_{};
  Instant told_until_ = long_ago;
};

}  // namespace tappet::bus
