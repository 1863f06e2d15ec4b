#include "nodes/monitor/instruction.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "nodes/line_state.hpp"
#include "nodes/names.hpp"
#include "nodes/segments.hpp"
#include "railway/walk.hpp"
#include "statecharts/boundary.hpp"

namespace tappet::nodes::monitor {
namespace {

using statecharts::Order;
using statecharts::Verb;

/// Remembers which fields were used, so that a misspelt one is refused instead of being ignored.
class Form {
 public:
  Form(const Installation& installation, const std::map<std::string, std::string>& fields)
      : logic_(installation.logic), layout_(installation.station.layout), fields_(fields) {}

  Instruction read() {
    Instruction instruction = read_command();
    for (const auto& [name, value] : fields_) {
      if (!used_.contains(name)) throw InputError(fmt::format("this command takes no {}", in_quotes(name)));
    }
    return instruction;
  }

 private:
  Instruction read_command() {
    const std::string command =
        one_of("command", {"set", "cancel", "release", "confirm-release", "throw", "direct", "bar", "unbar",
                           "confirm-standing", "line", "reset", "train", "traffic", "fault", "repair"});
    if (command == "set" && (fields_.contains("entry") || fields_.contains("exit")))
      return Move{limit_named(layout_, text("entry"), {}), limit_named(layout_, text("exit"), {})};
    if (command == "set") return for_route(Verb::set);
    if (command == "cancel") return for_route(Verb::cancel);
    if (command == "release") return for_route(Verb::release);
    if (command == "confirm-release") return for_route(Verb::confirm_release);
    if (command == "throw") return read_throw();
    if (command == "direct") {
      const std::string& direction = one_of("direction", {direction_words.begin(), direction_words.end()});
      return direction_order(layout_, logic_, text("section"), direction, {});
    }
    if (command == "bar" || command == "unbar")
      return Barring{barrable_named(layout_, logic_, text("device"), {}), command == "bar"};
    if (command == "confirm-standing") return ConfirmStanding{};
    if (command == "line") return line_order(layout_, text("at"), text("decision"), {});
    if (command == "reset") return Reset{};
    if (command == "train") return Experiment{Experiment::Kind::train, text("at")};
    if (command == "traffic") return Experiment{Experiment::Kind::traffic, one_of("state", {"on", "off"})};
    if (command == "fault") return Experiment{Experiment::Kind::fault, text("target"), text("kind")};
    return Experiment{Experiment::Kind::repair, text("target")};
  }

  Order for_route(Verb verb) { return {verb, route_named(logic_, text("route"), {})}; }

  Order read_throw() {
    const railway::Device point = point_named(layout_, text("point"), {});
    return {one_of("position", {"normal", "reverse"}) == "normal" ? Verb::throw_normal : Verb::throw_reverse, point};
  }

  const std::string& text(const std::string& name) {
    const auto found = fields_.find(name);
    if (found == fields_.end()) throw InputError(fmt::format("the field {} is missing", in_quotes(name)));
    used_.insert(name);
    return found->second;
  }

  const std::string& one_of(const std::string& name, const std::vector<std::string>& choices) {
    const std::string& given = text(name);
    if (std::ranges::count(choices, given) == 0)
      throw InputError(fmt::format("the {} {} is not one of: {}", name, in_quotes(given), joined(choices)));
    return given;
  }

  const statecharts::Logic& logic_;
  const railway::Layout& layout_;
  const std::map<std::string, std::string>& fields_;
  std::set<std::string> used_;
};

struct Wording {
  const Installation& installation;

  [[nodiscard]] const railway::Layout& layout() const { return installation.station.layout; }

  std::string operator()(const Order& order) const { return words_for(layout(), installation.logic.routes, order); }
  std::string operator()(const Move& move) const {
    return fmt::format("set from {} to {}", element_of(layout(), move.entry).id, element_of(layout(), move.exit).id);
  }
  std::string operator()(const Barring& barring) const {
    return (barring.barred ? "bar " : "lift the bar on ") + statecharts::words_for(layout(), barring.device);
  }
  std::string operator()(ConfirmStanding /*unused*/) const { return "confirm that all trains stand"; }
  std::string operator()(Reset /*unused*/) const { return "reset the forced stops"; }
  std::string operator()(const Experiment& experiment) const {
    switch (experiment.kind) {
      case Experiment::Kind::train: return "add a train at " + experiment.subject;
      case Experiment::Kind::traffic: return "turn the automatic traffic " + experiment.subject;
      case Experiment::Kind::fault: return fmt::format("inject {}:{}", experiment.fault, experiment.subject);
      case Experiment::Kind::repair: break;
    }
    return "repair " + experiment.subject;
  }
};

}  // namespace

Instruction parse_instruction(const Installation& installation, const std::map<std::string, std::string>& fields) {
  return Form(installation, fields).read();
}

std::string describe(const Installation& installation, const Instruction& instruction) {
  return std::visit(Wording{installation}, instruction);
}

}  // namespace tappet::nodes::monitor
