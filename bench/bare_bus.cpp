// The floor under `tappet run`: the same processes, sockets, slots and sizes of message, and nothing else.
//
//   bare_bus STATION NODES ROUND LENGTH
//
// Nothing is sealed, checked or decided, and all processes read one clock. Like `run`, it prints as JSON how many
// rounds there were, and in how many the yard lacked a fresh frame from some controller.

#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <zmq.hpp>

#include "base/error.hpp"
#include "bus/descriptor.hpp"
#include "bus/link.hpp"
#include "nodes/installation.hpp"
#include "railway/read.hpp"

namespace tappet {
namespace {

using namespace std::chrono_literals;
using bus::NodeId;

// What docs/bus.md gives for the envelopes and the fixed part of each body.
constexpr std::size_t frame_overhead = 136;
constexpr std::size_t admission_overhead = 40;
constexpr std::size_t relay_overhead = 104;
constexpr std::size_t relay_entry = 16;
constexpr Duration warming_up = 3s;

Duration now() { return std::chrono::steady_clock::now().time_since_epoch(); }

/// Waits for a message or a time.
class Waiter {
 public:
  /// Hands over what arrives until the deadline, or until `take` returns true.
  template <class Take>
  void wait(Duration deadline, std::span<zmq::socket_t> sockets, const Take& take) {
    const itimerspec setting{.it_value = {deadline / 1s, (deadline % 1s).count()}};
    ::timerfd_settime(timer_.number(), TFD_TIMER_ABSTIME, &setting, nullptr);
    items_.assign(1, {nullptr, timer_.number(), ZMQ_POLLIN, 0});
    for (zmq::socket_t& socket : sockets) items_.push_back({socket.handle(), 0, ZMQ_POLLIN, 0});
    for (bool done = false; !done;) {
      zmq::poll(items_);
      done = items_.front().revents != 0;
      for (std::size_t index = 0; index < sockets.size(); ++index) {
        while (items_[index + 1].revents != 0 && sockets[index].recv(message_, zmq::recv_flags::dontwait))
          done = take(index, message_) || done;
      }
    }
  }

 private:
  bus::Descriptor timer_{::timerfd_create(CLOCK_MONOTONIC, 0)};
  std::vector<zmq::pollitem_t> items_;
  zmq::message_t message_;
};

/// The start of a frame is its round. The start of a relay is its round, and whether it has every frame of that round.
struct Head {
  std::int64_t round = 0;
  bool whole = false;
};

Head head_of(const zmq::message_t& message) {
  Head head;
  std::memcpy(&head, message.data(), sizeof head);
  return head;
}

void send(zmq::socket_t& socket, std::vector<std::byte>& bytes, const Head& head = {}) {
  std::memcpy(bytes.data(), &head, sizeof head);
  static_cast<void>(socket.send(zmq::buffer(bytes), zmq::send_flags::dontwait));
}

class BareBus {
 public:
  explicit BareBus(const nodes::Installation& installation)
      : installation_(&installation), schedule_(&installation.schedule) {}

  void run(Duration length) {
    for (const bus::Port channel : bus::channels) start([&] { couple(channel); });
    for (const NodeId node : installation_->controllers.ids()) start([&] { take_part({node}, Duration::max()); });
    take_part({installation_->yard_node(), installation_->monitor_node()}, now() + warming_up + length);
  }

 private:
  /// Before there is a context, since one does not survive a fork.
  static void start(const std::function<void()>& work) {
    if (::fork() != 0) return;
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    work();
  }

  /// Each run has a loopback address of its own, so that fixed ports serve.
  [[nodiscard]] std::string address(std::size_t number) const {
    return fmt::format("tcp://127.{}.{}.{}:{}", 1 + (run_ >> 16U), (run_ >> 8U) % 256, run_ % 256, 5550 + number);
  }

  [[nodiscard]] std::size_t frame_size(NodeId node) const {
    return frame_overhead + ((schedule_->slots[node].payload_size + 7) / 8 * 8);
  }

  static std::vector<std::byte> exchange(std::size_t payload) {
    return std::vector<std::byte>(bus::LinkClient({}, {}).request({}, std::vector<std::byte>(payload)).size());
  }

