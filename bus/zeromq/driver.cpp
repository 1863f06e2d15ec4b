// ZeroMQ is used as a plain carrier of messages that may be lost or late: the cores check everything themselves.
// Heartbeats stay off, because with a full queue they abort the process. Silence is the failure detector.
#include "bus/zeromq/driver.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <sys/eventfd.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>

#include <algorithm>
#include <csignal>
#include <optional>
#include <vector>
#include <zmq.hpp>

#include "base/error.hpp"
#include "base/indexed.hpp"
#include "bus/descriptor.hpp"
#include "bus/time/drifting_clock.hpp"

namespace tappet::bus::zeromq {
namespace {

using namespace std::chrono_literals;

constexpr int longest_queue = 64;
constexpr int longest_drain = 4096;  // So that a flood on one socket cannot keep the process from its deadline.
constexpr int dead_after_ms = 2000;

// An oversized message, or a peer that vanished without a word, leaves a connection dead for good.
constexpr Duration redial_after = 1s;
constexpr int redial_after_sends = 16;

/// Unlike CLOCK_MONOTONIC, it counts the time that the machine was suspended, so that held views expire.
constexpr clockid_t machine_clock = CLOCK_BOOTTIME;

Duration machine_time() {
  timespec time{};
  ::clock_gettime(machine_clock, &time);
  return std::chrono::seconds(time.tv_sec) + Duration(time.tv_nsec);
}

std::string tcp_address(const std::string& host, std::uint16_t port) {
  in_addr parsed{};
  if (::inet_pton(AF_INET, host.c_str(), &parsed) != 1) {
    throw InputError(fmt::format("\"{}\" is not a numeric IPv4 address; give one such as 127.0.0.1", host));
  }
  return port == 0 ? fmt::format("tcp://{}:*", host) : fmt::format("tcp://{}:{}", host, port);
}

std::string remote_address(const std::string& host, std::uint16_t port) {
  if (port == 0)
    throw InputError(fmt::format("cannot connect to port 0 of {}; give the port that it listens on", host));
  return tcp_address(host, port);
}

std::uint16_t listen_on(zmq::socket_t& socket, const std::string& host, std::uint16_t port) {
  try {
    socket.bind(tcp_address(host, port));
  } catch (const zmq::error_t& error) {
    throw InputError(
        fmt::format("cannot listen on {}:{}: {}; choose another address or port", host, port, error.what()));
  }
  const std::string bound = socket.get(zmq::sockopt::last_endpoint);
  return static_cast<std::uint16_t>(std::stoi(bound.substr(bound.rfind(':') + 1)));
}

// These two use the C calls, because cppzmq throws on EINTR. To us that is one more way to have no message.
bool try_receive(zmq::socket_t& socket, zmq::message_t& message) {
  return zmq_msg_recv(message.handle(), socket.handle(), ZMQ_DONTWAIT) >= 0;
}

bool try_send(zmq::socket_t& socket, const void* data, std::size_t size, int flags = 0) {
  return zmq_send(socket.handle(), data, size, ZMQ_DONTWAIT | flags) >= 0;
}

/// Turns SIGINT and SIGTERM into a readable descriptor for as long as it lives.
class StopSignals {
 public:
  StopSignals() : descriptor_(block(before_)) { ensure(descriptor_.is_open(), "a signalfd opens"); }
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals() {
    take();
    ::pthread_sigmask(SIG_SETMASK, &before_, nullptr);
  }

  [[nodiscard]] int descriptor() const { return descriptor_.number(); }

  bool take() {
    std::array<signalfd_siginfo, 2> signals{};
    return ::read(descriptor(), signals.data(), sizeof signals) > 0;
  }

 private:
  static int block(sigset_t& before) {
    sigset_t set{};
    sigemptyset(&set);
    sigaddset(&set, SIGINT);
    sigaddset(&set, SIGTERM);
    ::pthread_sigmask(SIG_BLOCK, &set, &before);
    return ::signalfd(-1, &set, SFD_CLOEXEC | SFD_NONBLOCK);
  }

  sigset_t before_{};
  Descriptor descriptor_;
};

/// The sockets of one port. The field link's one socket goes both ways, and is `incoming`.
struct Attachment {
  zmq::socket_t incoming;
  zmq::socket_t outgoing;
  bool serves = false;

  std::string incoming_from;  // Empty at a hub.
  std::string outgoing_to;
  Duration last_heard{};
  int unanswered = 0;

