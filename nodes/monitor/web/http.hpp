#pragma once

// A small HTTP/1.1 server on one thread of its own. It never blocks on a client, and everything that a client can make
// it hold is bounded: connections, the size of a request, and the time to send one or to take an answer.

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>

namespace tappet::nodes::monitor {

struct Request {
  std::string method;
  std::string target;
  std::map<std::string, std::string> headers;  ///< Names in lower case. Repeats are joined with commas.
  std::string body;

  [[nodiscard]] std::string header(const std::string& name) const {
    const auto found = headers.find(name);
    return found == headers.end() ? "" : found->second;
  }
};

struct Response {
  unsigned status = 200;
  std::string type = "application/json";
  std::string body;
  std::map<std::string, std::string> headers;
  /// If set, the body never ends: this is asked for more, every few milliseconds, whenever the client has taken all so
  /// far. A slow client therefore gets fewer and newer pieces, and nothing queues up for it.
  std::function<std::string()> more;
};

class HttpServer {
 public:
  using Handler = std::function<Response(const Request&)>;

  /// The host is a numeric address; port 0 picks a free one. Throws InputError if it cannot listen there.
  HttpServer(const std::string& host, std::uint16_t port, Handler handler);
  ~HttpServer();

  [[nodiscard]] std::uint16_t port() const;

 private:
  class Listener;
  std::unique_ptr<Listener> listener_;
};

}  // namespace tappet::nodes::monitor
