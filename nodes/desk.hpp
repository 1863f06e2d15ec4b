#pragma once

// Where commands are given. The desk numbers each one, carries it through its handshake on the bus, and says how it
// ended: done, refused with the conditions that were false, or expired because nobody answered.

#include <cstdint>
#include <functional>
#include <set>
#include <string>
#include <vector>

#include "runtime/picture.hpp"
#include "statecharts/logic.hpp"

namespace tappet::nodes {

using statecharts::Order;
using statecharts::Verb;

enum class CommandNumber : std::uint64_t {};

enum class Result : std::uint8_t {
  done,  ///< For a request to set a route, the signal has cleared; for other orders, the object has accepted.
  refused,
  expired,
};

struct Outcome {
  CommandNumber number{};
  Order order;
  Result result{};
  std::vector<std::string> reasons;
};

/// "route A-1 is set", or "cannot set route A-1: section T3 is not vacant".
[[nodiscard]] std::string describe(const railway::Layout& layout, const statecharts::Logic& logic,
                                   const Outcome& outcome);

class Desk {
 public:
  /// The logic must outlive the desk.
  Desk(const statecharts::Logic& logic, const statecharts::Source& source);

  /// Orders for one target reach it in the order given. The outcome comes from a later step().
  /// An order with a `cue` is held back until that holds, or for as long as a line takes to be reversed.
  CommandNumber give(const Order& order, runtime::Term cue = runtime::Term::always());
  [[nodiscard]] bool pending(const Order& order) const;
  [[nodiscard]] bool busy() const { return !commands_.empty(); }

  void set_bar(railway::Device device, bool barred);
  [[nodiscard]] const std::set<railway::Device>& bars() const { return bars_; }
  /// A monitor's forced stop: a bar on the same line, which set_bar cannot lift.
  void force(railway::Device device, bool forced);

  /// Once a round. `missed` counts the rounds since the last step in which there was none; commands age in those too.
  void step(const runtime::Picture& picture, std::uint64_t missed);
  /// What ended in the last step.
  [[nodiscard]] const std::vector<Outcome>& outcomes() const { return outcomes_; }

  /// Drops every command, as a restart does. The bars stay: they are stored.
  void forget_commands();

  [[nodiscard]] std::span<const std::byte> image() const { return image_; }
  void write(runtime::VariableId variable, bool value);

 private:
  enum class Stage : std::uint8_t { queued, raised, setting };

  struct Command {
    Outcome outcome;
    const statecharts::CommandLine* line = nullptr;
    runtime::Term cue = runtime::Term::always();
    Stage stage = Stage::queued;
    std::uint64_t age = 0;
  };

  void mark(std::set<railway::Device>& marked, railway::Device device, bool value);

  /// Each returns whether the command has ended.
  bool advance(Command& command, bool first_for_target, const runtime::Picture& picture);
  bool answered(Command& command, const runtime::Picture& picture);
  bool follow_setting(Command& command, const runtime::Picture& picture) const;
  [[nodiscard]] std::vector<std::string> refusal(const Command& command, const runtime::Picture& picture) const;

  const statecharts::Logic* logic_;
  const statecharts::Source* source_;
  std::vector<std::byte> image_;
  std::set<railway::Device> bars_;
  std::set<railway::Device> forced_;
  std::vector<Command> commands_;
  std::vector<Outcome> outcomes_;
  std::uint64_t given_ = 0;
};

}  // namespace tappet::nodes
