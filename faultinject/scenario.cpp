#include "faultinject/scenario.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "nodes/segments.hpp"
#include "railway/yaml/value.hpp"

namespace tappet::faultinject {
namespace {

namespace yaml = railway::yaml;

constexpr std::string_view version_key = "tappet_scenario";
constexpr std::uint64_t version = 1;

/// In the order of Action.
constexpr std::array<std::string_view, 17> action_keys{
    "set",   "cancel",  "release", "confirm_release", "throw", "direct", "bar",   "unbar", "confirm_standing",
    "train", "traffic", "fault",   "repair",          "say",   "expect", "check", "line"};

/// In the order of Check.
constexpr std::array<std::string_view, 3> check_names{"independence", "fail-silent", "recovery"};

void read_operands(const yaml::Value& value, ScenarioStep& step) {
  if (step.action == Action::expect) {
    for (const yaml::Value& entry : value.entries()) step.expected.emplace_back(entry.key(), entry.text());
    if (step.expected.empty()) value.refuse("name at least one element and its state, as in {S1: stop}");
  } else if (step.action == Action::throw_point) {
    if (!value.is_map() || value.entries().size() != 1)
      value.refuse("name one point and its position, as in {P1: reverse}");
    step.subject = value.entries().front().key();
    step.detail = value.entries().front().one_of({"normal", "reverse"}) == 0 ? "normal" : "reverse";
  } else if (step.action == Action::line) {
    if (!value.is_map() || value.entries().size() != 1)
      value.refuse("name one home signal and its station's decision, as in {A2: send}");
    step.subject = value.entries().front().key();
    step.detail = lower_case(value.entries().front().text());
  } else if (step.action == Action::direct) {
    if (!value.is_map() || value.entries().size() != 1)
      value.refuse("name one section and its direction, as in {T3: to-a}");
    const auto& words = nodes::direction_words;
    step.subject = value.entries().front().key();
    step.detail = words.at(value.entries().front().one_of({words.begin(), words.end()}));
  } else if (step.action == Action::set && value.is_map()) {
    value.allow_only({"from", "to"});
    step.subject = value.at("from").text();
    step.detail = value.at("to").text();
  } else if (step.action == Action::traffic) {
    step.subject = value.one_of({"on", "off", "true", "false"}) % 2 == 0 ? "on" : "off";
  } else if (step.action == Action::check) {
    step.subject = check_names.at(value.one_of({check_names.begin(), check_names.end()}));
  } else if (step.action == Action::confirm_standing) {
    static_cast<void>(value.one_of({"all"}));
    step.subject = "all";
  } else {
    step.subject = value.text();
  }
}

ScenarioStep read_step(const yaml::Value& value) {
  std::vector<std::string_view> keys{"at", "after", "within", "throughout"};
  keys.insert(keys.end(), action_keys.begin(), action_keys.end());
  value.allow_only(keys);

  const auto given = [&](std::string_view key) { return value.find(key) != nullptr; };
  if (std::ranges::count_if(action_keys, given) != 1) {
    value.refuse("a step has exactly one of " + joined({action_keys.begin(), action_keys.end()}));
  }
  const auto* key = std::ranges::find_if(action_keys, given);
  ScenarioStep step{.action = static_cast<Action>(key - action_keys.begin()), .origin = value.origin()};
  read_operands(value.at(*key), step);

  if (given("at")) step.at = value.at("at").duration();
  if (given("after")) step.after = value.at("after").duration();
  if (given("within") || given("throughout")) {
    if (step.action != Action::expect || (given("within") && given("throughout"))) {
      value.refuse("give one of within and throughout, and only with expect");
    }
    step.throughout = given("throughout");
    step.window = value.at(step.throughout ? "throughout" : "within").duration();
  }
  return step;
}

Scenario scenario_from(const yaml::Value& file) {
  if (!file.is_map() || file.find(version_key) == nullptr) {
    throw InputError(file.origin(),
                     fmt::format("this is not a scenario; one begins with \"{}: {}\"", version_key, version));
  }
  if (file.at(version_key).whole_number() != version) {
    file.at(version_key).refuse(fmt::format("this Tappet reads scenarios of version {}; use a newer one", version));
  }
  file.allow_only({version_key, "traffic", "for", "seed", "faults", "steps", "station", "model", "round", "hold",
                   "nodes", "logic_only"});

  Scenario scenario;
  if (const auto* value = file.find("traffic")) scenario.traffic = value->flag();
  if (const auto* value = file.find("for")) scenario.length = value->duration();
  if (const auto* value = file.find("seed")) scenario.seed = value->whole_number();
  if (const auto* value = file.find("station")) scenario.station = path_beside(file.origin().file, value->text());
  if (const auto* value = file.find("model")) scenario.model = value->text();
  if (const auto* value = file.find("round")) scenario.round = value->duration();
  if (const auto* value = file.find("hold")) scenario.hold = value->whole_number(1, 100);
  if (const auto* value = file.find("nodes")) scenario.nodes = value->whole_number(1);
  if (const auto* value = file.find("logic_only")) scenario.logic_only = value->flag();
  if (const auto* faults = file.find("faults")) {
    for (const yaml::Value& fault : faults->items())
      scenario.faults.push_back(parse_fault(fault.text(), fault.origin()));
  }
  if (const auto* steps = file.find("steps")) {
    Duration latest{};
    for (const yaml::Value& step : steps->items()) {
      scenario.steps.push_back(read_step(step));
      const Duration at = scenario.steps.back().at.value_or(latest);
      if (at < latest)
        step.refuse(
            fmt::format("steps run in order, and an earlier one is at {}; move this one up", format_duration(latest)));
      latest = at;
    }
  }
  return scenario;
}

std::string operands_of(const ScenarioStep& step) {
  if (step.action == Action::expect) {
    std::vector<std::string> pairs;
    pairs.reserve(step.expected.size());
    for (const auto& [element, state] : step.expected)
      pairs.push_back(yaml::scalar(element) + ": " + yaml::scalar(state));
    return fmt::format("{{{}}}, {}: {}", joined(pairs), step.throughout ? "throughout" : "within",
                       format_duration(step.window));
  }
  if (step.detail.empty()) return yaml::scalar(step.subject);
  if (step.action == Action::throw_point || step.action == Action::line || step.action == Action::direct)
    return fmt::format("{{{}: {}}}", yaml::scalar(step.subject), step.detail);
  return fmt::format("{{from: {}, to: {}}}", yaml::scalar(step.subject), yaml::scalar(step.detail));
}

}  // namespace

std::string path_beside(const std::string& file, const std::string& path) {
  return path.starts_with('/') ? path : file.substr(0, file.rfind('/') + 1) + path;
}

std::string_view name_of(Check check) { return check_names.at(index_of(check)); }

Check check_named(std::string_view name) {
  const auto* found = std::ranges::find(check_names, name);
  ensure(found != check_names.end(), "a check has a known name");
  return static_cast<Check>(found - check_names.begin());
}

Scenario read_scenario(const std::string& path) { return scenario_from(yaml::read(path)); }

Scenario parse_scenario(std::string_view utf8, const std::string& file) {
  return scenario_from(yaml::parse(utf8, file));
}

std::string to_yaml(const Scenario& scenario) {
  std::string text = fmt::format("{}: {}\n", version_key, version);
  if (scenario.station) text += fmt::format("station: {}\n", yaml::scalar(*scenario.station));
  if (scenario.model) text += fmt::format("model: {}\n", yaml::scalar(*scenario.model));
  if (scenario.round) text += fmt::format("round: {}\n", format_duration(*scenario.round));
  if (scenario.hold) text += fmt::format("hold: {}\n", *scenario.hold);
  if (scenario.nodes) text += fmt::format("nodes: {}\n", *scenario.nodes);
  if (scenario.logic_only) text += "logic_only: true\n";
  if (scenario.traffic) text += "traffic: true\n";
  if (scenario.seed) text += fmt::format("seed: {}\n", *scenario.seed);
  if (scenario.length) text += fmt::format("for: {}\n", format_duration(*scenario.length));

  if (!scenario.faults.empty()) text += "faults:\n";
  for (const Fault& fault : scenario.faults) text += fmt::format("  - {}\n", yaml::scalar(to_string(fault)));
  if (!scenario.steps.empty()) text += "steps:\n";
  for (const ScenarioStep& step : scenario.steps) {
    text += "  - {";
    if (step.at) text += fmt::format("at: {}, ", format_duration(*step.at));
    if (step.after > Duration::zero()) text += fmt::format("after: {}, ", format_duration(step.after));
    text += fmt::format("{}: {}}}\n", action_keys.at(index_of(step.action)), operands_of(step));
  }
  return text;
}

}  // namespace tappet::faultinject
