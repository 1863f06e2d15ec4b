#include "faultinject/trial.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace tappet::faultinject {

Trial::Trial(const nodes::Installation& installation, const Scenario& scenario, Cluster& cluster,
             const nodes::Voice& voice)
    : length_(scenario.length),
      yard_(installation, scenario.traffic ? std::optional(scenario.seed.value_or(default_seed)) : std::nullopt),
      signaller_(installation, installation.logic.operators.front()),
      injector_(yard_, cluster, announcer()),
      director_(yard_, signaller_, injector_, scenario.seed.value_or(default_seed), announcer()),
      reactions_(yard_, injector_) {
  if (voice) narrator_.emplace(yard_, voice).follow(signaller_);
  for (const Fault& fault : scenario.faults) {
    injector_.add(fault);
    if (length_ && fault.at > *length_) {
      throw InputError(fault.origin, fmt::format("fault {}: the run ends before that, at {}; lengthen it with --for",
                                                 in_quotes(to_string(fault)), format_duration(*length_)));
    }
  }
  for (const ScenarioStep& step : scenario.steps) director_.append(step);
  yard_.listen([this] {
    injector_.apply_due();
    director_.play();
    reactions_.observe();
  });
}

Injector::Announcer Trial::announcer() {
  return [this](const std::string& sentence) {
    if (narrator_) narrator_->say(sentence);
    for (const Injector::Announcer& listener : listeners_) listener(sentence);
  };
}

bool Trial::finished() const {
  if (!yard_.started()) return false;
  if (length_) return yard_.now() >= *length_;
  return director_.finished() && injector_.exhausted() && !signaller_.desk().busy();
}

Verdict Trial::verdict() const {
  const nodes::Installation& installation = yard_.installation();
  Verdict verdict{.objects = installation.logic.controlled_objects(),
                  .nodes = installation.controllers.size(),
                  .rounds = yard_.rounds(),
                  .length = yard_.now(),
                  .routes_set = yard_.routes_set(),
                  .trains_completed = yard_.yard().trains_completed(),
                  .hazards = yard_.oracle().hazards(),
                  .worst_reaction_rounds = reactions_.worst(),
                  .reaction_bound_rounds = index_of(installation.logic.timing.reaction_rounds()),
                  .failures = director_.failures(),
                  .digest = yard_.digest()};
  for (const nodes::ObjectId object : IdRange<nodes::ObjectId>(verdict.objects)) {
    if (yard_.workstation().picture().silent(object))
      verdict.silent.push_back(installation.logic.model.objects[object].id);
  }
  const auto undecided = director_.undecided();
  if (undecided && verdict.hazards.empty()) verdict.failures.push_back(*undecided);
  verdict.failures.insert(verdict.failures.end(), reactions_.breaches().begin(), reactions_.breaches().end());
  return verdict;
}

}  // namespace tappet::faultinject
