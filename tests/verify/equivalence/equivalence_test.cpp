#include "verify/equivalence/equivalence.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "railway/read.hpp"
#include "runtime/mutation.hpp"
#include "statecharts/models.hpp"
#include "verify/compare/improviser.hpp"
#include "verify/equivalence/induction.hpp"
#include "verify/equivalence/learner.hpp"
#include "verify/equivalence/rest.hpp"

namespace tappet::verify::equivalence {
namespace {

using namespace std::chrono_literals;

constexpr const char* halt = "tests/cli/prove/halt.yaml";

Models models_of(const railway::Station& station) {
  const auto wired = [&](const char* name) {
    return compare::Contender{name, statecharts::model_named(name).wire(station, {})};
  };
  return {wired("geographic"), wired("functional")};
}

void plant(runtime::Model& model, std::string_view fault) {
  for (const runtime::CellId cell : model.cells.ids()) {
    for (const runtime::Mutation& mutation : mutations_of(model, cell)) {
      if (describe(model, mutation).find(fault) != std::string::npos) return apply(mutation, model);
    }
  }
  FAIL("there is no such fault");
}

const Move& move_named(const Miter& miter, const std::string& words) {
  const auto move = std::ranges::find(miter.moves, words, &Move::words);
  REQUIRE(move != miter.moves.end());
  return *move;
}

/// A miter beside the real charts. It is told each timer that runs out in them.
class Shadow {
 public:
  Shadow(const railway::Station& station, const Models& shadowed, const Models& run)
      : miter_(station.layout, shadowed),
        real_(station, run),
        settling_(miter_, lanes_, state_at_rest(station, miter_).value()) {
    REQUIRE_FALSE(real_.reset().has_value());
    const statecharts::Logic& logic = real_.specimen().logic();
    for (const runtime::Cell& cell : logic.model.cells) {
      if (compare::is_railway_timer(cell, logic.timing)) timers_.emplace_back(cell.outputs.front(), true);
    }
    real_.watch([this] { note_expiries(); });
    note_expiries();
  }

  /// The name of a variable on which they come to differ, if there is one.
  std::string follow(Random& random, int stimuli) {
    compare::Improviser improviser(real_, random);
    for (int count = 0; count < stimuli; ++count) {
      play(count % 100 == 70 ? miter_.restart.stimulus : improviser.next());
      if (const auto slot = first_unlike(miter_, settling_.state(), real_)) return miter_.names[*slot];
    }
    return "";
  }

  std::size_t expiries = 0;

 private:
  void note_expiries() {
    for (auto& [timer, expired] : timers_) {
      const bool was = std::exchange(expired, real_.specimen().holds(Term(timer)));
      if (expired && !was) due_.push_back("wait until " + real_.specimen().logic().model.variables[timer].meaning);
    }
  }

  void play(const compare::Stimulus& stimulus) {
    due_.clear();
    REQUIRE_FALSE(real_.play(stimulus).has_value());
    if (std::holds_alternative<compare::Restart>(stimulus.event)) {
      static_cast<void>(settling_.restart());
    } else if (!std::holds_alternative<compare::Wait>(stimulus.event)) {
      // The improviser may fail a lamp that is not there, which does nothing.
      const std::string words = describe(real_.station().layout, real_.specimen().logic(), stimulus);
      if (std::ranges::count(miter_.moves, words, &Move::words) > 0) make(words);
    }
    for (const std::string& words : due_) make(words);
    expiries += due_.size();
  }

  void make(const std::string& words) {
    static_cast<void>(settling_.play(std::array{Choice{&move_named(miter_, words)}}));
  }

  Miter miter_;
  compare::Cosimulation real_;
  Lanes lanes_;
  Settling settling_;
  std::vector<std::pair<runtime::VariableId, bool>> timers_;
  std::vector<std::string> due_;
};

TEST_CASE("equivalence: the miter settles as the real charts do, in every variable") {
  for (const char* file : {"examples/passing-loop.yaml", "examples/level-crossing.yaml"}) {
    const railway::Station station = railway::read_station(file);
    const Models models = models_of(station);
    Shadow shadow(station, models, models);
    Random random(1);
    for (int episode = 0; episode < 6; ++episode) CHECK(shadow.follow(random, 200) == "");
    CHECK(shadow.expiries > 100);
  }
}

TEST_CASE("equivalence: a miter of other logic is told from the real charts") {
  const railway::Station station = railway::read_station(halt);
  Models faulty = models_of(station);
  plant(faulty[0].logic.model, "S-Dock, input entered, without: section T is occupied");
  Shadow shadow(station, faulty, models_of(station));
  Random random(1);
  CHECK(shadow.follow(random, 200) != "");
}

/// The steps alone, with an invariant that was learnt from the sound models. No walk sees the fault.
struct Steps {
  Steps() { learner.walk(4); }

  [[nodiscard]] StepResult check(const std::string& words, std::chrono::seconds limit = 60s) const {
    const Miter miter(station.layout, models);
    REQUIRE(miter.names.size() == sound.names.size());
    return check_step(miter, learner.invariant(), learner.samples(),
                      {Step::Kind::move, words, {&move_named(miter, words)}}, limit);
  }

  railway::Station station = railway::read_station(halt);
  Models models = models_of(station);
  Miter sound{station.layout, models};
  Learner learner{sound, state_at_rest(station, sound).value()};
};

TEST_CASE("equivalence: a step fails with a fault in either model, or without time") {
  Steps steps;
  const auto holds = [&](const char* words) {
    const StepResult result = steps.check(words);
    return result.doubt.empty() && result.escapes.size() == 0;
  };
  REQUIRE(holds("section A gives no reading"));
  CHECK(steps.check("signal S is repaired", 0s).doubt == "it was not decided within the time limit");

  const Models sound = steps.models;
  plant(steps.models[0].logic.model, "route S-Dock, input proved, without: the bar of operator on signal S is lifted");
  CHECK_FALSE(holds("bar signal S"));
  steps.models = sound;
  plant(steps.models[1].logic.model, "S-Dock: track clear, without: section A is clear");
  CHECK_FALSE(holds("section A gives no reading"));
}

TEST_CASE("equivalence: timers of different lengths are no twins") {
  const railway::Station station = railway::read_station(halt);
  Models models = models_of(station);
  runtime::Model& model = models[1].logic.model;
  for (runtime::Cell& cell : model.cells) {
    if (model.variables[cell.outputs.front()].meaning != "point P has been moving for too long") continue;
    cell.delay = static_cast<runtime::Rounds>(index_of(cell.delay) + 1);
  }
  CHECK(prove_equivalence(station, models, {}).proof.count(prove::Verdict::refuted) == 1);
}

TEST_CASE("formulas: what no example shows is still found, and only what is proved is left out") {
  Formulas formulas(60s);
  std::vector<Value> unknowns(40);
  for (Value& unknown : unknowns) unknown = formulas.unknown({});
  formulas.rule_out(std::array{unknowns[0], ~unknowns[1]});

  CHECK(formulas.event(std::array{unknowns[0], ~unknowns[1], unknowns[2]}) == never);
  CHECK(formulas.revise(unknowns[0], formulas.all({unknowns[0], unknowns[1]})) == unknowns[0]);
  const Value rare = formulas.event(unknowns);
  CHECK(rare != never);
  CHECK(formulas.revise(never, rare) == rare);
  CHECK(formulas.revise(rare, formulas.all_of(std::span(unknowns).first(39))) != rare);
  CHECK(formulas.consistent());
}

}  // namespace
}  // namespace tappet::verify::equivalence
