#include "verify/equivalence/equivalence.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "faultinject/campaign/workers.hpp"
#include "verify/equivalence/induction.hpp"
#include "verify/equivalence/learner.hpp"
#include "verify/equivalence/refutation.hpp"
#include "verify/equivalence/rest.hpp"

namespace tappet::verify::equivalence {
namespace {

/// Walks in a row that teach nothing: before the first step is checked, and after each escape.
constexpr std::size_t first_patience = 4;
constexpr std::size_t later_patience = 2;
/// So many steps are checked before the invariant is weakened, however many jobs there are.
constexpr std::size_t steps_at_once = 16;

std::vector<Step> steps_of(const Miter& miter) {
  std::vector<Step> steps{{Step::Kind::look, "the observables are compared"},
                          {Step::Kind::restart, miter.restart.words}};
  std::map<Duration, std::vector<const Move*>> expiries;
  for (const Move& move : miter.moves) {
    if (const auto* wait = std::get_if<compare::Wait>(&move.stimulus.event)) {
      expiries[wait->time].push_back(&move);
    } else {
      steps.push_back({Step::Kind::move, move.words, {&move}});
    }
  }
  // Timers of one length run out together if one stimulus started them, as a restart does.
  for (const auto& [time, moves] : expiries) {
    steps.push_back({Step::Kind::move, fmt::format("any timers of {} run out", format_duration(time)), moves});
  }
  return steps;
}

/// Weakens the invariant until every step keeps it.
class Induction {
 public:
  Induction(const Miter& miter, const State& rest, const Options& options)
      : miter_(&miter), options_(&options), learner_(miter, rest) {
    for (Step& step : steps_of(miter)) tasks_.push_back({std::move(step)});
  }

  /// Gives why it failed, if it did.
  std::optional<std::string> run() {
    learner_.walk(first_patience);
    while (!learner_.sighting()) {
      const auto kept = std::ranges::count(tasks_, true, &Task::kept);
      if (options_->on_progress) options_->on_progress(static_cast<std::size_t>(kept), tasks_.size());
      if (kept == std::ssize(tasks_)) return std::nullopt;
      if (auto doubt = advance()) return doubt;
    }
    return learner_.sighting()->words;
  }

  [[nodiscard]] const Learner& learner() const { return learner_; }
  [[nodiscard]] std::size_t steps() const { return tasks_.size(); }

 private:
  struct Task {
    Step step;
    bool kept = false;  ///< It is proved to keep the present invariant.
    /// Grows with each check, and more slowly if it escapes. An escape undoes all the proofs so far, so the steps that
    /// are likeliest to escape go first.
    int calm = 0;
    StepResult result;
  };

  std::optional<std::string> advance() {
    std::ranges::stable_sort(tasks_, {}, [](const Task& task) { return std::pair(task.kept, task.calm); });
    const auto open = static_cast<std::size_t>(std::ranges::count(tasks_, false, &Task::kept));
    const std::span<Task> batch = std::span(tasks_).first(std::min(open, steps_at_once));
    check(batch);

    std::vector<Samples> escapes;
    for (Task& task : batch) {
      if (!task.result.doubt.empty()) return fmt::format("at the step \"{}\", {}", task.step.words, task.result.doubt);
      task.kept = task.result.escapes.size() == 0;
      task.calm += task.kept ? 2 : 1;
      if (!task.kept) escapes.push_back(std::move(task.result.escapes));
    }
    if (escapes.empty()) return std::nullopt;

    // Every proof so far assumed the stronger invariant.
    for (Task& task : tasks_) task.kept = false;
    learner_.admit(escapes);
    learner_.walk(later_patience);
    return std::nullopt;
  }

  void check(std::span<Task> batch) const {
    faultinject::for_each_in_parallel(batch.size(), options_->jobs, [&](std::size_t index) {
      Task& task = batch[index];
      task.result = check_step(*miter_, learner_.invariant(), learner_.samples(), task.step, options_->limit);
    });
  }

  const Miter* miter_;
  const Options* options_;
  Learner learner_;
  std::vector<Task> tasks_;
};

struct Attempt {
  std::optional<std::string> failure;
  std::size_t lemmas = 0;
  std::size_t steps = 0;
};

Attempt attempt_proof(const Miter& miter, compare::Cosimulation& real, const Options& options) {
  if (!miter.unmodelled.empty()) return {"no stimulus of the proof drives the input " + miter.unmodelled.front()};
  const std::optional<State> rest = state_at_rest(real.station(), miter);
  if (!rest || real.reset()) return {"the models do not come to rest alike"};
  if (const auto slot = first_unlike(miter, *rest, real)) {
    return {"the real charts come to another rest than the proof, in " + miter.names[*slot]};
  }

  Induction induction(miter, *rest, options);
  Attempt attempt{induction.run()};
  attempt.lemmas = induction.learner().invariant().lemmas.size();
  attempt.steps = induction.steps();
  return attempt;
}

}  // namespace

Result prove_equivalence(const railway::Station& station, const Models& models, const Options& options) {
  const Miter miter(station.layout, models);
  compare::Cosimulation real(station, models);
  Attempt attempt;
  try {
    attempt = attempt_proof(miter, real, options);
  } catch (const Restless&) {
    attempt.failure = "the models may never settle";
  }

  Result result{{.lemmas = attempt.lemmas,
                 .circuits = attempt.steps,
                 .outside = {"stimuli that race", "a railway timer that runs out while its model is still settling",
                             "late frames, and the failure of single nodes"}}};
  prove::Outcome& outcome = result.proof.outcomes.emplace_back(
      "equivalence",
      fmt::format("{} and {} agree after every sequence of stimuli that do not race", models[0].name, models[1].name),
      prove::Verdict::proved);
  if (!attempt.failure) return result;

  const std::optional<compare::Divergence> divergence = find_difference(miter, real);
  if (!divergence) {
    outcome.verdict = prove::Verdict::undecided;
    outcome.reason = *attempt.failure + "; a bounded search on the real charts found no difference";
    return result;
  }
  outcome.verdict = prove::Verdict::refuted;
  outcome.story = story_of(*divergence);
  for (const compare::Moment& moment : divergence->story) result.stimuli.push_back(moment.stimulus);
  return result;
}

}  // namespace tappet::verify::equivalence
