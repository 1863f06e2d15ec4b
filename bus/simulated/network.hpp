// A network and clocks in virtual time, which drive the real cores with real messages. A seed reproduces a run exactly.
// Every control takes effect at once; use at() to apply one at a given time.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "bus/keys.hpp"
#include "bus/process.hpp"

namespace tappet::bus::simulated {

enum class ProcessId : std::uint32_t {};

/// What a process is given each time that it starts.
struct Boot {
  Instant now;
  Incarnation incarnation{};
  bool first = true;  ///< False for a restart.
};

using Factory = std::function<std::unique_ptr<Process>(const Boot&)>;

enum class Direction : std::uint8_t { send, receive };

/// What happens to the messages of one process, on one port, in one direction. The default is a perfect wire.
/// A loss of 1 is an omission fault or, on several processes, a one-way partition.
struct Impairment {
  double loss = 0;  ///< The chance for each message, as are the next three.
  double duplication = 0;
  double corruption = 0;  ///< Flips a bit, or cuts the message short.
  double replay = 0;      ///< Delivers the message again, up to `replay_within` later.
  Duration delay{};
  Duration jitter{};  ///< A further delay of up to this. More than a round of it reorders messages.
  Duration replay_within = std::chrono::seconds(5);

  bool operator==(const Impairment&) const = default;
};

/// Unwanted traffic that a process sends on a port, on top of its own.
struct Noise {
  double babble_per_second = 0;  ///< Copies of its last message.
  double junk_per_second = 0;    ///< Random bytes, and damaged copies of its last message.
};

class Network {
 public:
  /// Every message takes `latency`, before any impairment.
  explicit Network(std::uint64_t seed, Duration latency = std::chrono::microseconds(100));
  ~Network();

  /// Adds the coupler of a channel, or the field server. No process runs until it is started.
  /// The field server may also be an ordinary node on other ports.
  ProcessId add_hub(Port port, Factory factory, std::vector<Port> also_on = {});
  ProcessId add_node(const std::vector<Port>& ports, Factory factory);

  /// Starts a process afresh, killing it first if it is alive.
  void start(ProcessId id);
  /// Destroys the process. A process must not kill or start itself from inside a call; use at(now(), ...).
  void kill(ProcessId id);
  /// As SIGSTOP: its clock runs on, and a bounded backlog of messages waits for it.
  void pause(ProcessId id);
  void resume(ProcessId id);
  /// A busy host: with this chance, a wake-up or a message finds the process held up for as much as `longest`.
  void set_stalls(ProcessId id, double chance, Duration longest);

  /// Moves the local clock, either way. Before the start, this gives it an offset. A clock outlives restarts.
  void step_clock(ProcessId id, Duration step);
  /// 500 is a poor crystal; 200'000, a fifth too fast, is a lying clock. Must be above -1'000'000.
  void set_drift(ProcessId id, double ppm);

  void impair(ProcessId id, Port port, Direction direction, const Impairment& impairment);
  void set_noise(ProcessId id, Port port, const Noise& noise);

  /// Shows every message as it is sent, before any impairment.
  void tap(std::function<void(ProcessId from, Port port, Bytes bytes)> observer);
  /// Delivers bytes from nowhere.
  void inject(ProcessId to, Port port, Bytes bytes);

  /// Actions for the same time run in the order given.
  void at(Duration time, std::function<void()> action);
  /// Runs everything up to and including `time`. An exception from a process passes through.
  void run_until(Duration time);

  /// True time since the network was made.
  [[nodiscard]] Duration now() const;
  [[nodiscard]] Instant local_time(ProcessId id) const;
  /// Null while it is dead.
  [[nodiscard]] Process* process(ProcessId id) const;
  [[nodiscard]] bool paused(ProcessId id) const;

 private:
  class World;
  std::unique_ptr<World> world_;
};

}  // namespace tappet::bus::simulated
