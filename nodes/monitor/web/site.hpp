#pragma once

// The panel and its API, served for as long as this object lives.

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "nodes/monitor/feed.hpp"

namespace tappet::nodes::monitor {

class Api;
class HttpServer;

struct SiteOptions {
  std::string host = "127.0.0.1";
  std::optional<std::uint16_t> port;  ///< By default 8080, or any free one if that is taken.
  std::string token_file;             ///< Without one, the token is new.
  std::vector<std::string> names;     ///< Under which it may be reached, besides localhost and numeric addresses.
};

class Site {
 public:
  /// The installation and the feed must outlive the site. Throws InputError.
  Site(const Installation& installation, Feed& feed, const SiteOptions& options);
  ~Site();

  /// For a browser on this machine. The token is in the fragment, which a browser sends to nobody. It is left out if
  /// it came from a file, to keep it out of logs.
  [[nodiscard]] const std::string& address() const { return address_; }

 private:
  std::unique_ptr<Api> api_;
  std::unique_ptr<HttpServer> server_;
  std::string address_;
};

}  // namespace tappet::nodes::monitor
