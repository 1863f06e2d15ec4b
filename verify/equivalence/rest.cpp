#include "verify/equivalence/rest.hpp"

namespace tappet::verify::equivalence {
namespace {

template <class Event>
std::vector<Choice> every_move(const Miter& miter, const std::function<bool(const Event&)>& wanted) {
  std::vector<Choice> choices;
  for (const Move& move : miter.moves) {
    const auto* event = std::get_if<Event>(&move.stimulus.event);
    if (event != nullptr && wanted(*event)) choices.push_back({&move});
  }
  return choices;
}

}  // namespace

std::optional<State> state_at_rest(const railway::Station& station, const Miter& miter) {
  const auto clear = every_move<compare::Reading>(
      miter, [](const compare::Reading& reading) { return reading.occupancy == compare::Occupancy::clear; });
  const auto normal = every_move<compare::Detection>(
      miter, [](const compare::Detection& detection) { return detection.position == railway::Position::normal; });
  const auto delays = every_move<compare::Wait>(
      miter, [&](const compare::Wait& wait) { return wait.time <= station.settings.release_delay + miter.round; });
  const auto confirmations = every_move<compare::Order>(
      miter, [](const compare::Order& order) { return order.verb == statecharts::Verb::confirm_standing; });

  State field(miter.names.size(), never);
  for (const auto& choices : {clear, normal}) {
    for (const Choice& choice : choices) {
      for (const Term level : choice.move->levels) field[level.variable()] = level.negated() ? never : always;
    }
  }
  Lanes lanes;
  Settling settling(miter, lanes, field);
  const bool alike =
      none_holds(settling.restart()) && none_holds(settling.play(delays)) && none_holds(settling.play(confirmations));
  return alike ? std::optional(settling.state()) : std::nullopt;
}

std::optional<Slot> first_unlike(const Miter& miter, const State& state, const compare::Cosimulation& real) {
  for (std::size_t side = 0; side < 2; ++side) {
    const compare::Specimen& specimen = real.specimen(side);
    for (const runtime::VariableId variable : specimen.logic().model.variables.ids()) {
      const Slot slot = miter.slot_of(side, variable);
      if (specimen.holds(Term(variable)) != ((state[slot] & 1U) != 0)) return slot;
    }
  }
  return std::nullopt;
}

}  // namespace tappet::verify::equivalence
