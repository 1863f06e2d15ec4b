#include "verify/prove/prover.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "base/error.hpp"
#include "faultinject/campaign/workers.hpp"
#include "verify/prove/survey.hpp"

namespace tappet::verify::prove {
namespace {

using statecharts::Logic;
using statecharts::Verb;

/// How often a scope that was too narrow is widened before the property is left undecided.
constexpr int most_widenings = 2;

/// Checks arguments, and solves each distinct circuit once.
class Checker {
 public:
  Checker(const Logic& logic, const Claims& claims, const Abc& abc, const ProofOptions& options)
      : logic_(&logic), claims_(&claims), abc_(&abc), options_(&options) {}

  /// Of the claims and all that they use, those that are not proved, each with the reason.
  std::map<ClaimId, std::string> check(const std::vector<ClaimId>& wanted) {
    std::map<ClaimId, const Answer*> answers;
    for (std::vector<ClaimId> open = wanted; !open.empty();) {
      const ClaimId id = open.back();
      open.pop_back();
      const Claim& claim = (*claims_)[id];
      if (claim.standing == Standing::premise || answers.contains(id)) continue;
      answers[id] = pose(id, claim.argument.scope);
      lemmas_ += claim.standing == Standing::lemma ? 1U : 0U;
      for (const ClaimId used : claim.argument.uses) {
        ensure(used < id, "a claim uses only earlier ones");
        open.push_back(used);
      }
    }
    solve();

    std::map<ClaimId, std::string> unproved;
    for (const auto& [id, answer] : answers) {
      const std::vector<ClaimId>& uses = (*claims_)[id].argument.uses;
      const auto failed = std::ranges::find_if(uses, [&](ClaimId used) { return unproved.contains(used); });
      if (failed != uses.end()) {
        unproved[id] = unproved.at(*failed);
      } else if (answer->kind != Answer::Kind::never) {
        unproved[id] = reason((*claims_)[id], *answer);
      }
    }
    return unproved;
  }

  /// Tries the claims again on ever more of the logic, and takes those that it proves out of `unproved`.
  void widen(const std::vector<ClaimId>& wanted, std::map<ClaimId, std::string>& unproved) {
    std::map<ClaimId, Scope> scopes;
    for (const ClaimId id : wanted) {
      const Argument& argument = (*claims_)[id].argument;
      if (argument.uses.empty() && !argument.scope.cells.empty()) scopes[id] = argument.scope;
    }
    for (int widening = 0; widening < most_widenings; ++widening) {
      std::map<ClaimId, const Answer*> answers;
      for (auto& [id, scope] : scopes) answers[id] = pose(id, scope = widened(logic_->model, scope));
      solve();
      for (const auto& [id, answer] : answers) {
        if (answer->kind == Answer::Kind::never) unproved.erase(id);
        if (answer->kind != Answer::Kind::reachable) scopes.erase(id);
      }
    }
  }

  [[nodiscard]] ChartTables& tables() { return tables_; }
  [[nodiscard]] std::size_t lemmas() const { return lemmas_; }
  [[nodiscard]] std::size_t circuits() const { return answers_.size(); }

 private:
  using Question = std::pair<const std::string, Answer>;

  static std::string reason(const Claim& claim, const Answer& answer) {
    if (!answer.failure.empty()) return answer.failure;
    const std::string what = claim.standing == Standing::lemma ? fmt::format("the lemma \"{}\"", claim.sentence) : "it";
    return answer.kind == Answer::Kind::reachable ? what + " fails with the rest of the station left free"
                                                  : what + " was not decided within the time limit";
  }

  /// The answer is filled in by `solve`.
  const Answer* pose(ClaimId id, const Scope& scope) {
    const Claim& claim = (*claims_)[id];
    Circuit draft;
    Observer listener(draft, logic_->model);
    static_cast<void>(violation(listener, *claims_, id, claim.argument.uses));

    Circuit circuit;
    Encoding encoding(circuit, logic_->model, tables_,
                      {.hold = logic_->timing.hold,
                       .scope = &scope,
                       .timer_floor = runtime::Rounds{2 * (logic_->timing.hold + 1)},
                       .mentioned = &listener.unknowns()});
    const Bit broken = violation(encoding, *claims_, id, claim.argument.uses);
    encoding.finish();

    const auto [question, is_new] = answers_.try_emplace(circuit.cone(broken).aiger);
    if (is_new) {
      unsolved_.push_back(&*question);
      if (options_->on_circuit) options_->on_circuit(claim.sentence, question->first);
    }
    return &question->second;
  }

  void solve() {
    // The largest first, so that no job is left with a long one at the end.
    std::ranges::sort(unsolved_, std::greater{}, [](const Question* question) { return question->first.size(); });
    faultinject::for_each_in_parallel(unsolved_.size(), options_->jobs, [&](std::size_t index) {
      unsolved_[index]->second = abc_->prove(unsolved_[index]->first);
    });
    unsolved_.clear();
  }

