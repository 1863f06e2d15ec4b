#include "nodes/monitor/web/site.hpp"

#include <fmt/core.h>

#include "base/error.hpp"
#include "nodes/monitor/web/api.hpp"

namespace tappet::nodes::monitor {
namespace {

constexpr std::uint16_t usual_port = 8080;

std::string host_to_visit(const std::string& host) {
  if (host == "0.0.0.0") return "127.0.0.1";
  if (host == "::") return "[::1]";
  return host.find(':') == std::string::npos ? host : "[" + host + "]";
}

}  // namespace

Site::Site(const Installation& installation, Feed& feed, const SiteOptions& options) {
  const std::string token = options.token_file.empty() ? generate_token() : token_in_file(options.token_file);
  api_ = std::make_unique<Api>(installation, feed, Access{token, is_loopback(options.host), options.names});
  const auto listen = [&](std::uint16_t port) {
    server_ = std::make_unique<HttpServer>(options.host, port,
                                           [api = api_.get()](const Request& request) { return api->answer(request); });
  };
  try {
    listen(options.port.value_or(usual_port));
  } catch (const InputError&) {
    if (options.port) throw;
    listen(0);
  }
  address_ = fmt::format("http://{}:{}/", host_to_visit(options.host), server_->port());
  if (feed.powers().commands && options.token_file.empty()) address_ += "#token=" + token;
}

Site::~Site() = default;

}  // namespace tappet::nodes::monitor
