#include "faultinject/campaign/mutants.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "faultinject/campaign/workers.hpp"
#include "faultinject/trial.hpp"

namespace tappet::faultinject {
namespace {

using runtime::Mutation;
using runtime::Term;

constexpr std::uint64_t surveyed_runs_per_route = 60;
constexpr std::uint64_t runs_per_mutant = 8;

/// Faults that must never cause a hazard, so that any failure is the mutant's.
Campaign runs_for_mutants(const Campaign& campaign, std::size_t routes) {
  Campaign runs{.install = campaign.install, .seed = campaign.seed, .kinds = campaign.kinds};
  runs.sample = surveyed_runs_per_route * std::max<std::size_t>(routes, 1);
  if (!runs.kinds.empty()) return runs;
  for (const char* name : {"kill", "restart", "omit-receive", "stuck", "undetected", "stuck-occupied", "flicker",
                           "lamp-out", "lights-out", "barrier-stuck"})
    runs.kinds.push_back(&fault_kind(name));
  return runs;
}

/// The mutated inputs, beside the true ones.
struct Watchlist {
  runtime::Model model;
  std::vector<Mutation> mutations;
  std::vector<Term> mutated;
  std::vector<std::vector<std::size_t>> by_byte;  ///< Of a picture: the mutations whose cell reads or writes there.

  Watchlist(runtime::Model true_model, std::vector<Mutation> watched)
      : model(std::move(true_model)), mutations(std::move(watched)), by_byte(runtime::Picture(model).bytes().size()) {
    for (std::size_t index = 0; index < mutations.size(); ++index) {
      const Mutation& mutation = mutations[index];
      runtime::Cell& cell = model.cells[mutation.cell];
      const Term original = cell.inputs[mutation.input];
      runtime::apply(mutation, model);
      mutated.push_back(std::exchange(cell.inputs[mutation.input], original));

      const auto watch = [&](runtime::VariableId variable) {
        std::vector<std::size_t>& watchers = by_byte[model.variables[variable].bit / 8];
        if (watchers.empty() || watchers.back() != index) watchers.push_back(index);
      };
      for (const Term input : cell.inputs) model.conditions.for_each_variable(input, watch);
      std::ranges::for_each(cell.outputs, watch);
    }
  }

