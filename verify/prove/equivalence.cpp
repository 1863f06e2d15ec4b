// Both models go into one circuit, with a field that changes only when it is stirred, and a perfect bus.
//
// A railway timer does not count here: any that is running may expire next, together with its twin in the other model.
// That allows every order that real times could give, provided that twins have one length and always start together,
// and so both are checked.

#include "verify/prove/equivalence.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "railway/conflicts.hpp"
#include "verify/prove/explorer.hpp"

namespace tappet::verify::prove {
namespace {

using compare::Stimulus;
using statecharts::Line;
using statecharts::Logic;
using statecharts::Verb;
using Models = std::array<compare::Contender, 2>;
using Rests = std::array<Indexed<VariableId, bool>, 2>;

struct Family {
  std::string words;
  std::vector<compare::Order> orders;
  std::set<railway::SectionId> sections;  ///< Each becomes clear or occupied at will.
  std::set<railway::PointId> points;      ///< Each ends a throw at will, or never.
};

class Miter {
 public:
  Miter(const railway::Layout& layout, const Models& models, const Rests& rests, const Family& family,
        ChartTables& tables)
      : models_(&models) {
    for (std::size_t side = 0; side < 2; ++side) {
      stages_[side].rest = &rests[side];
      for (const ObjectId object : logic(side).model.objects.ids()) stages_[side].running.insert(object);
      encodings_[side].emplace(
          circuit_, logic(side).model, tables,
          EncodingOptions{
              .hold = logic(side).timing.hold, .late_views = false, .failures = false, .stage = &stages_[side]});
    }
    for (const compare::Order& order : family.orders) add_order(order);
    for (const railway::SectionId section : family.sections) add_section(section);
    for (const railway::PointId point : family.points) add_point(point);
    add_timers();
    add_lamps();

    // From here on the models' own logic is built, so all that it reads must be in place.
    for (const std::function<void()>& completion : completions_) completion();
    for (const compare::Observable& each : compare::observables_of(layout, logic(0), logic(1))) {
      exploration_.wrong = exploration_.wrong || disagree(each.terms);
    }
    // An order is raised, and then lowered, before anything else happens.
    for (std::size_t index = 0; index < stimuli_.size(); ++index) {
      Bit& possible = exploration_.stirs[index].possible;
      if (stimuli_[index]) possible = possible && !ordering_;
    }
    for (std::optional<Encoding>& encoding : encodings_) encoding->finish();
  }

  [[nodiscard]] Explored explore(std::size_t most_states) {
    exploration_.most_states = most_states;
    return prove::explore(circuit_, exploration_);
  }

  [[nodiscard]] compare::Episode episode(const std::vector<std::size_t>& stirs) const {
    compare::Episode episode;
    for (const std::size_t stir : stirs) {
      if (stimuli_[stir]) episode.push_back(*stimuli_[stir]);
    }
    return episode;
  }

 private:
  struct Timer {
    std::size_t side = 0;
    CellId cell{};
  };

  [[nodiscard]] const Logic& logic(std::size_t side) const { return (*models_)[side].logic; }

  Bit disagree(const std::array<Term, 2>& terms) {
    return differ(encodings_[0]->holds(terms[0]), encodings_[1]->holds(terms[1]));
  }

  /// `possible` is asked only once every input is in place.
  Bit add_stir(const std::optional<Stimulus>& stimulus, std::function<Bit()> possible) {
    completions_.emplace_back([this, index = stimuli_.size(), possible = std::move(possible)] {
      exploration_.stirs[index].possible = possible();
    });
    stimuli_.push_back(stimulus);
    exploration_.stirs.push_back({circuit_.input()});
    return exploration_.stirs.back().pulse;
  }

  [[nodiscard]] VariableId line(std::size_t side, Device device, Line wanted) const {
    const auto is_it = [&](const statecharts::FieldLine& each) { return each.device == device && each.line == wanted; };
    return std::ranges::find_if(logic(side).field, is_it)->variable;
  }

  void give(std::size_t side, Device device, Line yes, Line no, Bit reading) {
    stages_[side].given[line(side, device, yes)] = reading;
    stages_[side].given[line(side, device, no)] = !reading;
  }