  /// When a relay arrives tells the time. A reply on the field link is dated by its request, and so can wait.
  [[nodiscard]] bool wakes() const { return incoming && (outgoing || serves); }
};

struct Watch {
  int descriptor = -1;
  std::function<bool()> ready;
};

}  // namespace

class Driver::Loop final : Outbox {
 public:
  explicit Loop(const DriverOptions& options) : largest_message_(static_cast<std::int64_t>(options.largest_message)) {
    if (!(options.clock_drift_ppm > -1e6 && options.clock_drift_ppm <= 1e7)) {
      throw InputError("a clock's drift must be above -1000000 ppm and at most 10000000 ppm");
    }
    ensure(timer_.is_open() && stop_request_.is_open(), "a timerfd and an eventfd open");
    clock_.set_drift(machine_time(), options.clock_drift_ppm);
    clock_.step(options.clock_offset);
    watch(stop_request_.number(), [this] {
      eventfd_t count = 0;
      stopped_ = ::eventfd_read(stop_request_.number(), &count) == 0 || stopped_;
      return true;
    });
    if (options.stop_on_signals) {
      watch(signals_.emplace().descriptor(), [this] {
        stopped_ = signals_->take() || stopped_;
        return true;
      });
    }
  }

  ChannelAddress open_channel(Port channel, const ChannelAddress& address) {
    Attachment opened{make_socket(zmq::socket_type::pull), make_socket(zmq::socket_type::pub)};
    ChannelAddress bound{address.host, listen_on(opened.incoming, address.host, address.frames_port),
                         listen_on(opened.outgoing, address.host, address.relays_port)};
    attachments_[index_of(channel)] = std::move(opened);
    return bound;
  }

  Address open_field(const Address& address) {
    Attachment opened{.incoming = make_socket(zmq::socket_type::router), .serves = true};
    Address bound{address.host, listen_on(opened.incoming, address.host, address.port)};
    attachments_[index_of(Port::field)] = std::move(opened);
    return bound;
  }

  void join(Port port, std::string incoming_from, std::string outgoing_to) {
    Attachment& attachment = attachments_[index_of(port)];
    attachment = {.incoming_from = std::move(incoming_from), .outgoing_to = std::move(outgoing_to)};
    dial(attachment);
  }

  void watch(int descriptor, std::function<bool()> ready) { new_watches_.push_back({descriptor, std::move(ready)}); }
  [[nodiscard]] Instant now() const { return clock_.read(machine_time()); }
  void stop() { ::eventfd_write(stop_request_.number(), 1); }
  [[nodiscard]] bool stopped() const { return stopped_; }

  void run(Process& process, Instant until) {
    stopped_ = false;
    while (!stopped_ && now() < until) {
      const Duration polled = take_in(process, std::min(process.next_deadline(), until));
      // If we were held up meanwhile, what the step needs may have arrived since.
      if (machine_time() - polled > 2ms) take_in(process, long_ago);
      if (!stopped_ && now() >= process.next_deadline()) {
        if (const Attachment& field = attachments_[index_of(Port::field)]; field.incoming && !field.wakes())
          drain(Port::field, process);
        process.wake(now(), *this);
      }
      redial_dead_connections();
    }
  }

 private:
  zmq::socket_t make_socket(zmq::socket_type type) {
    zmq::socket_t socket(context_, type);
    socket.set(zmq::sockopt::linger, 0);
    socket.set(zmq::sockopt::sndhwm, longest_queue);
    socket.set(zmq::sockopt::rcvhwm, longest_queue);
    socket.set(zmq::sockopt::maxmsgsize, largest_message_);
    socket.set(zmq::sockopt::backlog, 1024);
    socket.set(zmq::sockopt::connect_timeout, dead_after_ms / 2);
    socket.set(zmq::sockopt::tcp_maxrt, dead_after_ms);
    socket.set(zmq::sockopt::tcp_keepalive, 1);
    socket.set(zmq::sockopt::tcp_keepalive_idle, 30);
    return socket;
  }

  void dial(Attachment& attachment) {
    const auto connected = [&](zmq::socket_type type, const std::string& address) {
      zmq::socket_t socket = make_socket(type);
      if (type == zmq::socket_type::sub) {
        socket.set(zmq::sockopt::subscribe, "");
      } else {
        socket.set(zmq::sockopt::immediate, true);  // Keep no backlog for a peer that is not there.
      }
      socket.connect(address);
      return socket;
    };
    const bool both_ways = attachment.outgoing_to.empty();
    attachment.incoming =
        connected(both_ways ? zmq::socket_type::dealer : zmq::socket_type::sub, attachment.incoming_from);
    if (!both_ways) attachment.outgoing = connected(zmq::socket_type::push, attachment.outgoing_to);
    attachment.last_heard = machine_time();
    attachment.unanswered = 0;
  }

  void redial_dead_connections() {
    for (Attachment& each : attachments_) {
      if (each.unanswered >= redial_after_sends && machine_time() - each.last_heard > redial_after) dial(each);
    }
  }

