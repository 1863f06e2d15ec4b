#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "bus/process.hpp"

namespace tappet::bus::zeromq {

/// The host is a numeric IPv4 address: resolving a dead name would stall the healthy channel too.
struct Address {
  std::string host = "127.0.0.1";
  std::uint16_t port = 0;
};

/// A coupler takes frames on one TCP port, and sends relays from another.
struct ChannelAddress {
  std::string host = "127.0.0.1";
  std::uint16_t frames_port = 0;
  std::uint16_t relays_port = 0;
};

struct DriverOptions {
  Duration clock_offset{};  ///< With the drift, makes processes on one host disagree as separate machines would.
  double clock_drift_ppm = 0;
  std::size_t largest_message = std::size_t{1} << 20U;  ///< A longer one costs its sender the connection.
  bool stop_on_signals = false;  ///< SIGINT and SIGTERM end run(). Make the driver before any thread.
};

/// Runs one Process on TCP sockets and the machine's clock. Only stop() may be called from another thread.
/// A bad or occupied address throws InputError.
class Driver {
 public:
  explicit Driver(const DriverOptions& options = {});
  ~Driver();

  /// For a coupler. Port 0 picks a free port; the result says which.
  ChannelAddress open_channel(Port channel, const ChannelAddress& address);
  /// For a node. The coupler may start later, or restart.
  void join_channel(Port channel, const ChannelAddress& address);
  /// For the field server. Port 0 picks a free port; the result says which.
  Address open_field(const Address& address);
  /// Replies are handed over just before the next wake(), which spares the process one wake-up in four.
  void join_field(const Address& address);

  /// Calls `ready` from run() whenever the descriptor is readable or closed, until `ready` returns false.
  void watch(int descriptor, std::function<bool()> ready);

  /// The local clock, for constructing the process.
  [[nodiscard]] Instant now() const;

  /// Returns after stop(), a signal or the time `until`, and may then be called again. Exceptions pass through.
  void run(Process& process, Instant until = never);
  void stop();
  /// Whether stop() or a signal ended the last run().
  [[nodiscard]] bool stopped() const;

 private:
  class Loop;
  std::unique_ptr<Loop> loop_;
};

}  // namespace tappet::bus::zeromq
