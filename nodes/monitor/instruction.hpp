#pragma once

// What an operator can ask of a monitor, with every name already checked against the station.

#include <map>
#include <string>
#include <variant>

#include "nodes/installation.hpp"

namespace tappet::nodes::monitor {

/// Sets the routes from an entry to an exit.
struct Move {
  railway::Limit entry;
  railway::Limit exit;
};

struct Barring {
  railway::Device device;
  bool barred = true;
};

/// Tells every restarted signal that all trains stand.
struct ConfirmStanding {};

/// Lifts the forced stops.
struct Reset {};

/// Something to do to a simulated railway.
struct Experiment {
  enum class Kind : std::uint8_t { train, traffic, fault, repair };
  Kind kind{};
  std::string subject;  ///< Where the train is to be; "on" or "off"; or the target of the fault or repair.
  std::string fault;    ///< KIND[=AMOUNT]
};

using Instruction = std::variant<statecharts::Order, Move, Barring, ConfirmStanding, Reset, Experiment>;

/// From the fields of a request, such as {command: throw, point: P1, position: reverse}. Throws InputError.
[[nodiscard]] Instruction parse_instruction(const Installation& installation,
                                            const std::map<std::string, std::string>& fields);

/// "set route S1-S3", "bar section T3"
[[nodiscard]] std::string describe(const Installation& installation, const Instruction& instruction);

}  // namespace tappet::nodes::monitor