  void send(Port port, Bytes bytes) override {
    Attachment& attachment = attachments_[index_of(port)];
    zmq::socket_t& socket = attachment.outgoing ? attachment.outgoing : attachment.incoming;
    if (!socket) return;
    if (!attachment.incoming_from.empty()) ++attachment.unanswered;
    if (attachment.serves && (client_.empty() || !try_send(socket, client_.data(), client_.size(), ZMQ_SNDMORE)))
      return;
    try_send(socket, bytes.data(), bytes.size());
  }

  /// Waits until the deadline for anything to read, and passes on what there is. Returns when the wait ended.
  Duration take_in(Process& process, Instant deadline) {
    std::ranges::move(new_watches_, std::back_inserter(watches_));
    new_watches_.clear();
    items_.clear();
    for (Attachment& each : attachments_) {
      if (each.wakes()) items_.push_back({each.incoming.handle(), 0, ZMQ_POLLIN, 0});
    }
    for (const Watch& each : watches_) items_.push_back({nullptr, each.descriptor, ZMQ_POLLIN, 0});
    // ZeroMQ's own timeout counts whole milliseconds.
    const bool waits = deadline > now();
    if (waits) set_timer(deadline);
    items_.push_back({nullptr, timer_.number(), ZMQ_POLLIN, 0});
    const int ready = zmq_poll(items_.data(), static_cast<int>(items_.size()), waits ? -1 : 0);
    ensure(ready >= 0 || zmq_errno() == EINTR, "polling works");
    const Duration polled = machine_time();

    auto item = items_.begin();
    for (const Port port : IdRange<Port>(port_count)) {
      if (attachments_[index_of(port)].wakes() && ((item++)->revents != 0 || ready < 0)) drain(port, process);
    }
    for (Watch& each : watches_) {
      if ((item++)->revents != 0 && !each.ready()) each.descriptor = -1;
    }
    std::erase_if(watches_, [](const Watch& each) { return each.descriptor < 0; });
    return polled;
  }

  /// Setting the timer also clears an expiry, so it is never read.
  void set_timer(Instant deadline) {
    if (deadline == timer_set_for_) return;
    timer_set_for_ = deadline;
    itimerspec setting{};
    if (deadline != never) {
      const Duration time = clock_.reaches(deadline);
      setting.it_value = {time / 1s, (time % 1s).count()};
    }
    ensure(::timerfd_settime(timer_.number(), TFD_TIMER_ABSTIME, &setting, nullptr) == 0, "a timer can be set");
  }

  void drain(Port port, Process& process) {
    Attachment& attachment = attachments_[index_of(port)];
    for (int count = 0; count < longest_drain && try_receive(attachment.incoming, message_); ++count) {
      // A router puts the sender's name before each message. Nothing else of ours has more than one part.
      const bool first_part = !std::exchange(within_message_[index_of(port)], message_.more());
      if (attachment.serves && first_part) {
        sender_.swap(message_);
        continue;
      }
      if (attachment.serves) client_ = sender_.to_string_view();
      attachment.last_heard = machine_time();
      attachment.unanswered = 0;
      process.receive(clock_.read(attachment.last_heard), port, {message_.data<std::byte>(), message_.size()}, *this);
      client_ = {};
    }
  }

  std::optional<StopSignals> signals_;
  Descriptor timer_{::timerfd_create(machine_clock, TFD_CLOEXEC | TFD_NONBLOCK)};
  Descriptor stop_request_{::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
  Instant timer_set_for_ = never;
  DriftingClock clock_;
  bool stopped_ = false;

  std::int64_t largest_message_;
  zmq::context_t context_;
  std::array<Attachment, port_count> attachments_;
  std::array<bool, port_count> within_message_{};
  std::vector<Watch> watches_;
  std::vector<Watch> new_watches_;  // Apart, so that one watch may add another.
  std::vector<zmq_pollitem_t> items_;
  zmq::message_t message_;
  zmq::message_t sender_;
  std::string_view client_;  // Whom the field server is answering.
};

Driver::Driver(const DriverOptions& options) : loop_(std::make_unique<Loop>(options)) {}
Driver::~Driver() = default;

ChannelAddress Driver::open_channel(Port channel, const ChannelAddress& address) {
  return loop_->open_channel(channel, address);
}

void Driver::join_channel(Port channel, const ChannelAddress& address) {
  loop_->join(channel, remote_address(address.host, address.relays_port),
              remote_address(address.host, address.frames_port));
}

Address Driver::open_field(const Address& address) { return loop_->open_field(address); }
void Driver::join_field(const Address& address) {
  loop_->join(Port::field, remote_address(address.host, address.port), {});
}
void Driver::watch(int descriptor, std::function<bool()> ready) { loop_->watch(descriptor, std::move(ready)); }
Instant Driver::now() const { return loop_->now(); }
void Driver::run(Process& process, Instant until) { loop_->run(process, until); }
void Driver::stop() { loop_->stop(); }
bool Driver::stopped() const { return loop_->stopped(); }

}  // namespace tappet::bus::zeromq
