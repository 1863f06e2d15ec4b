#include "verify/compare/compare.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "verify/compare/episodes.hpp"
#include "verify/compare/improviser.hpp"

namespace tappet::verify::compare {
namespace {

using railway::RouteId;
using statecharts::Verb;

constexpr std::size_t episode_length = 250;
constexpr std::size_t race_length = 12;
constexpr std::uint64_t most_stimuli_to_shrink = 200'000;

/// Cuts the episode after the stimulus that upsets the models, if one does.
std::optional<Upset> replay(Cosimulation& models, Episode& episode) {
  std::optional<Upset> upset = models.reset();
  std::size_t played = 0;
  while (!upset && played < episode.size()) upset = models.play(episode[played++]);
  episode.resize(played);
  return upset;
}

/// Drops ever shorter runs of stimuli, until no single one can go.
void shrink(Cosimulation& models, Episode& episode, Upset& upset) {
  std::uint64_t spent = 0;
  for (std::size_t run = (episode.size() + 1) / 2; run > 0 && spent < most_stimuli_to_shrink;) {
    const std::size_t before = episode.size();
    for (std::size_t start = 0; start < episode.size() && spent < most_stimuli_to_shrink;) {
      Episode shorter = episode;
      const auto first = shorter.begin() + static_cast<std::ptrdiff_t>(start);
      shorter.erase(first, first + static_cast<std::ptrdiff_t>(std::min(run, episode.size() - start)));
      spent += episode.size();
      if (auto again = replay(models, shorter); again && again->kind == upset.kind) {
        episode = std::move(shorter);
        upset = std::move(*again);
      } else {
        start += run;
      }
    }
    if (run > 1 || episode.size() == before) run /= 2;
  }
}

std::vector<Moment> story_of(Cosimulation& models, const Episode& episode) {
  std::array<std::vector<bool>, 2> values;
  const auto effects = [&](std::size_t side) {
    std::vector<std::string> changes;
    values.at(side).resize(models.observables().size());
    for (std::size_t index = 0; index < models.observables().size(); ++index) {
      const Observable& observable = models.observables()[index];
      const bool value = models.specimen(side).holds(observable.terms.at(side));
      if (values.at(side)[index] != value) changes.push_back((value ? "+ " : "- ") + observable.name);
      values.at(side)[index] = value;
    }
    return changes;
  };
  static_cast<void>(models.reset());
  effects(0);
  effects(1);
  std::vector<Moment> story;
  for (const Stimulus& stimulus : episode) {
    static_cast<void>(models.play(stimulus));
    story.push_back({describe(models.station().layout, models.specimen().logic(), stimulus), {effects(0), effects(1)}});
  }
  return story;
}

/// Follows each route of the first model from one settled state to the next.
class CoverageWatch {
 public:
  explicit CoverageWatch(const Cosimulation& models) : models_(&models) {}

  void begin_episode() { phases_ = Indexed<RouteId, Phase>(models_->specimen().logic().routes.size()); }

  void observe(const Stimulus& stimulus, Coverage& coverage) {
    if (std::holds_alternative<Restart>(stimulus.event)) begin_episode();
    const auto* order = std::get_if<Order>(&stimulus.event);
    for (const RouteId id : phases_.ids()) {
      const bool confirmed = order != nullptr && *order == Order{Verb::confirm_release, id};
      const Phase was = phases_[id];
      const Phase now = phases_[id] = phase_after(id, was, confirmed);
      if (now == was) continue;
      const bool cleared = was == Phase::proceed || was == Phase::stopped;
      if (now == Phase::proceed) count(coverage.set, id);
      if (now == Phase::stopped) count(coverage.dropped, id);
      if (now == Phase::entered) count(coverage.entered, id);
      if (now == Phase::idle && was == Phase::entered) count(coverage.released, id);
      if (now == Phase::idle && was == Phase::overridden) count(coverage.forced_free, id);
      if (cleared && order != nullptr && order->verb == Verb::cancel) count(coverage.cancelled, id);
    }
  }

 private:
  enum class Phase : std::uint8_t { idle, proceed, stopped, entered, overridden, other };

