#include "verify/compare/compare.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/compare_service.hpp"
#include "cli/installation_options.hpp"
#include "cli/mutant_options.hpp"
#include "cli/output.hpp"
#include "statecharts/models.hpp"
#include "verify/compare/episodes.hpp"
#include "verify/compare/figures.hpp"

namespace tappet::cli {
namespace {

using namespace verify::compare;
using Json = nlohmann::ordered_json;

constexpr Duration usual_traffic = std::chrono::minutes(10);
constexpr Duration usual_service = std::chrono::hours(1);
constexpr std::size_t usual_outages = 50;

struct Report {
  std::string station;
  std::size_t routes = 0;
  std::uint64_t seed = 0;
  std::array<std::string, 2> models;
  Comparison comparison;
  std::array<Figures, 2> figures;
  std::optional<ServiceReport> service;
};

/// The scenario files, or else automatic traffic.
std::vector<faultinject::Scenario> scenarios_from(const Arguments& arguments, Duration usual_length) {
  std::vector<faultinject::Scenario> scenarios;
  for (const std::string& file : arguments.all("--scenario")) scenarios.push_back(faultinject::read_scenario(file));
  if (scenarios.empty()) scenarios.push_back({.traffic = true, .logic_only = true});
  for (faultinject::Scenario& scenario : scenarios) {
    if (const auto length = arguments.duration("--for")) scenario.length = length;
    if (const auto seed = arguments.number("--seed")) scenario.seed = seed;
    if (!scenario.length && scenario.steps.empty()) scenario.length = usual_length;
  }
  return scenarios;
}

std::array<std::pair<const char*, Tally>, 6> tallies_of(const Coverage& coverage) {
  return {{{"set", coverage.set},
           {"entered", coverage.entered},
           {"released", coverage.released},
           {"dropped", coverage.dropped},
           {"cancelled", coverage.cancelled},
           {"forced", coverage.forced_free}}};
}

Json json_of(const Spread& spread) { return {{"mean", spread.mean}, {"worst", spread.worst}}; }

Json json_of(const Report& report) {
  Json json{{"models", report.models},      {"seed", report.seed},
            {"routes", report.routes},      {"stimuli", report.comparison.stimuli()},
            {"divergences", Json::array()}, {"sources", Json::object()}};
  for (const Divergence& divergence : report.comparison.divergences) {
    Json steps = Json::array();
    for (const Moment& moment : divergence.story)
      steps.push_back({{"stimulus", moment.stimulus}, {"effects", moment.effects}});
    json["divergences"].push_back({{"kind", name_of(divergence.upset.kind)},
                                   {"source", divergence.source},
                                   {"details", divergence.upset.details},
                                   {"found_after", divergence.found_after},
                                   {"steps", std::move(steps)}});
  }
  for (const SourceReport& source : report.comparison.sources) {
    Json& entry = json["sources"][source.name] = {
        {"episodes", source.episodes}, {"stimuli", source.stimuli}, {"racing", source.racing}};
    for (const auto& [name, tally] : tallies_of(source.coverage))
      entry[name] = {{"times", tally.times}, {"routes", tally.routes}};
  }
  for (const Figures& figures : report.figures) {
    json["figures"].push_back({{"nodes", figures.load.nodes},
                               {"rounds_to_set", json_of(figures.rounds_to_set)},
                               {"frames_per_round", figures.load.frames},
                               {"payload_bytes_per_round", figures.load.payload_bytes},
                               {"routes_lost_per_node", json_of(figures.routes_lost)},
                               {"objects_to_revalidate", json_of(figures.objects_to_revalidate)},
                               {"routes_to_revalidate", json_of(figures.routes_to_revalidate)}});
  }
  if (report.service) json["service"] = to_json(*report.service);
  return json;
}

/// Effects that both models share stand on one line, and the others are marked.
void print_moment(const Moment& moment, std::size_t width) {
  const auto& [left, right] = moment.effects;
  for (const std::string& effect : left) {
    const bool shared = std::ranges::find(right, effect) != right.end();
    fmt::print("   {} {:{}} |{}\n", shared ? ' ' : '!', effect, width, shared ? " " + effect : "");
  }
  for (const std::string& effect : right) {
    if (std::ranges::find(left, effect) == left.end()) fmt::print("   ! {:{}} | {}\n", "", width, effect);
  }
}

void print_divergence(const Report& report, const Divergence& divergence) {
  std::size_t width = report.models[0].size();
  for (const Moment& moment : divergence.story) {
    for (const std::string& effect : moment.effects[0]) width = std::max(width, effect.size());
  }
  fmt::print("divergence ({}) from source \"{}\", shrunk from {} stimuli to {}\n     {:{}} | {}\n",
             name_of(divergence.upset.kind), divergence.source, divergence.found_after, divergence.story.size(),
             report.models[0], width, report.models[1]);
  for (std::size_t index = 0; index < divergence.story.size(); ++index) {
    fmt::print("{:>3}. {}\n", index + 1, divergence.story[index].stimulus);
    print_moment(divergence.story[index], width);
  }
  for (const std::string& detail : divergence.upset.details) fmt::print("  => {}\n", detail);
  fmt::print("\n");
}

void print_coverage(const Report& report) {
  fmt::print("{:<10}{:>9}{:>8}", "source", "compared", "racing");
  for (const auto& [name, tally] : tallies_of({})) fmt::print("{:>13}", name);
  for (const SourceReport& source : report.comparison.sources) {
    fmt::print("\n{:<10}{:>9}{:>8}", source.name, source.stimuli, source.racing);
    for (const auto& [name, tally] : tallies_of(source.coverage))
      fmt::print("{:>13}", fmt::format("{} ({})", tally.times, tally.routes));
  }
  fmt::print("\nIn brackets: how many of the {} routes, admissions included.\n\n", report.routes);
}

void print_figures(const Report& report) {
  constexpr std::string_view row = "{:<52}{:>14}{:>14}\n";
  const auto counts = [&](const char* title, std::size_t BusLoad::* figure) {
    fmt::print(row, title, report.figures[0].load.*figure, report.figures[1].load.*figure);
  };
  const auto spreads = [&](const char* title, Spread Figures::* figure) {
    const auto text = [&](const Figures& of) {
      return fmt::format("{:.1f} / {}", (of.*figure).mean, (of.*figure).worst);
    };
    fmt::print(row, title, text(report.figures[0]), text(report.figures[1]));
  };
  fmt::print(row, "mean / worst", report.models[0], report.models[1]);
  counts("controllers", &BusLoad::nodes);
  spreads("rounds to set a route, points in position", &Figures::rounds_to_set);
  counts("frames a round", &BusLoad::frames);
  counts("payload bytes a round", &BusLoad::payload_bytes);
  spreads("routes lost with one controller", &Figures::routes_lost);
  spreads("objects to revalidate when a route is withdrawn", &Figures::objects_to_revalidate);
  spreads("routes that need those objects", &Figures::routes_to_revalidate);
}

void print_report(const Report& report) {
  for (const Divergence& divergence : report.comparison.divergences) print_divergence(report, divergence);
  print_coverage(report);
  print_figures(report);
  if (report.service) {
    fmt::print("\n");
    print_service(*report.service);
  }
  fmt::print("\n{}: {} against {}, seed {}: {} in {} stimuli\n", report.station, report.models[0], report.models[1],
             report.seed, counted(report.comparison.divergences.size(), "divergence"), report.comparison.stimuli());
  if (report.routes == 0) fmt::print("the station has no route, so this says little\n");
}

/// Models with different rules answer a stimulus differently by design, so only their service is compared.
Exit report_service_alone(const Report& report, const Arguments& arguments) {
  const ServiceReport& service = report.service.value();
  if (arguments.has("--json")) {
    print_json(
        {{"models", report.models}, {"seed", report.seed}, {"routes", report.routes}, {"service", to_json(service)}});
  } else {
    print_service(service);
    fmt::print("\n{}: {} against {}, seed {}: {}; their rules differ, so they were not co-simulated\n", report.station,
               report.models[0], report.models[1], report.seed, counted(service.hazards().size(), "hazard"));
  }
  return service.hazards().empty() ? Exit::well : Exit::finding;
}

Exit run_compare(const Arguments& arguments) {
  Report report{.seed = arguments.number("--seed").value_or(faultinject::default_seed),
                .models = models_to_compare(arguments)};
  Plan plan{.table_tests = !arguments.has("--no-table-tests"), .seed = report.seed};
  plan.random_stimuli = arguments.number("--stimuli").value_or(plan.random_stimuli);

  nodes::InstallOptions options = install_options_from(arguments);
  options.model = report.models[0];
  const auto first = install_checked(arguments, options);
  if (!first) return Exit::finding;
  options.model = report.models[1];
  const nodes::Installation second = nodes::install(first->station, options);

  std::array contenders{Contender{report.models[0], first->logic}, Contender{report.models[1], second.logic}};
  if (list_mutants(arguments, {&contenders[0].logic, &contenders[1].logic})) return Exit::well;
  plant_faults(arguments, {&contenders[0].logic, &contenders[1].logic});
  report.station = first->station.name;
  report.routes = first->logic.routes.size();

  const bool rules_differ = std::ranges::any_of(
      report.models, [](const std::string& model) { return statecharts::model_named(model).own_rules; });
  if (rules_differ || arguments.all("--model").size() == 2) {
    report.service = compare_service({nodes::install(first->station, first->options, contenders[0].logic),
                                      nodes::install(second.station, second.options, contenders[1].logic)},
                                     scenarios_from(arguments, usual_service).front(),
                                     arguments.number("--outages").value_or(usual_outages));
  } else if (arguments.has("--outages")) {
    throw InputError("--outages is for the service figures; give --model twice to have those");
  }
  if (rules_differ) return report_service_alone(report, arguments);

  for (const faultinject::Scenario& scenario : scenarios_from(arguments, usual_traffic))
    plan.scenarios.push_back(record(*first, scenario));
  Cosimulation models(first->station, contenders);
  report.comparison = compare(models, plan);
  report.figures = {figures_of(*first), figures_of(second)};
  if (arguments.has("--json")) {
    print_json(json_of(report));
  } else {
    print_report(report);
  }
  const bool safe = !report.service || report.service->hazards().empty();
  return report.comparison.divergences.empty() && safe ? Exit::well : Exit::finding;
}

}  // namespace

Command compare_command() {
  std::vector<Option> options = installation_options();
  *std::ranges::find(options, "--model", &Option::name) = {
      "--model", Takes::many_values, "NAME", "The two models (geographic, functional); giving both adds their service"};
  options.insert(
      options.end(),
      {{"--stimuli", Takes::optional_value, "N", "How many random stimuli to compare (20000)"},
       {"--seed", Takes::optional_value, "N", "Seeds them, and the traffic (1)"},
       {"--scenario", Takes::many_values, "FILE", "Plays this instead of automatic traffic; repeatable"},
       {"--for", Takes::optional_value, "DURATION", "How long the traffic or each scenario runs (10m; service 1h)"},
       {"--outages", Takes::optional_value, "N", "For the service: fails at most N controllers in turn (50)"},
       {"--no-table-tests", Takes::nothing, "",
        "Leaves out the control table's tests, which are slow on a large station"},
       {"--json", Takes::nothing, "", "Prints the result as JSON"}});
  std::ranges::copy(mutant_options(), std::back_inserter(options));
  return {"compare", "Co-simulates two models, and sets their figures side by side", std::move(options), run_compare};
}

}  // namespace tappet::cli
