#include "bus/logbook.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "base/indexed.hpp"

namespace tappet::bus {
namespace {

using namespace std::chrono_literals;

constexpr Duration between_reports = 10s;
constexpr Duration between_news = 2s;
constexpr int burst_of_news = 8;

std::string_view explanation(Cause cause) {
  switch (cause) {
    case Cause::malformed: return "it is junk, or from another version of Tappet";
    case Cause::wrong_key: return "it was sealed with another key; give every process the keys of one deployment";
    case Cause::wrong_configuration:
      return "it was made for another configuration; start every process from one deployment";
    case Cause::bad_code: return "its keyed code is wrong, so it was corrupted or forged";
    case Cause::babbling: return "the node is babbling: it has already sent in this round";
    default: return {};
  }
}

}  // namespace

Logbook::Logbook(NoticeSink notices) : notices_(std::move(notices)) { reported_.fill(long_ago); }

void Logbook::reject(Instant now, Cause cause, Port port, std::string_view sender) {
  std::uint32_t& count = rejections_.counts[index_of(cause)];
  if (count < std::numeric_limits<std::uint32_t>::max()) ++count;

  Instant& reported = reported_[index_of(cause)];
  if (!notices_ || explanation(cause).empty() || now - reported < between_reports) return;
  reported = now;
  notices_(fmt::format("rejected a message on {}{}{}: {} ({} so far)", to_string(port),
                       sender.empty() ? "" : " that claims to be from ", sender, explanation(cause), count));
}

void Logbook::tell(Instant now, std::string_view subject, std::string_view news) {
  if (!notices_ || told_until_ - now > burst_of_news * between_news) return;
  told_until_ = std::max(told_until_, now) + between_news;
  notices_(fmt::format("{} {}", subject, news));
}

}  // namespace tappet::bus
