#include "faultinject/live/shim.hpp"

#include <sys/socket.h>

#include <algorithm>
#include <cerrno>

namespace tappet::faultinject {
namespace {

using bus::Instant;
using bus::Port;

constexpr std::size_t most_held = 4096;  // More are lost, as in any full queue.
constexpr std::size_t longest_junk = 256;
/// Noise goes out in bursts. A wake-up for each message would load the host with making it, rather than with bearing
/// it.
constexpr Duration noise_period = std::chrono::milliseconds(40);
constexpr Duration longest_burst = std::chrono::milliseconds(100);  // Of noise that fell due while we did not run.

double rate_of(const bus::simulated::Noise& noise) { return noise.babble_per_second + noise.junk_per_second; }

}  // namespace

void Shim::obey(Instant now, const ShimOrder& order) {
  if (order.seed != order_.seed) random_ = Random(order.seed);
  clock_.set_drift(now.time_since_epoch(), order.affliction.drift_ppm);
  clock_.step(order.clock_steps - order_.clock_steps);
  next_noise_ = rate_of(order.affliction.noise) > 0 ? now : bus::never;
  order_ = order;
}

void Shim::take_orders(bus::zeromq::Driver& driver, int socket) {
  static_assert(std::is_trivially_copyable_v<ShimOrder>);
  const auto take = [this, &driver, socket] {
    ShimOrder order;
    const ssize_t size = ::recv(socket, &order, sizeof order, MSG_DONTWAIT);
    if (size == sizeof order) {
      obey(driver.now(), order);
    } else if (size >= 0 || errno != EAGAIN) {
      driver.stop();
      return false;
    }
    return true;
  };
  // A process that is born into a fault must not have one healthy moment.
  if (take()) driver.watch(socket, take);
}

void Shim::receive(Instant now, Port port, bus::Bytes bytes, bus::Outbox& outbox) {
  now_ = now;
  outbox_ = &outbox;
  carry(port, Direction::receive, bytes);
}

void Shim::wake(Instant now, bus::Outbox& outbox) {
  now_ = now;
  outbox_ = &outbox;
  while (!held_.empty() && held_.begin()->first <= now) {
    const Message message = std::move(held_.extract(held_.begin()).mapped());
    deliver(message.port, message.direction, message.bytes);
  }
  if (now >= process_deadline()) process_->wake(clock_.read(now.time_since_epoch()), *this);
  make_noise();
}

Instant Shim::process_deadline() const {
  const Instant deadline = process_->next_deadline();
  return deadline == bus::never ? deadline : Instant(clock_.reaches(deadline));
}

Instant Shim::next_deadline() const {
  return std::min({process_deadline(), next_burst(), held_.empty() ? bus::never : held_.begin()->first});
}

void Shim::send(Port port, bus::Bytes bytes) {
  last_sent_[index_of(port)].assign(bytes.begin(), bytes.end());
  carry(port, Direction::send, bytes);
}

void Shim::carry(Port port, Direction direction, bus::Bytes bytes) {
  const bus::simulated::Impairment& wire = order_.affliction.wires[index_of(port)][index_of(direction)];
  if (wire == bus::simulated::Impairment{}) {
    deliver(port, direction, bytes);
    return;
  }
  if (random_.chance(wire.loss)) return;
  Message message{port, direction, {bytes.begin(), bytes.end()}};
  if (random_.chance(wire.corruption)) damage(message.bytes);
  if (random_.chance(wire.duplication)) hold_back(wire.delay + up_to(wire.jitter), message);
  if (random_.chance(wire.replay)) hold_back(wire.delay + up_to(wire.replay_within), message);
  hold_back(wire.delay + up_to(wire.jitter), std::move(message));
}

void Shim::deliver(Port port, Direction direction, bus::Bytes bytes) {
  if (direction == Direction::send) {
    outbox_->send(port, bytes);
  } else {
    process_->receive(clock_.read(now_.time_since_epoch()), port, bytes, *this);
  }
}

void Shim::hold_back(Duration delay, Message message) {
  if (held_.size() < most_held) held_.emplace(now_ + delay, std::move(message));
}

Instant Shim::next_burst() const { return next_noise_ == bus::never ? bus::never : next_noise_ + noise_period; }

void Shim::make_noise() {
  if (next_burst() > now_) return;
  const bus::simulated::Noise& noise = order_.affliction.noise;
  const Duration gap = from_seconds(1 / std::max(rate_of(noise), 1e-6));
  for (next_noise_ = std::max(next_noise_, now_ - longest_burst); next_noise_ <= now_; next_noise_ += gap) {
    for (const Port port : IdRange<Port>(bus::port_count)) {
      std::vector<std::byte> bytes = last_sent_[index_of(port)];
      if (bytes.empty()) continue;
      const bool junk = random_.chance(noise.junk_per_second / rate_of(noise));
      if (junk && random_.chance(0.5)) {
        bytes.resize(1 + random_.below(longest_junk));
        std::ranges::generate(bytes, [&] { return static_cast<std::byte>(random_.next()); });
      } else if (junk) {
        damage(bytes);
      }
      carry(port, Direction::send, bytes);
    }
  }
}

void Shim::damage(std::vector<std::byte>& bytes) {
  if (bytes.empty()) return;
  const std::size_t place = random_.below(bytes.size());
  if (random_.chance(0.25)) {
    bytes.resize(place);
  } else {
    bytes[place] ^= std::byte{1} << random_.below(8);
  }
}

Duration Shim::up_to(Duration longest) {
  return Duration(static_cast<Duration::rep>(random_.below(static_cast<std::uint64_t>(longest.count()) + 1)));
}

}  // namespace tappet::faultinject
