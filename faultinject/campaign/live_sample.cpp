#include "faultinject/campaign/live_sample.hpp"

#include <fmt/core.h>

#include "faultinject/live/live_run.hpp"
#include "faultinject/simulation.hpp"

namespace tappet::faultinject {
namespace {

std::string in_a_word(const Verdict& verdict) {
  if (!verdict.hazards.empty()) return "hazard";
  return verdict.failures.empty() ? "passed" : "breach";
}

/// Up to half of them are runs that failed.
std::vector<std::size_t> choose_runs(const Results& results, std::size_t count, std::uint64_t seed) {
  std::vector<std::size_t> failed;
  std::vector<std::size_t> passed;
  for (const auto& [number, result] : results) (result.violations.empty() ? passed : failed).push_back(number);
  keep_sample(failed, std::max((count + 1) / 2, count - std::min(count, passed.size())), seed);
  keep_sample(passed, count - failed.size(), seed);
  failed.insert(failed.end(), passed.begin(), passed.end());
  return failed;
}

Verdict simulated(const nodes::Installation& installation, const Scenario& scenario) {
  const auto simulation = simulate(installation, scenario);
  Trial& trial = simulation->trial();
  while (!trial.finished() && trial.yard().oracle().hazards().empty()) simulation->run_round();
  return trial.verdict();
}

}  // namespace

std::vector<LiveRow> repeat_live(const Study& study, const Results& results, const nodes::Installation& installation,
                                 std::size_t count, const std::function<void(const std::string&)>& tell) {
  std::vector<LiveRow> rows;
  const std::vector<std::size_t> chosen = choose_runs(results, count, study.campaign().seed);
  for (const std::size_t number : chosen) {
    const Run run = study.plan().run(number);
    const Verdict expected = simulated(installation, run.scenario);
    const std::string cause = study.plan().describe(run);
    tell(fmt::format("live run {} of {}, about {:.0f} s: {}", rows.size() + 1, chosen.size(),
                     in_seconds(expected.length) / installation.options.speed, cause));

    LiveRun live(installation, run.scenario);
    bool stopped = false;
    live.trial().yard().listen([&] {
      if (!live.trial().yard().oracle().hazards().empty() && !std::exchange(stopped, true)) live.stop();
    });
    const LiveVerdict found = live.run_to_end();
    if (found.interrupted && !stopped) throw InputError("interrupted; the same command will resume");

    const Verdict& verdict = found.verdict;
    std::string detail =
        fmt::format("trains {} live and {} simulated; worst reaction {} and {} rounds; {} rounds missed",
                    verdict.trains_completed, expected.trains_completed, verdict.worst_reaction_rounds,
                    expected.worst_reaction_rounds, found.punctuality.missed_rounds);
    if (!verdict.all_is_well())
      detail += "; " + (verdict.hazards.empty() ? verdict.failures.front() : verdict.hazards.front().sentence);
    if (!found.advice.empty()) detail += "; " + found.advice;
    rows.push_back({number, cause, in_a_word(expected), in_a_word(verdict), detail});
  }
  return rows;
}

}  // namespace tappet::faultinject