  void add_order(const compare::Order& order) {
    const Bit raised = circuit_.latch();
    const Bit raise = add_stir(Stimulus{order}, [] { return Bit(true); });
    const Bit lower = add_stir(std::nullopt, [raised] { return raised; });
    circuit_.drive(raised, raise || (raised && !lower));
    ordering_ = ordering_ || raised;
    std::array<Term, 2> accepted;
    for (std::size_t side = 0; side < 2; ++side) {
      const statecharts::CommandLine& command = logic(side).operators.front().commands.at(order);
      stages_[side].given[command.raised] = raised;
      accepted[side] = command.accepted;
    }
    completions_.emplace_back([=, this] { exploration_.wrong = exploration_.wrong || (raised && disagree(accepted)); });
  }

  void add_section(railway::SectionId section) {
    const Bit occupied = circuit_.latch();
    const Bit enter = add_stir({{compare::Reading{section, compare::Occupancy::occupied}}}, [=] { return !occupied; });
    const Bit leave = add_stir({{compare::Reading{section, compare::Occupancy::clear}}}, [=] { return occupied; });
    circuit_.drive(occupied, enter || (occupied && !leave));
    for (std::size_t side = 0; side < 2; ++side) give(side, section, Line::occupied, Line::clear, occupied);
  }

  void add_point(railway::PointId point) {
    const auto arrives = [&](railway::Position position, Line drive) {
      return add_stir({{compare::Detection{point, position}}},
                      [this, variable = line(0, point, drive)] { return encodings_[0]->value(variable); });
    };
    const Bit to_reverse = arrives(railway::Position::reverse, Line::drive_reverse);
    const Bit to_normal = arrives(railway::Position::normal, Line::drive_normal);
    const Bit reverse = circuit_.earlier(circuit_.since(to_reverse, !to_normal));
    for (std::size_t side = 0; side < 2; ++side) {
      give(side, point, Line::detected_reverse, Line::detected_normal, reverse);
    }
  }

  void add_lamps() {
    for (std::size_t side = 0; side < 2; ++side) {
      for (const statecharts::FieldLine& lamp : logic(side).field) {
        if (lamp.line != Line::show_proceed) continue;
        const Bit lit = circuit_.latch();
        give(side, lamp.device, Line::proceed_lit, Line::red_lit, lit);
        completions_.emplace_back(
            [this, lit, side, shown = lamp.variable] { circuit_.drive(lit, encodings_[side]->value(shown)); });
      }
    }
  }

  void add_timers() {
    std::map<std::string, std::vector<Timer>> by_meaning;
    for (std::size_t side = 0; side < 2; ++side) {
      const runtime::Model& model = logic(side).model;
      for (const CellId cell : model.cells.ids()) {
        if (!compare::is_railway_timer(model.cells[cell], logic(side).timing)) continue;
        by_meaning[model.variables[model.cells[cell].outputs.front()].meaning].push_back({side, cell});
      }
    }
    for (const auto& entry : by_meaning) {
      const std::vector<Timer>& twins = entry.second;
      const Duration time = logic(0).timing.round * index_of(cell_of(twins.front()).delay);
      const Bit expires = add_stir({{compare::Wait{time}}}, [this, twins] { return watch(twins); });
      for (const Timer& timer : twins) stages_[timer.side].given[cell_of(timer).outputs.front()] = expires;
    }
  }

  [[nodiscard]] const runtime::Cell& cell_of(const Timer& timer) const {
    return logic(timer.side).model.cells[timer.cell];
  }

  /// Whether one of the twins is counting. It is wrong for two to count towards different ends.
  Bit watch(const std::vector<Timer>& twins) {
    Bit counting;
    Bit started;
    for (const Timer& timer : twins) {
      const Bit running = encodings_[timer.side]->pin({timer.cell, 0});
      const Bit counts = running && !encodings_[timer.side]->value(cell_of(timer).outputs.front());
      const Bit interrupted = circuit_.latch();
      circuit_.drive(interrupted, interrupted || !running || !circuit_.earlier(running, true));
      exploration_.scratch.push_back(interrupted);
      const Bit unlike(cell_of(timer).delay != cell_of(twins.front()).delay);
      exploration_.wrong = exploration_.wrong || (counting && counts && (unlike || differ(started, interrupted)));
      counting = counting || counts;
      started = interrupted;
    }
    return counting;
  }

