#pragma once

// Decides whether a request is served at all. Any web page that the operator has open can send requests to loopback,
// and can point a name of its own at it, so listening on loopback is no protection by itself.

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "nodes/monitor/web/http.hpp"

namespace tappet::nodes::monitor {

struct Access {
  std::string token;
  bool loopback_only = true;       ///< Otherwise any numeric address is a fair Host.
  std::vector<std::string> names;  ///< Further names under which the panel may be reached.
};

/// 128 bits from the operating system's entropy, as hexadecimal digits.
[[nodiscard]] std::string generate_token();

/// The token in the file, which is made if there is none. Throws InputError.
[[nodiscard]] std::string token_in_file(const std::string& path);

[[nodiscard]] bool is_loopback(const std::string& address);

class Gate {
 public:
  using Clock = std::chrono::steady_clock;

  struct Refusal {
    unsigned status = 0;
    std::string reason;
  };

  explicit Gate(Access access) : access_(std::move(access)) {}

  /// Whatever is not a GET or a HEAD needs the token.
  [[nodiscard]] std::optional<Refusal> judge(const Request& request, Clock::time_point now);

 private:
  /// A token bucket that holds two seconds' worth.
  struct Allowance {
    double per_second = 0;
    double spent = 0;
    Clock::time_point counted;

    bool take(Clock::time_point now);
  };

  [[nodiscard]] bool is_our_host(const std::string& host) const;
  [[nodiscard]] bool has_token(const Request& request) const;

  Access access_;
  // Apart, so that nobody without the token can use up the operator's share.
  Allowance strangers_{200};
  Allowance operator_reads_{200};
  Allowance commands_{20};
};

}  // namespace tappet::nodes::monitor
