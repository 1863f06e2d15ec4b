// The only file that sees Boost.Beast and Boost.Asio. They are headers alone, whereas Debian's cpp-httplib would link
// OpenSSL into every node.

#include "nodes/monitor/web/http.hpp"

#include <fmt/core.h>

#include <list>
#include <optional>
#include <utility>

// After <utility>, which Asio 1.74 forgets.
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>

#include "base/error.hpp"
#include "base/text.hpp"
#include "nodes/monitor/quiet_thread.hpp"

namespace tappet::nodes::monitor {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using namespace std::chrono_literals;
using asio::ip::tcp;
using boost::system::error_code;
using Clock = std::chrono::steady_clock;

constexpr std::size_t most_connections = 64;
constexpr std::size_t most_streams = 24;
constexpr std::uint32_t largest_head = 8192;
constexpr std::uint64_t largest_body = 8192;
constexpr auto patience = 10s;
constexpr auto beat = 10ms;
/// The kernel would otherwise keep megabytes of old states for a client that has stopped reading.
constexpr int stream_buffer = 65536;

Response refusal(unsigned status, std::string_view reason) {
  return {.status = status, .body = fmt::format("{{\"error\":\"{}\"}}", reason)};
}

std::string head_of(const Response& response, bool keep_alive) {
  std::string head = fmt::format("HTTP/1.1 {} {}\r\nContent-Type: {}\r\nConnection: {}\r\n", response.status,
                                 std::string(http::obsolete_reason(http::int_to_status(response.status))),
                                 response.type, keep_alive ? "keep-alive" : "close");
  if (!response.more) head += fmt::format("Content-Length: {}\r\n", response.body.size());
  for (const auto& [name, value] : response.headers) head += fmt::format("{}: {}\r\n", name, value);
  return head + "\r\n";
}

class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(tcp::socket socket, const HttpServer::Handler& handler) : socket_(std::move(socket)), handler_(&handler) {
    error_code ignored;
    ignored = socket_.set_option(tcp::no_delay(true), ignored);
  }

  void read() {
    deadline_ = Clock::now() + patience;
    parser_.emplace();
    parser_->header_limit(largest_head);
    parser_->body_limit(largest_body);
    // In two steps, because Beast 1.74 overlooks its limit when a body arrives together with its head.
    http::async_read_header(socket_, input_, *parser_, then(&Connection::on_head));
  }

  void tick(Clock::time_point now) {
    if (now > deadline_) close();
    if (!open() || !more_ || writing_) return;
    deadline_ = now + patience;
    if (std::string piece = more_(); !piece.empty()) write(std::move(piece));
  }

  void close() {
    error_code ignored;
    ignored = socket_.close(ignored);
  }

  [[nodiscard]] bool open() const { return socket_.is_open(); }
  [[nodiscard]] bool streaming() const { return open() && more_; }
  [[nodiscard]] Clock::time_point deadline() const { return deadline_; }

 private:
  using Completion = std::function<void(error_code, std::size_t)>;

  /// One type for every completion, so that Asio's templates are compiled once.
  Completion then(void (Connection::*next)(error_code)) {
    return [self = shared_from_this(), next](error_code error, std::size_t) { (self.get()->*next)(error); };
  }

  void on_head(error_code error) {
    if (error || parser_->is_done()) {
      on_request(error);
    } else {
      http::async_read(socket_, input_, *parser_, then(&Connection::on_request));
    }
  }

  void on_request(error_code error) {
    keep_alive_ = false;
    if (error == http::error::header_limit || error == http::error::buffer_overflow) {
      answer(refusal(431, "the request's head is too long"));
    } else if (error == http::error::body_limit) {
      answer(refusal(413, "the request's body is too long"));
    } else if (error == http::error::end_of_stream || !open()) {
      close();
    } else if (error) {
      answer(refusal(400, "this is not an HTTP/1.1 request"));
    } else {
      serve(parser_->get());
    }
  }

  void serve(http::request<http::string_body>& message) {
    Request request{std::string(message.method_string()), std::string(message.target()), {}, std::move(message.body())};
    for (const auto& field : message) {
      std::string& value = request.headers[lower_case(std::string(field.name_string()))];
      value += (value.empty() ? "" : ", ") + std::string(field.value());
    }
    Response response = (*handler_)(request);
    keep_alive_ = message.keep_alive() && !response.more;
    if (request.method == "HEAD") {
      write(head_of(response, keep_alive_));
    } else {
      answer(std::move(response));
    }
  }

  void answer(Response response) {
    write(head_of(response, keep_alive_) + response.body);
    more_ = std::move(response.more);
    if (!more_) return;
    error_code ignored;
    ignored = socket_.set_option(tcp::socket::send_buffer_size(stream_buffer), ignored);
  }

