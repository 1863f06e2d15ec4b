#pragma once

// What the bus says of a line.

#include <optional>
#include <string_view>

#include "base/error.hpp"
#include "runtime/picture.hpp"
#include "statecharts/logic.hpp"

namespace tappet::nodes {

struct LineState {
  bool known = false;  ///< A station that is heard says that the line is set, or both say that it is not.
  std::optional<railway::End> from;
  bool operator==(const LineState&) const = default;
};

[[nodiscard]] LineState state_of(const statecharts::Logic& logic, railway::BlockLineId line,
                                 const runtime::Picture& picture);

/// "line AB is set from A2 to B1"
[[nodiscard]] std::string describe(const railway::Layout& layout, railway::BlockLineId line, LineState state);

/// "sending", "receiving", "neutral", "uncertain" or, while it is silent, "unknown".
[[nodiscard]] std::string_view state_word(const statecharts::DirectionIndications& end,
                                          const runtime::Picture& picture);

/// "send", "receive", "release" or "restore": a station's decisions, as scenarios and the API spell them.
[[nodiscard]] std::string_view decision_word(statecharts::Verb verb);

/// Throws InputError unless the id is that of a line's home signal, and the word one of the four.
[[nodiscard]] statecharts::Order line_order(const railway::Layout& layout, const std::string& home,
                                            std::string_view decision, const Origin& origin);

}  // namespace tappet::nodes
