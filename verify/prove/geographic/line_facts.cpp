#include "verify/prove/geographic/line_facts.hpp"

#include "railway/block_line.hpp"

namespace tappet::verify::prove::geographic::line {

Station::Station(const Survey& survey, railway::Direction its_direction)
    : direction(its_direction),
      home(home_of(survey.layout, direction)),
      id(survey.layout.signals[home].id),
      object(survey.logic.devices.at(home).object) {
  const auto variable = [&](const char* name) { return find_variable(survey.model, object, name).value(); };
  const statecharts::DirectionIndications& shown = survey.logic.directions.at(direction);
  sending = shown.sending.variable();
  receiving = shown.receiving.variable();
  neutral = variable("line direction.neutral");
  other_sending = survey.logic.directions.at(opposite(direction)).sending.variable();
  for (const auto& [verb, term] : shown.decisions) wants[verb] = term.variable();
  chart = survey.writer(sending);
  decision = survey.writer(wants.at(Verb::send));
  rest = survey.writer(variable("line resting time"));
  clear = survey.writer(variable("line clear"));
}

Fact Station::holds_line() const {
  return [ours = sending, theirs = other_sending](Observer& at) {
    const Bit sends = at.value(ours);
    return at.circuit().since(sends, !at.value(theirs));
  };
}

Fact Station::has_line_set() const {
  return [holds = holds_line(), given_up = neutral](Observer& at) { return holds(at) && !at.value(given_up); };
}

Fact Station::takes_line() const {
  return [holds = holds_line(), ours = sending, given_up = neutral](Observer& at) {
    return rises(at, ours) && (was(at, given_up) || !at.circuit().earlier(holds(at)));
  };
}

Fact Station::wants_either(Verb one, Verb another) const {
  return
      [first = wants.at(one), second = wants.at(another)](Observer& at) { return at.live(first) || at.live(second); };
}

Bit rises(Observer& at, VariableId variable) { return at.value(variable) && !was(at, variable); }

Bit was(Observer& at, VariableId variable) { return at.circuit().earlier(at.value(variable)); }

Fact running_with(VariableId variable) {
  return [variable](Observer& at) { return at.live(variable); };
}

Fact reads(const std::vector<VariableId>& lines) {
  return [says = lines.at(0), contrary = lines.at(1)](Observer& at) { return at.live(says) && !at.value(contrary); };
}

Fact lately(Fact fact, std::uint32_t rounds) {
  return [fact = std::move(fact), rounds](Observer& at) {
    Bit then = fact(at);
    Bit any = then;
    for (std::uint32_t round = 1; round < rounds; ++round) any = any || (then = at.circuit().earlier(then));
    return any;
  };
}

}  // namespace tappet::verify::prove::geographic::line