  void write(std::string bytes) {
    deadline_ = Clock::now() + patience;
    writing_ = true;
    output_ = std::move(bytes);
    asio::async_write(socket_, asio::buffer(output_), then(&Connection::on_written));
  }

  void on_written(error_code error) {
    writing_ = false;
    if (error) {
      close();
    } else if (keep_alive_) {
      read();
    } else if (!more_) {
      // Closing with input unread would reset the connection, and the client might never see the answer.
      drain(socket_.shutdown(tcp::socket::shutdown_send, error));
    }
  }

  void drain(error_code error) {
    if (error) {
      close();
      return;
    }
    output_.resize(largest_body);
    socket_.async_read_some(asio::buffer(output_), then(&Connection::drain));
  }

  tcp::socket socket_;
  const HttpServer::Handler* handler_;
  boost::beast::flat_buffer input_{largest_head + largest_body};
  std::optional<http::request_parser<http::string_body>> parser_;
  std::string output_;
  std::function<std::string()> more_;
  Clock::time_point deadline_;
  bool keep_alive_ = false;
  bool writing_ = false;
};

}  // namespace

class HttpServer::Listener {
 public:
  Listener(const std::string& host, std::uint16_t port, Handler handler)
      : handler_([this, answer = std::move(handler)](const Request& request) { return bounded(answer(request)); }) {
    try {
      const tcp::endpoint endpoint(asio::ip::make_address(host), port);
      acceptor_.open(endpoint.protocol());
      // The nodes that this process starts must not inherit the port.
      ::fcntl(acceptor_.native_handle(), F_SETFD, FD_CLOEXEC);
      acceptor_.set_option(tcp::acceptor::reuse_address(true));
      acceptor_.bind(endpoint);
      acceptor_.listen();
      port_ = acceptor_.local_endpoint().port();
    } catch (const boost::system::system_error& error) {
      throw InputError(
          fmt::format("the panel cannot listen on {} port {}: {}; give --panel a numeric address of this "
                      "machine and a free port, or port 0 for any",
                      in_quotes(host), port, error.code().message()));
    }
    thread_ = start_quiet_thread([this] { run(); });
  }

  ~Listener() {
    context_.stop();
    thread_.join();
  }

  [[nodiscard]] std::uint16_t port() const { return port_; }

 private:
  void run() {
    while (!context_.stopped()) {
      try {
        tick();
        context_.run();
      } catch (const std::exception& error) {
        // The interlocking must not go down with its panel.
        fmt::print(stderr, "panel: {}\n", error.what());
        for (const auto& connection : connections_) connection->close();
      }
    }
  }

  void accept() {
    accepting_ = true;
    acceptor_.async_accept([this](error_code error, tcp::socket socket) {
      accepting_ = false;
      if (!error) {
        ::fcntl(socket.native_handle(), F_SETFD, FD_CLOEXEC);
        make_room();
        connections_.emplace_back(std::make_shared<Connection>(std::move(socket), handler_))->read();
        accept();
      }
      if (!ticking_) tick();
    });
  }

  /// Clients that connect and say nothing must not keep the operator out, so the longest silent goes.
  void make_room() {
    connections_.remove_if([](const auto& connection) { return !connection->open(); });
    if (connections_.size() < most_connections) return;
    const auto rank = [](const auto& connection) { return std::pair(connection->streaming(), connection->deadline()); };
    (*std::ranges::min_element(connections_, {}, rank))->close();
  }

  /// Also tries again to accept after a failure, such as a lack of descriptors. It rests while nobody is connected.
  void tick() {
    connections_.remove_if([](const auto& connection) { return !connection->open(); });
    for (const auto& connection : connections_) connection->tick(Clock::now());
    ticking_ = !connections_.empty() || !accepting_;
    if (!ticking_) return;
    timer_.expires_after(beat);
    timer_.async_wait([this](error_code cancelled) {
      if (cancelled) return;
      if (!accepting_) accept();
      tick();
    });
  }

  [[nodiscard]] Response bounded(Response response) const {
    const auto streams = std::ranges::count_if(connections_, [](const auto& each) { return each->streaming(); });
    if (response.more && std::cmp_greater_equal(streams, most_streams)) return refusal(503, "too many panels are open");
    return response;
  }

  Handler handler_;
  asio::io_context context_;
  tcp::acceptor acceptor_{context_};
  asio::steady_timer timer_{context_};
  std::list<std::shared_ptr<Connection>> connections_;
  std::uint16_t port_ = 0;
  bool accepting_ = false;
  bool ticking_ = false;
  std::thread thread_;
};

HttpServer::HttpServer(const std::string& host, std::uint16_t port, Handler handler)
    : listener_(std::make_unique<Listener>(host, port, std::move(handler))) {}
HttpServer::~HttpServer() = default;

std::uint16_t HttpServer::port() const { return listener_->port(); }

}  // namespace tappet::nodes::monitor
