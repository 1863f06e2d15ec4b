#include "faultinject/campaign/campaign.hpp"

#include <fmt/core.h>

#include <array>
#include <charconv>

#include "base/text.hpp"
#include "faultinject/scenario.hpp"
#include "railway/yaml/value.hpp"
#include "statecharts/models.hpp"

namespace tappet::faultinject {
namespace {

namespace yaml = railway::yaml;

constexpr std::string_view campaign_key = "tappet_campaign";
constexpr std::uint64_t campaign_version = 1;
constexpr std::array<std::string_view, 4> method_names{"singles", "pairs", "random", "mutants"};

/// Gives the error of a name the place where it stands.
template <class Named>
decltype(auto) looked_up(const yaml::Value& value, const Named& named) {
  const std::string& name = value.text();
  try {
    return named(name);
  } catch (const InputError& error) {
    value.refuse(error.what());
  }
}

void read_installation(const yaml::Value& file, nodes::InstallOptions& install) {
  if (const auto* value = file.find("model")) install.model = looked_up(*value, statecharts::model_named).name;
  if (const auto* value = file.find("round")) install.round = value->duration();
  if (const auto* value = file.find("hold")) install.hold = static_cast<std::uint32_t>(value->whole_number(1, 100));
  if (const auto* value = file.find("nodes")) install.controllers = value->whole_number(1);
}

Campaign campaign_from(const yaml::Value& file) {
  if (!file.is_map() || file.find(campaign_key) == nullptr) {
    throw InputError(file.origin(),
                     fmt::format("this is not a campaign; one begins with \"{}: {}\"", campaign_key, campaign_version));
  }
  if (file.at(campaign_key).whole_number() != campaign_version) {
    file.at(campaign_key)
        .refuse(fmt::format("this Tappet reads campaigns of version {}; use a newer one", campaign_version));
  }
  file.allow_only({campaign_key, "station", "model", "round", "hold", "nodes", "faults", "method", "runs", "seed",
                   "every_phase", "sample", "kinds", "objects"});

  Campaign campaign;
  read_installation(file, campaign.install);
  if (const auto* value = file.find("station")) campaign.station = path_beside(file.origin().file, value->text());
  if (const auto* value = file.find("faults")) campaign.faults = looked_up(*value, fault_class_named);
  if (const auto* value = file.find("method"))
    campaign.method = static_cast<Method>(value->one_of({method_names.begin(), method_names.end()}));
  if (const auto* value = file.find("runs")) {
    if (file.find("method") != nullptr && campaign.method != Method::random)
      value->refuse("only a random campaign has a number of runs; use sample to shorten another");
    campaign.method = Method::random;
    campaign.runs = value->whole_number(1, most_runs);
  }
  if (const auto* value = file.find("seed")) campaign.seed = value->whole_number();
  if (const auto* value = file.find("every_phase")) campaign.every_phase = value->flag();
  if (const auto* value = file.find("sample")) campaign.sample = value->whole_number(1, most_runs);
  if (const auto* value = file.find("kinds")) {
    for (const yaml::Value& kind : value->items()) campaign.kinds.push_back(&looked_up(kind, fault_kind));
  }
  if (const auto* value = file.find("objects")) {
    campaign.objects.emplace();
    for (const yaml::Value& object : value->items()) campaign.objects->push_back(object.text());
  }
  return campaign;
}

}  // namespace

std::string_view name_of(Method method) { return method_names.at(index_of(method)); }

FaultClass fault_class_named(std::string_view name) {
  std::vector<std::string> names;
  for (const FaultClass each : {FaultClass::fail_silent, FaultClass::bus, FaultClass::field, FaultClass::wrong_side}) {
    if (name_of(each) == lower_case(name)) return each;
    names.emplace_back(name_of(each));
  }
  throw InputError(fmt::format("there is no class of fault {}; choose from {}", in_quotes(name), joined(names)));
}

Campaign read_campaign(const std::string& path) { return campaign_from(yaml::read(path)); }

Campaign parse_campaign(std::string_view utf8, const std::string& file) {
  return campaign_from(yaml::parse(utf8, file));
}

std::string to_yaml(const Campaign& campaign) {
  std::string text = fmt::format("{}: {}\n", campaign_key, campaign_version);
  if (campaign.station) text += fmt::format("station: {}\n", yaml::scalar(*campaign.station));
  text += fmt::format("model: {}\nround: {}\nhold: {}\n", campaign.install.model,
                      format_duration(campaign.install.round), campaign.install.hold);
  if (campaign.install.controllers) text += fmt::format("nodes: {}\n", *campaign.install.controllers);
  text += fmt::format("faults: {}\nmethod: {}\nseed: {}\n", name_of(campaign.faults), name_of(campaign.method),
                      campaign.seed);
  if (campaign.method == Method::random) text += fmt::format("runs: {}\n", campaign.runs);
  if (campaign.every_phase) text += "every_phase: true\n";
  if (campaign.sample) text += fmt::format("sample: {}\n", *campaign.sample);

  std::vector<std::string> names;
  names.reserve(campaign.kinds.size());
  for (const FaultKind* kind : campaign.kinds) names.emplace_back(kind->name);
  if (!names.empty()) text += fmt::format("kinds: [{}]\n", joined(names));
  if (campaign.objects) {
    names.clear();
    for (const std::string& id : *campaign.objects) names.push_back(yaml::scalar(id));
    text += fmt::format("objects: [{}]\n", joined(names));
  }
  return text;
}

Shard parse_shard(std::string_view text) {
  const auto read = [](std::string_view digits, std::uint64_t& number) {
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), number);
    return error == std::errc{} && end == digits.end();
  };
  Shard shard;
  const std::size_t stroke = text.find('/');
  if (stroke == std::string_view::npos || !read(text.substr(0, stroke), shard.number) ||
      !read(text.substr(stroke + 1), shard.count) || shard.number < 1 || shard.number > shard.count ||
      shard.count > most_shards) {
    throw InputError(fmt::format("the shard {} is not I/N with I from 1 to N and N at most {}, as in 2/8",
                                 in_quotes(text), most_shards));
  }
  return shard;
}

}  // namespace tappet::faultinject
