#pragma once

// Answers the panel's requests. It has no socket, and only one thread may call it. docs/api.md is the reference.

#include <future>
#include <map>
#include <string>

#include "nodes/monitor/feed.hpp"
#include "nodes/monitor/web/gate.hpp"

namespace tappet::nodes::monitor {

class Api {
 public:
  /// The installation and the feed must outlive the API, and the API every response that streams.
  Api(const Installation& installation, Feed& feed, Access access);

  [[nodiscard]] Response answer(const Request& request);

 private:
  class Target;
  class EventStream;

  [[nodiscard]] Response route(const Request& request);
  [[nodiscard]] Response read(const Target& target);
  [[nodiscard]] Response read_moment(const Target& target);
  [[nodiscard]] Response read_chart(const std::string& name);
  [[nodiscard]] Response read_receipt(const std::string& ticket) const;
  [[nodiscard]] Response command(const Request& request);
  [[nodiscard]] const std::string& state_of(const Moment& moment);

  const Installation* installation_;
  Feed* feed_;
  Gate gate_;
  // Made when first asked for, since most runs have no panel open.
  std::string station_;
  std::map<std::string, std::shared_future<std::string>> charts_;
  // However many panels are open, each state is written once.
  std::uint64_t state_index_ = UINT64_MAX;
  std::string state_;
};

}  // namespace tappet::nodes::monitor