  void couple(bus::Port channel) const {
    zmq::context_t context;
    std::array frames{zmq::socket_t(context, zmq::socket_type::pull)};
    zmq::socket_t relays(context, zmq::socket_type::pub);
    frames[0].bind(address(2 * index_of(channel)));
    relays.bind(address((2 * index_of(channel)) + 1));
    std::size_t size = relay_overhead;
    for (const NodeId node : schedule_->slots.ids()) size += relay_entry + frame_size(node);
    std::vector<std::byte> relay(size);

    Waiter waiter;
    std::map<std::int64_t, std::size_t> heard;
    for (std::int64_t round = 0;; heard.erase(heard.begin(), heard.upper_bound(round))) {
      round = std::max(round + 1, now() / schedule_->round);
      const auto whole = [&] { return heard[round] == schedule_->slots.size(); };
      if (!whole()) {
        waiter.wait((schedule_->round * round) + (schedule_->round * 3 / 4), frames, [&](std::size_t, auto& frame) {
          ++heard[head_of(frame).round];
          return whole();
        });
      }
      send(relays, relay, {round, whole()});
    }
  }

  /// The yard serves the field link and reports; a controller asks it once a round.
  void take_part(const std::vector<NodeId>& slots, Duration end) const {
    const bool is_yard = slots.front() == installation_->yard_node();
    zmq::context_t context;
    std::vector<zmq::socket_t> incoming;
    std::vector<zmq::socket_t> outgoing;
    for (const bus::Port channel : bus::channels) {
      outgoing.emplace_back(context, zmq::socket_type::push).connect(address(2 * index_of(channel)));
      incoming.emplace_back(context, zmq::socket_type::sub).connect(address((2 * index_of(channel)) + 1));
      incoming.back().set(zmq::sockopt::subscribe, "");
    }
    zmq::socket_t& field =
        incoming.emplace_back(context, is_yard ? zmq::socket_type::router : zmq::socket_type::dealer);
    is_yard ? field.bind(address(4)) : field.connect(address(4));
    for (zmq::socket_t& socket : outgoing) socket.set(zmq::sockopt::linger, 0);
    field.set(zmq::sockopt::linger, 0);
    std::vector<std::byte> on_field = exchange(is_yard ? 1 : installation_->ports[slots.front()].outputs.size());
    std::vector<std::byte> frame;

    Head last_relay;
    const auto take = [&](std::size_t socket, zmq::message_t& message) {
      if (socket < bus::channels.size()) {
        const Head head = head_of(message);
        if (head.round > last_relay.round || (head.round == last_relay.round && head.whole)) last_relay = head;
      } else if (message.more()) {
        static_cast<void>(field.send(message, zmq::send_flags::dontwait | zmq::send_flags::sndmore));
        send(field, on_field);
      }
      return false;
    };

    Waiter waiter;
    const std::int64_t first = (now() + warming_up) / schedule_->round;
    std::int64_t round = 0;
    std::int64_t kept = 0;
    while (now() < end) {
      round = std::max(round + 1, now() / schedule_->round);
      waiter.wait((schedule_->round * round) + schedule_->slot_offset(slots.front()), incoming, take);
      if (last_relay.round == round - 2) {
        waiter.wait(
            (schedule_->round * round) + (schedule_->round * 3 / 8), incoming,
            [&](std::size_t socket, auto& message) { return take(socket, message) || last_relay.round >= round - 1; });
      }
      kept += round > first && last_relay.round == round - 1 && last_relay.whole ? 1 : 0;
      for (const NodeId slot : slots) {
        frame.resize(admission_overhead + frame_size(slot));
        for (zmq::socket_t& socket : outgoing) send(socket, frame, {round});
      }
      if (!is_yard) send(field, on_field);
    }
    fmt::print("{{\"rounds\": {}, \"missed_rounds\": {}}}\n", round - first, round - first - kept);
  }

  const nodes::Installation* installation_;
  const bus::Schedule* schedule_;
  unsigned run_ = static_cast<unsigned>(::getpid());
};

}  // namespace
}  // namespace tappet

int main(int count, char** words) {
  try {
    if (count != 5) throw tappet::InputError("usage: bare_bus STATION NODES ROUND LENGTH");
    const auto installation =
        tappet::nodes::install(tappet::railway::read_station(words[1]),
                               {.round = tappet::parse_duration(words[3]), .controllers = std::stoul(words[2])});
    tappet::BareBus(installation).run(tappet::parse_duration(words[4]));
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
