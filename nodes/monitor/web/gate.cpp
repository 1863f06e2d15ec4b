#include "nodes/monitor/web/gate.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <sodium.h>
#include <unistd.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "bus/keys.hpp"

namespace tappet::nodes::monitor {
namespace {

constexpr std::size_t shortest_token = 16;
constexpr std::size_t longest_token = 256;

bool is_numeric(const std::string& address) {
  in6_addr parsed{};
  return ::inet_pton(AF_INET, address.c_str(), &parsed) == 1 || ::inet_pton(AF_INET6, address.c_str(), &parsed) == 1;
}

/// Any port will do, since a container's or a tunnel's differs from ours. Empty if the header is malformed.
std::string name_in(const std::string& host) {
  const bool bracketed = host.starts_with('[');
  const std::size_t end = bracketed ? host.find(']') : std::min(host.find(':'), host.size());
  if (end == std::string::npos) return "";
  const std::string port = host.substr(bracketed ? end + 1 : end);
  if (!port.empty() && (port[0] != ':' || port.find_first_not_of("0123456789", 1) != std::string::npos)) return "";
  return bracketed ? host.substr(1, end - 1) : host.substr(0, end);
}

}  // namespace

std::string generate_token() {
  std::string token;
  for (const unsigned char byte : bus::generate_key().secret) token += fmt::format("{:02x}", byte);
  return token;
}

std::string token_in_file(const std::string& path) {
  if (::access(path.c_str(), F_OK) != 0) write_file(path, generate_token() + "\n", FileMode::secret);
  std::string token(trimmed(decode_text(read_file(path, 4096), path).utf8));
  const auto fit = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '-' || letter == '_'; };
  if (token.size() < shortest_token || token.size() > longest_token || !std::ranges::all_of(token, fit)) {
    throw InputError({path}, fmt::format("a token is {} to {} letters, digits, - and _; name a file that does not "
                                         "exist to have one made",
                                         shortest_token, longest_token));
  }
  return token;
}

bool is_loopback(const std::string& address) {
  return address == "::1" || (address.starts_with("127.") && is_numeric(address));
}

bool Gate::Allowance::take(Clock::time_point now) {
  spent = std::max(0.0, spent - (per_second * std::chrono::duration<double>(now - counted).count()));
  counted = now;
  if (spent + 1 > 2 * per_second) return false;
  ++spent;
  return true;
}

std::optional<Gate::Refusal> Gate::judge(const Request& request, Clock::time_point now) {
  const std::string host = lower_case(request.header("host"));
  if (!is_our_host(host))
    return Refusal{403, "the Host is not this panel's; start Tappet with --panel-name to allow a name"};
  const std::string origin = lower_case(request.header("origin"));
  if (request.headers.contains("origin") && origin != "http://" + host && origin != "https://" + host)
    return Refusal{403, "the request comes from another site's page"};

  const bool reads = request.method == "GET" || request.method == "HEAD";
  const bool known = has_token(request);
  Allowance& known_allowance = reads ? operator_reads_ : commands_;
  if (!(known ? known_allowance : strangers_).take(now)) return Refusal{429, "too many requests; wait a second"};
  if (!reads && !known) return Refusal{401, "commands need the token: open the whole address that Tappet printed"};
  return std::nullopt;
}

bool Gate::is_our_host(const std::string& host) const {
  const std::string name = name_in(host);
  if (name == "localhost" || (access_.loopback_only ? is_loopback(name) : is_numeric(name))) return true;
  return !name.empty() && std::ranges::count(access_.names, name, lower_case) > 0;
}

bool Gate::has_token(const Request& request) const {
  const std::string given = request.header("authorization");
  const std::string wanted = "Bearer " + access_.token;
  return !access_.token.empty() && given.size() == wanted.size() &&
         sodium_memcmp(given.data(), wanted.data(), wanted.size()) == 0;
}

}  // namespace tappet::nodes::monitor
