#pragma once

// The words in which a line's requirements are stated. The paper has one direction for a line. Here each station has
// a state of its own, and may forget it, so the claims speak of who *holds* the line: the station that sent last,
// through any restarts.

#include "verify/prove/geographic/handshakes.hpp"

namespace tappet::verify::prove::geographic::line {

using statecharts::Verb;

/// One station's end of a line.
struct Station {
  Station(const Survey& survey, railway::Direction its_direction);

  /// It sent last.
  [[nodiscard]] Fact holds_line() const;
  /// It holds the line, and has not given it up.
  [[nodiscard]] Fact has_line_set() const;
  /// It begins to send, and is not merely carrying on after a restart.
  [[nodiscard]] Fact takes_line() const;
  [[nodiscard]] Fact wants_either(Verb one, Verb another) const;

  railway::Direction direction;
  railway::SignalId home;
  std::string id;
  ObjectId object;
  VariableId sending{};
  VariableId receiving{};
  VariableId neutral{};
  VariableId other_sending{};
  std::map<Verb, VariableId> wants;
  CellId chart{};
  CellId decision{};
  CellId rest{};
  CellId clear{};
};

[[nodiscard]] Bit rises(Observer& at, VariableId variable);
[[nodiscard]] Bit was(Observer& at, VariableId variable);

/// The variable is true in an object that is running.
[[nodiscard]] Fact running_with(VariableId variable);
/// The first of a device's two lines is read, and not the second.
[[nodiscard]] Fact reads(const std::vector<VariableId>& lines);
/// It has held in one of the last rounds of this run.
[[nodiscard]] Fact lately(Fact fact, std::uint32_t rounds);

}  // namespace tappet::verify::prove::geographic::line