  [[nodiscard]] bool decides(std::size_t index, const runtime::Picture& picture, const Catalogue& catalogue) const {
    const Mutation& mutation = mutations[index];
    const runtime::Cell& cell = model.cells[mutation.cell];
    const auto holds = [&](Term term) {
      return model.conditions.holds(term, [&](runtime::VariableId variable) { return picture.value(variable); });
    };
    if (holds(mutation.term) || !holds(mutated[index]) || holds(cell.inputs[mutation.input]) ||
        picture.silent(owner_of(model, mutation.cell))) {
      return false;
    }
    if (cell.chart == nullptr) return true;

    runtime::InputSet inputs = 0;
    runtime::StateSet states = 0;
    for (std::size_t bit = 0; bit < cell.inputs.size(); ++bit)
      inputs |= static_cast<runtime::InputSet>(holds(cell.inputs[bit])) << bit;
    for (std::size_t bit = 0; bit < cell.outputs.size(); ++bit)
      states |= static_cast<runtime::StateSet>(picture.value(cell.outputs[bit])) << bit;
    return catalogue.next(*cell.chart, states, inputs) !=
           catalogue.next(*cell.chart, states, inputs | (1U << mutation.input));
  }
};

/// For each mutation, whether its term decided something. None did in a run that the true logic fails.
std::vector<bool> survey_run(const nodes::Installation& installation, const Scenario& scenario, const Watchlist& list,
                             const Catalogue& catalogue) {
  std::vector<bool> decided(list.mutations.size());
  std::vector<std::uint64_t> looked_at(list.mutations.size());
  std::vector<std::byte> before(list.by_byte.size());
  std::uint64_t revision = 0;
  const auto look = [&](Trial& trial) {
    const runtime::Picture& picture = trial.signaller().picture();
    if (std::exchange(revision, picture.revision()) == picture.revision()) return;
    for (std::size_t byte = 0; byte < before.size(); ++byte) {
      if (std::exchange(before[byte], picture.bytes()[byte]) == picture.bytes()[byte]) continue;
      for (const std::size_t index : list.by_byte[byte]) {
        if (!decided[index] && std::exchange(looked_at[index], revision) != revision)
          decided[index] = list.decides(index, picture, catalogue);
      }
    }
  };
  if (!play(installation, scenario, {.each_round = look}).violations.empty()) decided.assign(decided.size(), false);
  return decided;
}

}  // namespace

Mutants::Mutants(const nodes::Installation& installation, const Campaign& campaign, const Catalogue& catalogue)
    : installation_(&installation),
      catalogue_(&catalogue),
      runs_(installation, runs_for_mutants(campaign, installation.logic.routes.size())) {
  const runtime::Model& model = installation.logic.model;
  for (const runtime::CellId cell : model.cells.ids()) {
    const std::string& owner = model.objects[owner_of(model, cell)].id;
    for (const Mutation& mutation : mutations_of(model, cell)) {
      if (!campaign.objects || std::ranges::count(*campaign.objects, owner) > 0) chosen_.push_back(all_.size());
      all_.push_back(mutation);
    }
  }
  if (campaign.sample) keep_sample(chosen_, *campaign.sample, campaign.seed);
}

void Mutants::survey(std::size_t threads) {
  std::vector<Mutation> watched;
  watched.reserve(size());
  for (const std::size_t index : chosen_) watched.push_back(all_[index]);
  const Watchlist list(installation_->logic.model, std::move(watched));

  std::vector<std::vector<bool>> decided(runs_.size());
  for_each_in_parallel(runs_.size(), threads, [&](std::size_t run) {
    decided[run] = survey_run(*installation_, runs_.run(run).scenario, list, *catalogue_);
  });
  telling_runs_.assign(size(), {});
  for (std::size_t number = 0; number < size(); ++number) {
    for (std::size_t run = 0; run < runs_.size(); ++run) {
      if (decided[run][number]) telling_runs_[number].push_back(run);
    }
    keep_sample(telling_runs_[number], runs_per_mutant, chosen_[number]);
  }
}

nodes::Installation Mutants::mutant(const std::vector<Mutation>& mutations) const {
  statecharts::Logic logic = installation_->logic;
  for (const Mutation& mutation : mutations) runtime::apply(mutation, logic.model);
  return nodes::install(installation_->station, installation_->options, std::move(logic));
}

std::vector<Mutation> Mutants::same_checks_elsewhere(const Mutation& own) const {
  const runtime::Model& model = installation_->logic.model;
  std::vector<Mutation> others;
  // A timer counts while its term holds. It is not a check of it.
  std::ranges::copy_if(all_, std::back_inserter(others), [&](const Mutation& other) {
    return other.term == own.term && owner_of(model, other.cell) != owner_of(model, own.cell) &&
           model.cells[other.cell].kind != runtime::CellKind::timer;
  });
  return others;
}

Result Mutants::judge(std::size_t number) const {
  const std::vector<std::size_t>& telling = telling_runs_.at(number);
  Result total;
  MutantResult& found = total.mutant.emplace(MutantResult{Fate::unexercised});
  if (telling.empty()) return total;

  const auto failure = [&](const nodes::Installation& installation, std::size_t index) -> std::optional<std::string> {
    const Run run = runs_.run(index);
    const Result result = play(installation, run.scenario);
    total.rounds += result.rounds;
    total.trains_completed += result.trains_completed;
    total.routes_set += result.routes_set;
    if (result.violations.empty()) return std::nullopt;
    return fmt::format("{} ({})", result.violations.front().sentence, runs_.describe(run));
  };

  const nodes::Installation alone = mutant({mutation(number)});
  for (const std::size_t run : telling) {
    if (const auto how = failure(alone, run)) {
      found = {Fate::caught, *how};
      return total;
    }
  }

  const runtime::Model& model = installation_->logic.model;
  std::vector<Mutation> others = same_checks_elsewhere(mutation(number));
  found.fate = others.empty() ? Fate::survived : Fate::masked;
  if (others.empty()) return total;
  for (const Mutation& other : others) {
    const std::string& id = model.objects[owner_of(model, other.cell)].id;
    if (std::ranges::count(found.checked_by, id) == 0) found.checked_by.push_back(id);
  }
  const nodes::Installation without_others = mutant(others);
  others.push_back(mutation(number));
  const nodes::Installation without_any = mutant(others);
  for (const std::size_t run : telling) {
    const auto how = failure(without_any, run);
    if (!how || failure(without_others, run)) continue;
    found.evidence = *how;
    found.shown = true;
    break;
  }
  return total;
}

}  // namespace tappet::faultinject
