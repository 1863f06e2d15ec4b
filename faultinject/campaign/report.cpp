#include "faultinject/campaign/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "base/files.hpp"
#include "base/text.hpp"
#include "faultinject/campaign/workers.hpp"
#include "railway/csv/sheet.hpp"

namespace tappet::faultinject {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

constexpr int report_version = 1;

std::vector<std::string> ids_of(const Study& study, const std::set<railway::RouteId>& routes) {
  std::vector<std::string> ids;
  ids.reserve(routes.size());
  for (const railway::RouteId route : routes) ids.push_back(study.installation().logic.routes[route].id);
  return ids;
}

Json findings_of(const Summary& summary, Requirement requirement, const std::string& folder) {
  Json list = Json::array();
  for (const Finding& finding : summary.findings) {
    const Violation& violation = finding.violation;
    if (violation.of != requirement) continue;
    list.push_back({{"kind", violation.kind.empty() ? name_of(requirement) : violation.kind},
                    {"element", violation.element},
                    {"time", in_seconds(violation.time)},
                    {"message", violation.sentence},
                    {"cause", finding.cause},
                    {"runs", finding.runs},
                    {"scenario", folder + finding.file}});
  }
  return list;
}

Json fmea_of(const Study& study, const Summary& summary, const std::string& folder) {
  Json list = Json::array();
  for (const FmeaRow& row : summary.fmea) {
    list.push_back({{"element", study.plan().targets()[row.blow.target].id},
                    {"mode", row.blow.kind->name},
                    {"local_effect", local_effect(*row.blow.kind)},
                    {"station_effect", row.station_effect},
                    {"detection", row.detection},
                    {"reaction_rounds", row.reaction_rounds},
                    {"routes_lost", ids_of(study, row.lost)},
                    {"outcome", name_of(row.outcome)},
                    {"runs", row.runs},
                    {"hazardous_runs", row.hazardous_runs},
                    {"scenario", folder + row.file}});
  }
  return list;
}

std::string csv_of(const Table& table) {
  std::string text;
  for (const std::vector<std::string>& row : table) {
    text += railway::csv::write_record(row);
    if (!text.ends_with('\n')) text += '\n';
  }
  return text;
}

std::string test_case(std::string_view group, std::string_view name, std::string_view failure) {
  const std::string head = fmt::format(R"(    <testcase classname="{}" name="{}")", as_markup(group), as_markup(name));
  return failure.empty() ? head + "/>\n"
                         : fmt::format("{}><failure message=\"{}\"/></testcase>\n", head, as_markup(failure));
}

void write_unless_input(const std::string& path, std::string_view content, const std::vector<std::string>& inputs) {
  if (std::ranges::none_of(inputs, [&](const std::string& input) { return same_file(path, input); }))
    write_file(path, content);
}

/// Those of an earlier campaign would no longer fit the station beside them.
void remove_old_scenarios(const std::string& folder) {
  std::vector<std::string> prefixes{"run-"};
  for (const Requirement requirement : IdRange<Requirement>(requirement_count))
    prefixes.push_back(fmt::format("{}-", name_of(requirement)));
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    const std::string stem = entry.path().stem();
    const std::size_t digits = stem.find_last_not_of("0123456789") + 1;
    if (entry.path().extension() == ".yaml" && digits < stem.size() &&
        std::ranges::count(prefixes, stem.substr(0, digits)) > 0)
      fs::remove(entry.path());
  }
}

void write_scenario(const std::string& path, Scenario scenario, const std::vector<std::string>& remarks) {
  scenario.station = "station.yaml";
  std::string text;
  for (std::string remark : remarks) {
    std::ranges::replace_if(remark, [](unsigned char letter) { return letter < ' '; }, ' ');
    text += "# " + remark + "\n";
  }
  write_file(path, text + to_yaml(scenario));
}

}  // namespace

std::string as_markup(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    if (std::string_view("<>&\"'").find(letter) != std::string_view::npos) {
      escaped += fmt::format("&#{};", static_cast<int>(letter));
    } else {
      // XML has no way to write most control characters.
      escaped += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
    }
  }
  return escaped;
}