  const Logic* logic_;
  const Claims* claims_;
  const Abc* abc_;
  const ProofOptions* options_;
  ChartTables tables_;
  std::unordered_map<std::string, Answer> answers_;
  std::vector<Question*> unsolved_;
  std::size_t lemmas_ = 0;
};

bool concerns(const Logic& logic, const Claim& property, const std::set<ObjectId>& objects) {
  return std::ranges::any_of(property.objects, [&](ObjectId object) { return objects.contains(object); }) ||
         std::ranges::any_of(property.routes,
                             [&](RouteId route) { return objects.contains(logic.route_indications[route].owner); }) ||
         std::ranges::any_of(property.devices,
                             [&](Device device) { return objects.contains(logic.devices.at(device).object); });
}

/// Sets each route on the real charts, and cancels it again. What is proved of a route that is never set is empty.
std::set<RouteId> never_set(const Logic& logic, const std::set<RouteId>& routes) {
  std::set<RouteId> failed;
  std::optional<Rig> rig;
  for (const RouteId route : routes) {
    if (!rig) rig.emplace(logic).bring_to_rest();
    const statecharts::RouteIndications& shown = logic.route_indications[route];
    const auto come_to = [&](Term term) { return rig->run_until([&] { return rig->holds(term); }); };
    const auto toggle_train = [&] {
      for (const VariableId input : shown.train_at_entry) rig->sense(input, !rig->value(input));
    };
    toggle_train();
    const auto order = [&](const statecharts::Order& each) { return rig->order(each); };
    const bool settable =
        (rig->holds(shown.prepared) || std::ranges::all_of(shown.preparation, order)) && come_to(shown.settable);
    if (!(settable && (shown.automatic || order({Verb::set, route})) && come_to(shown.proceed))) failed.insert(route);
    const bool idle =
        shown.automatic || rig->holds(shown.idle) || (rig->order({Verb::cancel, route}) && come_to(shown.idle));
    toggle_train();
    if (!idle || !rig->run_until([&] { return rig->quiet(); })) rig.reset();
  }
  return failed;
}

/// Looks for counterexamples to the first few of the properties, and returns the outcome of each search.
std::map<ClaimId, Outcome> refute(const Logic& logic, const Claims& claims, std::vector<ClaimId> properties,
                                  Checker& checker, const Abc& abc, std::size_t searches) {
  std::map<ClaimId, Outcome> outcomes;
  if (properties.empty() || searches == 0) return outcomes;
  Rig rig(logic);
  rig.bring_to_rest();
  const Indexed<VariableId, bool> rest = rig.values();

  // One fault tends to spoil many properties alike, so each rule has a turn before any has a second.
  std::map<std::string, std::size_t> met;
  std::map<ClaimId, std::size_t> turns;
  for (const ClaimId id : properties) turns[id] = met[claims[id].rule]++;
  std::ranges::stable_sort(properties, {}, [&](ClaimId id) { return turns.at(id); });
  properties.resize(std::min(properties.size(), searches));

  for (const ClaimId id : properties) {
    Search searched = search(logic, claims, id, rest, checker.tables(), abc);
    Outcome& outcome = outcomes[id];
    if (!searched.found) {
      outcome.reason = fmt::format("; a search bounded to {} rounds found no counterexample", searched.rounds);
    } else if (Replay played = replay(logic, claims, id, *searched.found); played.broken_in) {
      outcome = {.verdict = Verdict::refuted, .counterexample = searched.found, .story = std::move(played.story)};
    } else {
      outcome.reason = "; the circuit's counterexample does not replay on the real charts";
    }
  }
  return outcomes;
}

}  // namespace

std::size_t Proof::count(Verdict verdict) const {
  return static_cast<std::size_t>(std::ranges::count(outcomes, verdict, &Outcome::verdict));
}

Proof prove_safety(const railway::Station& station, const Logic& logic, const Abc& abc, const ProofOptions& options) {
  // First, since it may refuse its options.
  std::vector<Outcome> decided;
  if (options.prover.decide != nullptr) decided = options.prover.decide(station, logic, options);

  const Claims claims = options.prover.claims(station, logic, options.trains);
  std::vector<ClaimId> properties;
  std::set<RouteId> routes;
  for (const ClaimId id : claims.ids()) {
    if (claims[id].standing != Standing::property) continue;
    if (options.only && !concerns(logic, claims[id], *options.only)) continue;
    properties.push_back(id);
    routes.insert(claims[id].routes.begin(), claims[id].routes.end());
  }

  Checker checker(logic, claims, abc, options);
  std::map<ClaimId, std::string> unproved = checker.check(properties);
  std::vector<ClaimId> open;
  std::ranges::copy_if(properties, std::back_inserter(open), [&](ClaimId id) { return unproved.contains(id); });
  std::map<ClaimId, Outcome> searched = refute(logic, claims, open, checker, abc, options.searches);
  const auto is_refuted = [](const auto& entry) { return entry.second.verdict == Verdict::refuted; };
  if (std::ranges::none_of(searched, is_refuted)) checker.widen(open, unproved);

  Proof proof{.lemmas = checker.lemmas(), .circuits = checker.circuits()};
  const std::set<RouteId> unset = never_set(logic, routes);
  for (const ClaimId id : properties) {
    const std::vector<RouteId>& concerned = claims[id].routes;
    Outcome outcome{.verdict = Verdict::proved};
    if (unproved.contains(id)) {
      outcome = searched.contains(id) ? std::move(searched.at(id)) : Outcome{.reason = "; no search was made"};
      if (outcome.verdict == Verdict::undecided) outcome.reason.insert(0, unproved.at(id));
    } else if (std::ranges::any_of(concerned, [&](RouteId route) { return unset.contains(route); })) {
      outcome = {.reason = "it holds, but perhaps only because a route is never set"};
    }
    outcome.rule = claims[id].rule;
    outcome.sentence = claims[id].sentence;
    proof.outcomes.push_back(std::move(outcome));
  }
  for (const RouteId route : routes) {
    proof.outcomes.push_back(
        {"can-be-set", fmt::format("route {} can be set", logic.routes[route].id),
         unset.contains(route) ? Verdict::undecided : Verdict::proved,
         unset.contains(route) ? "it was not set when asked for in an empty, healthy station" : ""});
  }
  std::ranges::move(decided, std::back_inserter(proof.outcomes));
  return proof;
}

}  // namespace tappet::verify::prove
