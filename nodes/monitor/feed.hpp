#pragma once

// What the panel is served from: a live monitor or a recording. Any thread may call it, and none is kept waiting for
// longer than it takes to copy the answer.

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "nodes/monitor/instruction.hpp"
#include "nodes/monitor/moment.hpp"

namespace tappet::nodes::monitor {

enum class Progress : std::uint8_t { pending, done, refused, expired };

struct Receipt {
  Progress progress = Progress::pending;
  std::string message;
};

struct FaultChoice {
  std::string kind;
  std::string group;
  std::vector<std::string> targets;  ///< Kinds of device, "node" or "coupler".
};

/// What the panel may offer.
struct Powers {
  bool commands = false;
  bool sandbox = false;
  std::vector<FaultChoice> faults;
  std::optional<std::uint64_t> recorded_moments;  ///< Set for a recording.
};

class Feed {
 public:
  virtual ~Feed() = default;

  [[nodiscard]] virtual Powers powers() const = 0;
  /// Null before the first round.
  [[nodiscard]] virtual std::shared_ptr<const Moment> latest() const = 0;
  /// Null if it is not kept; only a recording keeps any.
  [[nodiscard]] virtual std::shared_ptr<const Moment> at(std::uint64_t /*index*/) const { return nullptr; }
  /// The oldest entries that are kept and numbered above `after`.
  [[nodiscard]] virtual std::vector<Entry> log(std::uint64_t after, std::size_t most) const = 0;

  /// Ticket::none if no more can be taken now.
  virtual Ticket submit(const Instruction& /*instruction*/) { return Ticket::none; }
  /// Empty if the ticket is unknown, or long past.
  [[nodiscard]] virtual std::optional<Receipt> receipt(Ticket /*ticket*/) const { return std::nullopt; }
};

/// The simulated railway around a monitor, under `run` and `sim`. It is called only on the bus's thread.
class Sandbox {
 public:
  virtual ~Sandbox() = default;

  [[nodiscard]] virtual Duration now() const = 0;
  [[nodiscard]] virtual std::vector<FaultChoice> fault_choices() const = 0;
  /// Throws InputError if it cannot be done.
  virtual void perform(const Experiment& experiment) = 0;
  /// Adds the trains, the faults, and what has happened since the last call.
  virtual void report(Moment& moment, Notices& notices) = 0;
};

}  // namespace tappet::nodes::monitor