std::string title_of(const Campaign& campaign) {
  constexpr std::array<std::string_view, 3> adjectives{"single", "paired", "random"};
  if (campaign.method == Method::mutants) return "mutants of the logic";
  std::vector<std::string> kinds;
  kinds.reserve(campaign.kinds.size());
  for (const FaultKind* kind : campaign.kinds) kinds.emplace_back(kind->name);
  const std::string_view adjective = adjectives.at(index_of(campaign.method));
  return kinds.empty() ? fmt::format("{} {} faults", adjective, name_of(campaign.faults))
                       : fmt::format("{} faults ({})", adjective, joined(kinds));
}

Table fmea_table(const Study& study, const Summary& summary) {
  Table table{{"Element", "Type", "Failure mode", "Local effect", "Effect on the station", "Detection",
               "Reaction (rounds)", "Routes lost", "Outcome", "Runs", "Shown by"}};
  for (const FmeaRow& row : summary.fmea) {
    const Target& target = study.plan().targets()[row.blow.target];
    table.push_back(
        {target.id, target.type, std::string(row.blow.kind->name), std::string(local_effect(*row.blow.kind)),
         row.station_effect, row.detection, row.reaction_rounds > 0 ? std::to_string(row.reaction_rounds) : "",
         joined(ids_of(study, row.lost)), std::string(name_of(row.outcome)), std::to_string(row.runs), row.file});
  }
  return table;
}

Table coverage_table(const Summary& summary) {
  Table table{{"Chart", "From", "To", "Runs", "Status", "Reason"}};
  for (const CoverageRow& row : summary.coverage) {
    table.push_back({std::string(row.transition.chart->name), std::string(row.transition.from),
                     std::string(row.transition.to), std::to_string(row.runs), std::string(name_of(row.reach)),
                     row.reason});
  }
  return table;
}

Table mutant_table(const Summary& summary) {
  Table table{{"Object", "Mutant", "Fate", "Also checked by", "Evidence"}};
  for (const auto& [object, change, result] : summary.mutants) {
    table.push_back({object, change, std::string(name_of(result.fate)), joined(result.checked_by),
                     result.shown ? "only without all of these checks: " + result.evidence : result.evidence});
  }
  return table;
}