  Phase phase_after(RouteId id, Phase was, bool confirmed) {
    const Specimen& model = models_->specimen();
    const statecharts::RouteIndications& shown = model.logic().route_indications[id];
    if (model.holds(shown.proceed)) return Phase::proceed;
    if (model.holds(shown.stopped)) return Phase::stopped;
    const auto& sections = model.logic().routes[id].sections;
    const bool cleared = was == Phase::proceed || was == Phase::stopped;
    const bool enters =
        cleared && !sections.empty() && models_->field().sections[sections.front()] == Occupancy::occupied;
    if (enters) return Phase::entered;
    if (!model.holds(shown.releasing)) return Phase::idle;
    if (confirmed) return Phase::overridden;
    return cleared ? Phase::other : was;
  }

  void count(Tally& tally, RouteId id) {
    ++tally.times;
    if (counted_.emplace(&tally, id).second) ++tally.routes;
  }

  const Cosimulation* models_;
  Indexed<RouteId, Phase> phases_;
  std::set<std::pair<const Tally*, RouteId>> counted_;
};

/// The episodes of one source, as far as its first divergence.
class Session {
 public:
  Session(Cosimulation& models, std::string name) : models_(&models), watch_(models), report_{std::move(name)} {}

  [[nodiscard]] bool going() const { return !upset_; }
  [[nodiscard]] std::uint64_t stimuli() const { return report_.stimuli; }

  void begin_episode() {
    ++report_.episodes;
    episode_.clear();
    watch_.begin_episode();
    upset_ = models_->reset();
  }

  void play(const Stimulus& stimulus) {
    if (!going()) return;
    episode_.push_back(stimulus);
    upset_ = models_->play(stimulus);
    ++(models_->raced() ? report_.racing : report_.stimuli);
    if (!models_->raced()) watch_.observe(stimulus, report_.coverage);
  }

  void play_all(const std::vector<Episode>& episodes) {
    for (const Episode& episode : episodes) {
      if (going()) begin_episode();
      for (const Stimulus& stimulus : episode) play(stimulus);
    }
  }

  void report_to(Comparison& comparison) {
    comparison.sources.push_back(report_);
    if (!upset_) return;
    const std::size_t length = episode_.size();
    shrink(*models_, episode_, *upset_);
    comparison.divergences.push_back({*upset_, report_.name, length, story_of(*models_, episode_)});
  }

 private:
  Cosimulation* models_;
  CoverageWatch watch_;
  SourceReport report_;
  Episode episode_;
  std::optional<Upset> upset_;
};

/// Each episode ends in races, since the models need not be alike afterwards.
void improvise(Cosimulation& models, Session& session, const Plan& plan) {
  Random random(plan.seed);
  while (session.going() && session.stimuli() < plan.random_stimuli) {
    session.begin_episode();
    Improviser improviser(models, random);
    const std::uint64_t length =
        std::min<std::uint64_t>(1 + random.below(episode_length), plan.random_stimuli - session.stimuli());
    for (std::uint64_t count = 0; count < length; ++count) session.play(improviser.next());
    for (std::size_t count = 1; count <= race_length; ++count) {
      Stimulus stimulus = improviser.next();
      if (count % 4 != 0) stimulus.next_after = static_cast<std::uint32_t>(random.below(5));
      session.play(stimulus);
    }
  }
}

}  // namespace

std::uint64_t Comparison::stimuli() const {
  std::uint64_t sum = 0;
  for (const SourceReport& source : sources) sum += source.stimuli;
  return sum;
}

Comparison compare(Cosimulation& models, const Plan& plan) {
  const statecharts::Logic& logic = models.specimen().logic();
  Comparison comparison;
  if (!plan.scenarios.empty()) {
    Session session(models, "scenarios");
    session.play_all(plan.scenarios);
    session.report_to(comparison);
  }
  if (plan.table_tests) {
    Session session(models, "table");
    for (const RouteId route : logic.routes.ids()) session.play_all(table_tests(models.station(), logic, route));
    session.report_to(comparison);
  }
  if (plan.random_stimuli > 0 && !logic.routes.empty()) {
    Session session(models, "random");
    improvise(models, session, plan);
    session.report_to(comparison);
  }
  return comparison;
}

}  // namespace tappet::verify::compare
