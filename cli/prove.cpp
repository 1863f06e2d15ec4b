#include "cli/prove.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "base/files.hpp"
#include "base/text.hpp"
#include "cli/installation_options.hpp"
#include "cli/mutant_options.hpp"
#include "cli/output.hpp"
#include "faultinject/campaign/workers.hpp"
#include "verify/equivalence/equivalence.hpp"
#include "verify/equivalence/refutation.hpp"

namespace tappet::cli {
namespace {

namespace equivalence = verify::equivalence;
namespace prove = verify::prove;
using Json = nlohmann::ordered_json;
using prove::Verdict;
using Files = std::map<const prove::Outcome*, std::string>;

constexpr std::chrono::seconds usual_limit{60};
constexpr std::size_t most_undecided_shown = 10;

/// In the order of Verdict.
constexpr std::array<const char*, 3> verdict_names{"proved", "refuted", "undecided"};

std::string folder_from(const Arguments& arguments, const std::string& option) {
  std::string folder = arguments.text(option).value();
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw InputError(fmt::format("{}: cannot make the folder {}: {}", option, folder, error.message()));
  return folder;
}

std::chrono::seconds limit_from(const Arguments& arguments) {
  const auto limit = std::chrono::ceil<std::chrono::seconds>(arguments.duration("--limit").value_or(usual_limit));
  if (limit.count() < 1 || limit > std::chrono::hours(24)) throw InputError("--limit: give a time from 1s to 24h");
  return limit;
}

std::size_t jobs_from(const Arguments& arguments) {
  return arguments.number("--jobs", 1, 256).value_or(faultinject::usable_processors());
}

void add_progress_options(const Arguments& arguments, prove::ProofOptions& options) {
  for (const char* option : {"--placements", "--routing", "--positions"}) {
    if (!arguments.has(option) || options.prover.decide != nullptr) continue;
    throw InputError(fmt::format("{} is for a model that decides deadlock and progress, and {} does not", option,
                                 install_options_from(arguments).model));
  }
  for (const std::string& item : arguments.listed("--placements")) {
    const Arguments one({{"--placements", {item}}});
    options.placements.insert(one.number("--placements", 1).value());
  }
  const std::string routing = arguments.text("--routing").value_or("free");
  if (routing != "free" && routing != "paired") {
    throw InputError(fmt::format("--routing: give free or paired, not {}", in_quotes(routing)));
  }
  options.routing = routing == "free" ? prove::Routing::free : prove::Routing::paired;
  options.most_positions = arguments.number("--positions", 1).value_or(options.most_positions);
}

prove::ProofOptions options_from(const Arguments& arguments, const statecharts::Logic& logic) {
  prove::ProofOptions options{.prover = prove::prover_of(install_options_from(arguments).model),
                              .trains = arguments.has("--trains"),
                              .jobs = jobs_from(arguments)};
  if (options.trains && !options.prover.has_trains) {
    throw InputError(fmt::format("the {} model has no properties of trains; leave out --trains",
                                 install_options_from(arguments).model));
  }
  options.searches = arguments.number("--searches").value_or(options.searches);
  options.only = changed_objects(arguments, logic, install_options_from(arguments));
  add_progress_options(arguments, options);
  if (arguments.has("--aiger")) {
    options.on_circuit = [folder = folder_from(arguments, "--aiger"), count = 0](const std::string& sentence,
                                                                                 const std::string& aiger) mutable {
      write_file(fmt::format("{}/{:04}.aig", folder, ++count), fmt::format("{}c\n{}\n", aiger, sentence));
    };
  }
  return options;
}

/// Returns the file of each outcome that has a counterexample.
Files save_counterexamples(const prove::Proof& proof, const runtime::Model& model, const Arguments& arguments) {
  Files files;
  if (!arguments.has("--out")) return files;
  for (const prove::Outcome& outcome : proof.outcomes) {
    if (!outcome.counterexample) continue;
    const std::string path =
        fmt::format("{}/counterexample-{}.yaml", folder_from(arguments, "--out"), files.size() + 1);
    write_file(path, to_yaml(*outcome.counterexample, model, provenance_of(arguments)));
    files[&outcome] = path;
  }
  return files;
}

void print_as_json(const prove::Proof& proof, const Files& files) {
  Json properties = Json::array();
  for (const prove::Outcome& outcome : proof.outcomes) {
    Json entry{{"rule", outcome.rule},
               {"property", outcome.sentence},
               {"verdict", verdict_names.at(index_of(outcome.verdict))}};
    if (!outcome.reason.empty()) entry["reason"] = outcome.reason;
    if (!outcome.story.empty()) entry["story"] = to_json(outcome.story);
    if (files.contains(&outcome)) entry["counterexample"] = files.at(&outcome);
    properties.push_back(std::move(entry));
  }
  print_json({{"proved", proof.count(Verdict::proved)},
              {"refuted", proof.count(Verdict::refuted)},
              {"undecided", proof.count(Verdict::undecided)},
              {"lemmas", proof.lemmas},
              {"circuits", proof.circuits},
              {"outside", proof.outside},
              {"properties", std::move(properties)}});
}

void print_as_text(const prove::Proof& proof, const Files& files) {
  std::map<std::string, std::array<std::size_t, 3>> by_rule;
  std::size_t undecided = 0;
  for (const prove::Outcome& outcome : proof.outcomes) {
    ++by_rule[outcome.rule].at(index_of(outcome.verdict));
    if (outcome.verdict == Verdict::undecided && ++undecided <= most_undecided_shown) {
      fmt::print("undecided ({}): {}\n  {}\n", outcome.rule, outcome.sentence, outcome.reason);
    }
  }
  if (undecided > most_undecided_shown) {
    fmt::print("and {} more undecided; --json lists them all\n", undecided - most_undecided_shown);
  }
  for (const prove::Outcome& outcome : proof.outcomes) {
    if (outcome.verdict != Verdict::refuted) continue;
    fmt::print("\nREFUTED ({}): {}\n", outcome.rule, outcome.sentence);
    print_story(outcome.story, outcome.counterexample ? "round" : "step");
    if (!files.contains(&outcome)) continue;
    fmt::print("  Play it again with: {} {}\n",
               outcome.counterexample ? "tappet replay" : "the same command and --replay", files.at(&outcome));
  }

  fmt::print("{}{:<20}{:>8}{:>9}{:>11}\n", proof.count(Verdict::proved) < proof.outcomes.size() ? "\n" : "", "rule",
             "proved", "refuted", "undecided");
  for (const auto& [rule, counts] : by_rule)
    fmt::print("{:<20}{:>8}{:>9}{:>11}\n", rule, counts[0], counts[1], counts[2]);
  fmt::print("{} proved, {} refuted, {} undecided ({}, {})\n", proof.count(Verdict::proved),
             proof.count(Verdict::refuted), undecided, counted(proof.lemmas, "lemma"),
             counted(proof.circuits, "distinct circuit"));
  for (const std::string& each : proof.outside) fmt::print("Outside the proof: {}\n", each);
}

Exit report(const prove::Proof& proof, const Files& files, const Arguments& arguments) {
  (arguments.has("--json") ? print_as_json : print_as_text)(proof, files);
  if (proof.count(Verdict::refuted) > 0) return Exit::finding;
  return proof.count(Verdict::undecided) > 0 ? Exit::undecided : Exit::well;
}

void refuse_with(const Arguments& arguments, const char* mode, std::initializer_list<const char*> options) {
  for (const char* option : options) {
    if (arguments.has(option)) throw InputError(fmt::format("{} does not apply {}; leave it out", option, mode));
  }
}

Exit report(const equivalence::Replay& played, const Arguments& arguments) {
  if (arguments.has("--json")) {
    print_json({{"broken", played.differ}, {"story", to_json(played.story)}});
  } else {
    print_story(played.story, "step");
    fmt::print("The models {}\n", played.differ ? "DIFFER" : "agree on this run");
  }
  return played.differ ? Exit::finding : Exit::well;
}

/// On one line of a terminal, which no steps leave empty.
void show_progress(std::size_t kept, std::size_t steps) {
  if (isatty(STDERR_FILENO) == 0) return;
  fmt::print(stderr, "\r\033[K{}",
             steps > 0 ? fmt::format("{} of {} steps keep the invariant so far", kept, steps) : "");
}

Exit run_equivalence(const Arguments& arguments) {
  refuse_with(arguments, "to --equivalence",
              {"--trains", "--changed-from", "--searches", "--aiger", "--placements", "--routing", "--positions"});
  nodes::InstallOptions options = install_options_from(arguments);
  const auto station = load_checked_station(arguments, options);
  if (!station) return Exit::finding;

  const auto contender = [&](const std::string& model) {
    options.model = model;
    return verify::compare::Contender{model, nodes::wire(*station, options)};
  };
  const std::array names = models_to_compare(arguments);
  std::array models{contender(names[0]), contender(names[1])};
  const std::vector logics{&models[0].logic, &models[1].logic};
  if (list_mutants(arguments, logics)) return Exit::well;
  plant_faults(arguments, logics);

  if (const auto file = arguments.text("--replay"))
    return report(equivalence::replay(*station, models, *file), arguments);

  if (arguments.has("--out")) folder_from(arguments, "--out");
  const equivalence::Result result =
      equivalence::prove_equivalence(*station, models, {limit_from(arguments), jobs_from(arguments), show_progress});
  show_progress(0, 0);
  Files files;
  if (arguments.has("--out") && result.proof.count(Verdict::refuted) > 0) {
    const std::string path = folder_from(arguments, "--out") + "/stimuli.yaml";
    write_file(path, equivalence::stimuli_as_yaml(result.stimuli));
    files[&result.proof.outcomes.front()] = path;
  }
  return report(result.proof, files, arguments);
}

Exit run_prove(const Arguments& arguments) {
  if (arguments.has("--replay")) {
    refuse_with(arguments, "to --replay, which proves nothing",
                {"--out", "--aiger", "--limit", "--jobs", "--searches", "--list-mutants", "--changed-from",
                 "--placements", "--routing", "--positions"});
  }
  if (arguments.has("--equivalence")) return run_equivalence(arguments);
  if (const auto file = arguments.text("--replay")) return replay_counterexample(*file, arguments);
  std::optional<WiredStation> wired = wire_for_proof(arguments);
  if (!wired) return Exit::finding;
  if (list_mutants(arguments, {&wired->logic})) return Exit::well;
  const prove::Abc abc(limit_from(arguments));
  if (arguments.has("--out")) folder_from(arguments, "--out");

  const prove::Proof proof = prove_safety(wired->station, wired->logic, abc, options_from(arguments, wired->logic));
  return report(proof, save_counterexamples(proof, wired->logic.model, arguments), arguments);
}

}  // namespace

std::optional<WiredStation> wire_for_proof(const Arguments& arguments) {
  const nodes::InstallOptions options = install_options_from(arguments);
  std::optional<railway::Station> station = load_checked_station(arguments, options);
  if (!station) return std::nullopt;
  statecharts::Logic logic = nodes::wire(*station, options);
  plant_faults(arguments, {&logic});
  return WiredStation{std::move(*station), std::move(logic)};
}

Command prove_command() {
  std::vector<Option> options = installation_options();
  std::erase_if(options, [](const Option& option) { return option.name == "--nodes"; });
  std::ranges::copy(mutant_options(), std::back_inserter(options));
  options.insert(
      options.end(),
      {{"--trains", Takes::nothing, "", "Also proves, with trains in the model, no collision and no derailment"},
       {"--equivalence", Takes::nothing, "", "Proves instead that the models settle alike after any stimuli"},
       {"--placements", Takes::many_values, "N,...", "Decides deadlock and progress for every placement of N trains"},
       {"--routing", Takes::optional_value, "free|paired", "For those: trains take any way, or each in turn (free)"},
       {"--positions", Takes::optional_value, "N", "For those: positions to visit before it is undecided (20000)"},
       {"--changed-from", Takes::optional_value, "OLD", "Proves only what `impact OLD STATION` says to revalidate"},
       {"--limit", Takes::optional_value, "DURATION",
        "Processor time for each circuit, after which it is undecided (60s)"},
       {"--jobs", Takes::optional_value, "N", "Circuits solved at once (one for each core)"},
       {"--searches", Takes::optional_value, "N", "Looks for counterexamples to at most N unproved properties (3)"},
       {"--out", Takes::optional_value, "DIR", "Writes each counterexample as a file that `replay` plays"},
       {"--replay", Takes::optional_value, "FILE", "Plays a counterexample on this station, instead of proving"},
       {"--aiger", Takes::optional_value, "DIR", "Writes each distinct circuit, for another model checker"},
       {"--json", Takes::nothing, "", "Prints the result as JSON"}});
  return {"prove", "Proves a station safe, for all time", std::move(options), run_prove};
}

}  // namespace tappet::cli