  const Models* models_;
  Circuit circuit_;
  std::array<Stage, 2> stages_;
  std::array<std::optional<Encoding>, 2> encodings_;
  Exploration exploration_;
  std::vector<std::optional<Stimulus>> stimuli_;  ///< For each stir; none for the lowering of an order.
  std::vector<std::function<void()>> completions_;
  Bit ordering_;
};

std::vector<Family> families_of(const railway::Layout& layout, const Logic& logic, const EquivalenceOptions& options) {
  const auto wanted = [&](RouteId id) {
    return !options.only || options.only->contains(logic.route_indications[id].owner);
  };
  const auto add_route = [&](Family& family, RouteId id) {
    family.orders.insert(family.orders.end(), {{Verb::set, id}, {Verb::cancel, id}});
    for (const railway::PointSetting setting : needed_points(layout, logic.routes[id]))
      family.points.insert(setting.point);
  };
  std::vector<Family> families;
  for (const RouteId id : logic.routes.ids()) {
    const railway::Route& route = logic.routes[id];
    if (wanted(id)) {
      families.push_back({fmt::format("route {} is set, cancelled and released, and its path is occupied", route.id),
                          {{Verb::release, id}, {Verb::confirm_release, id}},
                          {route.sections.begin(), route.sections.end()}});
      add_route(families.back(), id);
    }
    for (const RouteId other : route.conflicts) {
      if (other <= id || !(wanted(id) || wanted(other))) continue;
      families.push_back({fmt::format("routes {} and {} are set and cancelled", route.id, logic.routes[other].id)});
      add_route(families.back(), id);
      add_route(families.back(), other);
    }
  }
  return families;
}

/// Plays the episode on the real charts. It is a refutation only if they disagree too.
void confirm(const railway::Station& station, const Models& models, const compare::Episode& episode, Outcome& outcome) {
  compare::Cosimulation both(station, models);
  std::optional<compare::Upset> upset = both.reset();
  std::size_t played = 0;
  for (; played < episode.size() && !upset; ++played) {
    outcome.story.push_back({played + 1, describe(station.layout, models[0].logic, episode[played])});
    upset = both.play(episode[played]);
  }
  if (!upset) {
    outcome.reason = "the circuits differ, or their timers fall out of step, but the real charts agree on that run";
    return;
  }
  outcome.verdict = Verdict::refuted;
  for (const std::string& detail : upset->details) outcome.story.push_back({played, "-> " + detail});
}

}  // namespace

Proof prove_equivalence(const railway::Station& station, const Models& models, const EquivalenceOptions& options) {
  Rests rests;
  for (std::size_t side = 0; side < 2; ++side) {
    Rig rig(models[side].logic);
    rig.bring_to_rest();
    rests[side] = rig.values();
  }

  Proof proof;
  ChartTables tables;
  for (const Family& family : families_of(station.layout, models[0].logic, options)) {
    Miter miter(station.layout, models, rests, family, tables);
    const Explored explored = miter.explore(options.most_states);
    Outcome outcome{"equivalence", "the models agree however " + family.words};
    if (explored.end == Explored::End::exhausted) {
      outcome.verdict = Verdict::proved;
    } else if (explored.end == Explored::End::too_many_states) {
      outcome.reason = fmt::format("a search bounded to {} settled states found no difference", options.most_states);
    } else {
      confirm(station, models, miter.episode(explored.stirs), outcome);
    }
    proof.outcomes.push_back(std::move(outcome));
    proof.settled_states += explored.states;
    ++proof.circuits;
  }
  proof.outcomes.push_back({"equivalence", "the models agree under every sequence of stimuli", Verdict::undecided,
                            "only the families listed are explored; `tappet compare` tests their mixtures at random"});
  return proof;
}

}  // namespace tappet::verify::prove
