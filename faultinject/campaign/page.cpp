// The report as one HTML page. Whatever comes from a station passes through as_markup, and the page's own policy
// forbids scripts and fetches in case something did not.

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "faultinject/campaign/report.hpp"

namespace tappet::faultinject {
namespace {

constexpr std::string_view page_style = R"(
body{font:15px/1.45 system-ui,sans-serif;color:#1b1f23;background:#fff;max-width:1400px;margin:0 auto;padding:16px 24px 48px}
h1{font-size:26px;margin:12px 0 2px}h2{font-size:19px;margin:32px 0 6px}p{margin:6px 0;max-width:900px}a{color:#0b5cad}
nav a{margin-right:14px}.scroll{overflow-x:auto}.note{color:#555}.bad{color:#b3261e}
.verdict{max-width:none;margin:14px 0;padding:10px 14px;font-weight:600;border-left:5px solid #1e7b3c;background:#e9f6ec}
.verdict.failed{border-color:#b3261e;background:#fdecea}
table{border-collapse:collapse;font-size:13px;margin:8px 0}td,th{text-align:left;vertical-align:top;padding:4px 9px;border-bottom:1px solid #dde1e5}
th{background:#f1f3f5;position:sticky;top:0}td a{white-space:nowrap}
.mark{padding:1px 7px;border-radius:9px;white-space:nowrap;background:#eceff1}
.red{background:#b3261e;color:#fff}.amber{background:#ffe2a8}.green{background:#d5efdb}
.legend{font-size:13px}.legend i{display:inline-block;width:22px;height:10px;margin:0 5px 0 12px}
summary{cursor:pointer;margin:8px 0}pre{background:#f1f3f5;padding:10px;overflow-x:auto;font-size:12px}
@media print{nav{display:none}th{position:static}tr{break-inside:avoid}}
)";

/// The colour of a word that classes a row.
std::string_view colour_of(std::string_view word) {
  for (const std::string_view grave : {"hazard", "breach", "failed", "differs"}) {
    if (word == grave) return " red";
  }
  for (const std::string_view doubtful : {"undetected", "not taken", "survived"}) {
    if (word == doubtful) return " amber";
  }
  for (const std::string_view good : {"restrictive", "held", "taken", "caught", "agrees"}) {
    if (word == good) return " green";
  }
  return "";
}

std::string html_table(const Table& table) {
  const std::vector<std::string>& headings = table.front();
  std::string html = "<div class=scroll><table><thead><tr>";
  for (const std::string& heading : headings) html += fmt::format("<th>{}</th>", heading);
  html += "</tr></thead><tbody>\n";
  for (const std::vector<std::string>& row : std::span(table).subspan(1)) {
    html += "<tr>";
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string& heading = headings[column];
      std::string cell = as_markup(row[column]);
      if (heading == "Shown by") {
        cell = fmt::format("<a href=\"{}\">{}</a>", cell, cell.substr(cell.rfind('/') + 1));
      } else if (heading == "Outcome" || heading == "Status" || heading == "Fate") {
        cell = fmt::format("<span class=\"mark{}\">{}</span>", colour_of(row[column]), cell);
      }
      html += "<td>" + cell + "</td>";
    }
    html += "</tr>\n";
  }
  return html + "</tbody></table></div>\n";
}

/// The heading, and the rows that have this word in this column.
Table rows_where(const Table& table, std::size_t column, std::string_view word) {
  Table part{table.front()};
  std::ranges::copy_if(std::span(table).subspan(1), std::back_inserter(part),
                       [&](const std::vector<std::string>& row) { return row[column] == word; });
  return part;
}

std::string folded(std::string_view title, const Table& table) {
  if (table.size() == 1) return "";
  return fmt::format("<details><summary>{} ({})</summary>{}</details>\n", title, table.size() - 1, html_table(table));
}

std::string verdict_of(const Study& study, const Summary& summary) {
  std::string text;
  if (study.mutants()) {
    text = fmt::format("Of {} mutants, {} were caught and {} were masked by another object's check.", summary.runs,
                       summary.count(Fate::caught), summary.count(Fate::masked));
  } else if (summary.findings.empty()) {
    text = fmt::format("Every check held in all {} runs, in which {} trains completed.", summary.runs,
                       summary.trains_completed);
    if (summary.trains_completed == 0) text += " With no train, that says little about safety.";
  } else {
    text = fmt::format("{} of {} runs ended in a hazard. There are {} findings in all.", summary.failed_runs.front(),
                       summary.runs, summary.findings.size());
  }
  if (summary.live_disagreements() > 0) text += " Live runs disagree with the simulator.";
  const bool failed = !summary.findings.empty() || summary.live_disagreements() > 0;
  return fmt::format("<p class=\"verdict{}\">{}</p>\n", failed ? " failed" : "", text);
}

std::string scope_of(const Study& study, const Summary& summary) {
  const nodes::Installation& installation = study.installation();
  const Campaign& campaign = study.campaign();
  std::string text = fmt::format(
      "The {} model: {} objects on {} nodes, and {} routes counting admissions. A round of {}, a hold of {}, seed {}. "
      "{:.1f} hours of railway time.",
      campaign.install.model, installation.logic.controlled_objects(), installation.controllers.size(),
      installation.logic.routes.size(), format_duration(campaign.install.round), campaign.install.hold, campaign.seed,
      in_seconds(installation.logic.timing.round) * static_cast<double>(summary.rounds) / 3600);
  if (summary.shard.count > 1)
    text += fmt::format(" <b>Only shard {} of {}.</b>", summary.shard.number, summary.shard.count);
  if (campaign.sample) text += " <b>Only a sample of the campaign's runs.</b>";
  if (campaign.objects) text += fmt::format(" <b>Only these objects:</b> {}.", as_markup(joined(*campaign.objects)));
  return "<p class=note>" + text + "</p>\n";
}

std::string checks_of(const Study& study, const Summary& summary) {
  const std::array<std::pair<std::string, std::string>, requirement_count> checks{{
      {"No hazard",
       fmt::format("{} signals cleared and {} trains completed", summary.routes_set, summary.trains_completed)},
      {"No route that needs a silent object is set",
       fmt::format("{} tries at routes that read a failed object", summary.dependent_routes_tried)},
      {"Signals are at stop within the reaction bound",
       fmt::format("at worst {} rounds, against {}", summary.worst_reaction(),
                   index_of(study.installation().logic.timing.reaction_rounds()))},
      {"Every independent route can still be set",
       fmt::format("{} were set during faults", summary.independent_routes_set)},
      {"The station recovers after repair",
       fmt::format("{} recoveries, {} with the emergency release", summary.recovered, summary.emergency_releases)},
  }};
  Table table{{"Check", "Status", "Failing runs", "Evidence"}};
  for (std::size_t index = 0; index < checks.size(); ++index) {
    const std::size_t failed = summary.failed_runs.at(index);
    table.push_back(
        {checks.at(index).first, failed > 0 ? "failed" : "held", std::to_string(failed), checks.at(index).second});
  }
  Table hazards{{"Hazard", "Status", "Failing runs", "What must never happen"}};
  for (const railway::HazardCheck& check : hazard_checks(study.installation().station.layout)) {
    const std::size_t failed = summary.count(check);
    hazards.push_back(
        {std::string(check.name), failed > 0 ? "failed" : "held", std::to_string(failed), std::string(check.meaning)});
  }
  std::string html = html_table(table);
  if (summary.routes_untried > 0) {
    html += fmt::format(
        "<p class=note>Tries left out of these checks, because no test train could be brought to the route: {}.</p>",
        summary.routes_untried);
  }
  return html + "<p>The first check, hazard by hazard. A run ends at its first, and counts for that one.</p>" +
         html_table(hazards);
}

std::string findings_of(const Summary& summary) {
  Table table{{"Outcome", "What happened", "First found with", "Runs", "Steps", "Shown by"}};
  for (const Finding& finding : summary.findings) {
    table.push_back({finding.violation.of == Requirement::no_hazard ? "hazard" : "breach", finding.violation.sentence,
                     finding.cause, std::to_string(finding.runs), std::to_string(finding.scenario.steps.size()),
                     finding.file});
  }
  return "<p>Each is shrunk to a scenario with no step to spare. <code>tappet replay FILE</code> plays it.</p>" +
         html_table(table);
}

std::string fmea_of(const Study& study, const Summary& summary) {
  const bool mixed = study.campaign().method != Method::singles;
  return fmt::format(
             "<p>Each row is the worst of all runs with that fault{}. <i>Masked</i>: no effect. <i>Restrictive</i>: "
             "safe, at a cost in routes or time. <i>Undetected</i>: the logic was misled and showed nothing, but no "
             "hazard followed in these runs. <i>Breach</i>: another check failed.</p>",
             mixed ? ", <b>whatever other faults they had</b>" : "") +
         html_table(fmea_table(study, summary));
}

std::string coverage_of(const Summary& summary) {
  constexpr std::size_t status = 4;
  const Table table = coverage_table(summary);
  Table remarkable{table.front()};
  std::ranges::copy_if(std::span(table).subspan(1), std::back_inserter(remarkable),
                       [](const auto& row) { return !row.back().empty(); });
  return fmt::format(
             "<p>The charts' tables have {} transitions, of which {} were taken. {} cannot be reached in a wired "
             "station, {} need other faults, and {} were missed for no known reason.</p>",
             summary.coverage.size(), summary.count(Reach::taken), summary.count(Reach::unreachable),
             summary.count(Reach::other_faults), summary.count(Reach::untaken)) +
         (remarkable.size() > 1 ? html_table(remarkable) : "") +
         folded("Taken", rows_where(table, status, name_of(Reach::taken)));
}

std::string mutants_of(const Summary& summary) {
  constexpr std::size_t fate_column = 2;
  const std::array<std::string, 4> meanings{
      "A check of the campaign failed.",
      fmt::format(
          "No check failed, and another object requires the same term. For {} of these, a run passes with either "
          "check and fails without both.",
          summary.mutants_shown_masked()),
      "No check failed, and no other object requires the same term.",
      "In no run did the term alone decide anything, as the bus showed it."};
  Table overview{{"Fate", "Mutants", "Meaning"}};
  const Table table = mutant_table(summary);
  std::string lists;
  for (const Fate fate : IdRange<Fate>(meanings.size())) {
    overview.push_back({std::string(name_of(fate)), std::to_string(summary.count(fate)), meanings.at(index_of(fate))});
    lists += folded(name_of(fate), rows_where(table, fate_column, name_of(fate)));
  }
  return "<p>Each mutant leaves out one term of one condition.</p>" + html_table(overview) + lists;
}

std::string live_of(const Summary& summary) {
  Table table{{"Run", "Simulated", "Live", "Status", "Detail"}};
  for (const LiveRow& row : summary.live)
    table.push_back({row.cause, row.simulated, row.live, row.live == row.simulated ? "agrees" : "differs", row.detail});
  return html_table(table);
}

}  // namespace

std::string html_report(const Study& study, const Summary& summary) {
  std::vector<std::pair<std::string_view, std::string>> sections;
  if (study.mutants()) {
    sections.emplace_back("Mutants", mutants_of(summary));
  } else {
    sections.emplace_back("Checks", checks_of(study, summary));
    sections.emplace_back("Routes lost", shaded_station(study, summary));
    if (!summary.findings.empty()) sections.emplace_back("Findings", findings_of(summary));
    sections.emplace_back("Reaction times",
                          "<p>Runs in which a fault took evidence from a signal at proceed, by their "
                          "slowest signal.</p>" +
                              reaction_chart(study, summary));
    if (!summary.live.empty()) sections.emplace_back("Live runs", live_of(summary));
    sections.emplace_back("Chart transitions", coverage_of(summary));
    sections.emplace_back("Failure modes and effects", fmea_of(study, summary));
  }
  sections.emplace_back("To repeat",
                        fmt::format("<p><code>tappet campaign campaign.yaml --out DIR</code> gives the digest "
                                    "<code>{:016x}</code>{}.</p><pre>",
                                    summary.digest, summary.shard.count > 1 ? " for this shard" : ""));
  const std::string campaign = to_yaml(study.campaign());
  for (std::size_t start = 0; start < campaign.size(); start = campaign.find('\n', start) + 1)
    sections.back().second += as_markup(campaign.substr(start, campaign.find('\n', start) - start)) + "\n";
  sections.back().second += "</pre>";

  std::string links;
  std::string body;
  for (std::size_t index = 0; index < sections.size(); ++index) {
    links += fmt::format("<a href=\"#part-{}\">{}</a> ", index + 1, sections[index].first);
    body += fmt::format("<h2 id=\"part-{}\">{}</h2>\n{}\n", index + 1, sections[index].first, sections[index].second);
  }
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">"
      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">"
      "<meta name=\"viewport\" content=\"width=device-width, "
      "initial-scale=1\"><title>{0}</title><style>{1}</style></head>\n"
      "<body><h1>{0}</h1>\n{2}{3}<nav>{4}</nav>\n{5}</body></html>\n",
      as_markup(study.installation().station.name + ": " + title_of(study.campaign())), page_style,
      scope_of(study, summary), verdict_of(study, summary), links, body);
}

}  // namespace tappet::faultinject