std::string json_report(const Study& study, const Summary& summary, const std::string& folder) {
  const Campaign& campaign = study.campaign();
  Json report{{"tappet_report", report_version},
              {"station", study.installation().station.name},
              {"model", campaign.install.model},
              {"faults", name_of(campaign.faults)},
              {"method", name_of(campaign.method)},
              {"seed", campaign.seed},
              {"shard", fmt::format("{}/{}", summary.shard.number, summary.shard.count)},
              {"runs", summary.runs},
              {"rounds", summary.rounds},
              {"routes_set", summary.routes_set},
              {"trains_completed", summary.trains_completed},
              {"hazards", findings_of(summary, Requirement::no_hazard, folder)},
              {"independence_violations", findings_of(summary, Requirement::independence, folder)},
              {"fail_silent_violations", findings_of(summary, Requirement::fail_silent, folder)},
              {"reaction_violations", findings_of(summary, Requirement::reaction, folder)},
              {"recovery_failures", findings_of(summary, Requirement::recovery, folder)},
              {"worst_reaction_rounds", summary.worst_reaction()},
              {"reaction_bound_rounds", index_of(study.installation().logic.timing.reaction_rounds())},
              {"independent_routes_set", summary.independent_routes_set},
              {"dependent_routes_tried", summary.dependent_routes_tried},
              {"routes_untried", summary.routes_untried},
              {"recovered", summary.recovered},
              {"digest", fmt::format("{:016x}", summary.digest)},
              {"fmea", fmea_of(study, summary, folder)}};

  Json& checks = report["hazard_checks"] = Json::array();
  for (const railway::HazardCheck& check : hazard_checks(study.installation().station.layout)) {
    checks.push_back({{"name", check.name}, {"meaning", check.meaning}, {"failing_runs", summary.count(check)}});
  }
  Json& transitions = report["transitions"] = Json::array();
  for (const auto& [transition, runs, reach, reason] : summary.coverage) {
    transitions.push_back({{"chart", transition.chart->name},
                           {"from", transition.from},
                           {"to", transition.to},
                           {"runs", runs},
                           {"status", name_of(reach)},
                           {"reason", reason}});
  }
  Json& mutants = report["mutants"] = Json::array();
  for (const auto& [object, change, result] : summary.mutants) {
    mutants.push_back({{"object", object},
                       {"mutant", change},
                       {"fate", name_of(result.fate)},
                       {"checked_by", result.checked_by},
                       {"shown", result.shown},
                       {"evidence", result.evidence}});
  }
  Json& live = report["live"] = Json::array();
  for (const LiveRow& row : summary.live) {
    live.push_back({{"run", row.run + 1},
                    {"cause", row.cause},
                    {"simulated", row.simulated},
                    {"live", row.live},
                    {"detail", row.detail}});
  }
  return report.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string junit_report(const Study& study, const Summary& summary) {
  std::string cases;
  std::size_t tests = 0;
  std::size_t failures = 0;
  const auto add = [&](std::string_view group, std::string_view name, const std::string& failure) {
    cases += test_case(group, name, failure);
    ++tests;
    failures += failure.empty() ? 0 : 1;
  };
  const auto add_check = [&](std::string_view group, std::string_view name, std::size_t failed) {
    add(group, name, failed > 0 ? fmt::format("failed in {} of {} runs", failed, summary.runs) : "");
  };
  for (const Requirement requirement : IdRange<Requirement>(requirement_count))
    add_check("checks", name_of(requirement), summary.failed_runs.at(index_of(requirement)));
  for (const railway::HazardCheck& check : hazard_checks(study.installation().station.layout))
    add_check("hazards", check.name, summary.count(check));
  for (const FmeaRow& row : summary.fmea) {
    add(study.plan().targets()[row.blow.target].id, row.blow.kind->name,
        row.outcome >= OutcomeClass::breach ? fmt::format("{}; see {}", row.station_effect, row.file) : "");
  }
  for (const LiveRow& row : summary.live)
    add("live", row.cause,
        row.live != row.simulated ? fmt::format("{} live, but {} simulated", row.live, row.simulated) : "");

  const std::string name = as_markup(study.installation().station.name + ": " + title_of(study.campaign()));
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite name=\"{}\" tests=\"{}\" "
      "failures=\"{}\">\n{}"
      "  </testsuite>\n</testsuites>\n",
      name, tests, failures, cases);
}

void make_folder(const std::string& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error)
    throw InputError(Origin{folder}, fmt::format("cannot make this folder: {}; give another --out", error.message()));
}

void write_campaign(const std::string& folder, const Study& study, const std::vector<std::string>& inputs) {
  make_folder(folder + "/scenarios");
  write_unless_input(folder + "/scenarios/station.yaml", study.station_yaml(), inputs);
  Campaign campaign = study.campaign();
  campaign.station = "scenarios/station.yaml";
  write_unless_input(folder + "/campaign.yaml", to_yaml(campaign), inputs);
}

void write_report(const std::string& folder, const Study& study, const Summary& summary,
                  const std::vector<std::string>& inputs, std::size_t threads) {
  write_campaign(folder, study, inputs);
  remove_old_scenarios(folder + "/scenarios");
  for (const Finding& finding : summary.findings)
    write_scenario(folder + "/" + finding.file, finding.scenario,
                   {finding.violation.sentence, "Shrunk from: " + finding.cause});
  for_each_in_parallel(summary.fmea.size(), threads, [&](std::size_t index) {
    const FmeaRow& row = summary.fmea[index];
    if (!row.own_file) return;
    const Run run = study.plan().run(row.run);
    write_scenario(folder + "/" + row.file, run.scenario, {study.plan().describe(run)});
  });

  if (study.mutants()) {
    write_unless_input(folder + "/mutants.csv", csv_of(mutant_table(summary)), inputs);
  } else {
    write_unless_input(folder + "/fmea.csv", csv_of(fmea_table(study, summary)), inputs);
    write_unless_input(folder + "/coverage.csv", csv_of(coverage_table(summary)), inputs);
  }
  write_unless_input(folder + "/report.json", json_report(study, summary), inputs);
  write_unless_input(folder + "/junit.xml", junit_report(study, summary), inputs);
  write_unless_input(folder + "/report.html", html_report(study, summary), inputs);
}

}  // namespace tappet::faultinject
