#pragma once

// Stands between a real process and its sockets and clock, and does to them what the simulated network would.

#include <map>
#include <vector>

#include "base/random.hpp"
#include "bus/time/drifting_clock.hpp"
#include "bus/zeromq/driver.hpp"
#include "faultinject/cluster.hpp"

namespace tappet::faultinject {

/// One message from the supervisor, which runs the same program. Each replaces the one before.
struct ShimOrder {
  Affliction affliction;
  Duration clock_steps{};  ///< The sum of all so far.
  std::uint64_t seed = 0;
};

class Shim final : public bus::Process, private bus::Outbox {
 public:
  /// The process must outlive the shim.
  explicit Shim(bus::Process& process) : process_(&process) {}

  void obey(bus::Instant now, const ShimOrder& order);
  /// Obeys each order that comes on the socket, and stops the driver when the socket closes.
  void take_orders(bus::zeromq::Driver& driver, int socket);

  void receive(bus::Instant now, bus::Port port, bus::Bytes bytes, bus::Outbox& outbox) override;
  void wake(bus::Instant now, bus::Outbox& outbox) override;
  [[nodiscard]] bus::Instant next_deadline() const override;

 private:
  using Direction = Affliction::Direction;

  struct Message {
    bus::Port port{};
    Direction direction{};
    std::vector<std::byte> bytes;
  };

  void send(bus::Port port, bus::Bytes bytes) override;
  void carry(bus::Port port, Direction direction, bus::Bytes bytes);
  void deliver(bus::Port port, Direction direction, bus::Bytes bytes);
  void hold_back(Duration delay, Message message);
  [[nodiscard]] bus::Instant next_burst() const;
  void make_noise();
  void damage(std::vector<std::byte>& bytes);
  [[nodiscard]] Duration up_to(Duration longest);
  [[nodiscard]] bus::Instant process_deadline() const;

  bus::Process* process_;
  ShimOrder order_;
  Random random_{0};
  bus::DriftingClock clock_;  ///< From the driver's time to the process's.
  std::multimap<bus::Instant, Message> held_;
  std::array<std::vector<std::byte>, bus::port_count> last_sent_;
  bus::Instant next_noise_ = bus::never;

  // Of the call in progress.
  bus::Instant now_;
  bus::Outbox* outbox_ = nullptr;
};

}  // namespace tappet::faultinject
