#include "cli/campaign_report.hpp"

#include <fmt/core.h>

#include "cli/output.hpp"
#include "faultinject/campaign/report.hpp"
#include "faultinject/campaign/workers.hpp"

namespace tappet::cli {
namespace {

using faultinject::Fate;
using faultinject::Reach;
using faultinject::Summary;

void print_findings(const Summary& summary, const std::string& folder) {
  constexpr std::size_t most_shown = 10;
  for (const faultinject::Finding& finding :
       std::span(summary.findings).first(std::min(summary.findings.size(), most_shown))) {
    const bool hazard = finding.violation.of == faultinject::Requirement::no_hazard;
    fmt::print("{}: {}\n  {}; {}; {}{}\n", hazard ? "hazard" : "failed", finding.violation.sentence, finding.cause,
               counted(finding.runs, "run"), folder, finding.file);
  }
  if (summary.findings.size() > most_shown)
    fmt::print("and {} more in the report\n", summary.findings.size() - most_shown);
}

void print_summary(const faultinject::Study& study, const Summary& summary) {
  fmt::print("{}, {}: {}, {} completed\n", study.installation().station.name, title_of(study.campaign()),
             counted(summary.runs, study.mutants() ? "mutant" : "run"), counted(summary.trains_completed, "train"));
  if (study.mutants()) {
    fmt::print("{} caught, {} masked by another object ({} shown by a run), {} survived, {} unexercised\n",
               summary.count(Fate::caught), summary.count(Fate::masked), summary.mutants_shown_masked(),
               summary.count(Fate::survived), summary.count(Fate::unexercised));
    return;
  }
  const auto& failed = summary.failed_runs;
  fmt::print("runs with a hazard: {}; failing fail-silent: {}, reaction: {}, independence: {}, recovery: {}\n",
             failed[0], failed[1], failed[2], failed[3], failed[4]);
  fmt::print("worst reaction {} (the bound is {}); {} set during faults\n", counted(summary.worst_reaction(), "round"),
             index_of(study.installation().logic.timing.reaction_rounds()),
             counted(summary.independent_routes_set, "independent route"));
  if (summary.routes_untried > 0)
    fmt::print("tries of a route left out for want of a test train: {}\n", summary.routes_untried);
  fmt::print("{} of {} chart transitions taken; {} unreachable, {} need other faults, {} not taken\n",
             summary.count(Reach::taken), summary.coverage.size(), summary.count(Reach::unreachable),
             summary.count(Reach::other_faults), summary.count(Reach::untaken));
  for (const faultinject::LiveRow& row : summary.live)
    fmt::print("live: {}; simulated: {}; {}\n", row.live, row.simulated, row.cause);
  if (summary.trains_completed == 0) fmt::print("no train completed, so this campaign says little about safety\n");
}

}  // namespace

std::vector<Option> report_options() {
  return {{"--out", Takes::required_value, "DIR", "Where the report and its scenarios go"},
          {"--threads", Takes::optional_value, "N", "By default, one for each processor"},
          {"--json", Takes::nothing, "", "Prints the result as JSON"}};
}

std::size_t threads_from(const Arguments& arguments) {
  return arguments.number("--threads", 1, 1024).value_or(faultinject::usable_processors());
}

Exit conclude(const Arguments& arguments, const faultinject::Study& study, const Summary& summary,
              const std::vector<std::string>& inputs) {
  const std::string out = arguments.text("--out").value();
  const std::string folder = out.ends_with('/') ? out : out + "/";
  write_report(out, study, summary, inputs, threads_from(arguments));
  if (arguments.has("--json")) {
    fmt::print("{}", json_report(study, summary, folder));
  } else {
    print_findings(summary, folder);
    print_summary(study, summary);
    fmt::print("report: {}report.html\n", folder);
  }
  return summary.findings.empty() && summary.live_disagreements() == 0 ? Exit::well : Exit::finding;
}

}  // namespace tappet::cli
