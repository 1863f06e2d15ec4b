#include "verify/prove/counterexample_file.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace tappet::verify::prove {
namespace {

namespace yaml = railway::yaml;

constexpr std::string_view version_key = "tappet_counterexample";
constexpr std::uint64_t version = 1;

std::string list_of(const std::set<ObjectId>& objects, const runtime::Model& model) {
  std::vector<std::string> ids;
  ids.reserve(objects.size());
  for (const ObjectId object : objects) ids.push_back(yaml::scalar(model.objects[object].id));
  return joined(ids);
}

std::string to_yaml(const Moment& moment, const runtime::Model& model) {
  const auto id = [&](ObjectId object) { return yaml::scalar(model.objects[object].id); };
  std::vector<std::string> inputs;
  std::vector<std::string> trains;
  std::vector<std::string> views;
  inputs.reserve(moment.inputs.size());
  trains.reserve(moment.train_facts.size());
  views.reserve(moment.disturbance.ages.size());
  for (const auto& [input, value] : moment.inputs) {
    const runtime::Variable& variable = model.variables[input];
    inputs.push_back(fmt::format("[{}, {}, {}]", id(variable.object), yaml::scalar(variable.name), value));
  }
  for (const auto& [fact, value] : moment.train_facts) {
    trains.push_back(fmt::format("[{}, {}]", yaml::scalar(fact), value));
  }
  for (const auto& [link, age] : moment.disturbance.ages) {
    views.push_back(fmt::format("[{}, {}, {}]", id(link.reader), id(link.writer),
                                age == Disturbance::silent ? "silent" : std::to_string(age)));
  }

  std::vector<std::string> entries;
  const auto add = [&](const char* key, const std::string& items) {
    if (!items.empty()) entries.push_back(fmt::format("{}: [{}]", key, items));
  };
  add("inputs", joined(inputs));
  add("trains", joined(trains));
  add("paused", list_of(moment.disturbance.paused, model));
  add("restarted", list_of(moment.disturbance.restarted, model));
  add("views", joined(views));
  return entries.empty() ? "{}" : joined(entries, "\n    ");
}

ObjectId object_in(const yaml::Value& value, const runtime::Model& model) {
  const auto object = find_object(model, value.text());
  if (!object) value.refuse(fmt::format("the station has no object {}; prove it again", in_quotes(value.text())));
  return *object;
}

std::span<const yaml::Value> items_at(const yaml::Value& map, std::string_view key) {
  const yaml::Value* list = map.find(key);
  return list != nullptr ? list->items() : std::span<const yaml::Value>();
}

std::set<ObjectId> objects_at(const yaml::Value& map, std::string_view key, const runtime::Model& model) {
  std::set<ObjectId> objects;
  for (const yaml::Value& item : items_at(map, key)) objects.insert(object_in(item, model));
  return objects;
}

std::span<const yaml::Value> fields_of(const yaml::Value& item, std::size_t count, const char* example) {
  if (item.items().size() != count) item.refuse(fmt::format("write each item like {}", example));
  return item.items();
}

Moment moment_in(const yaml::Value& round, const runtime::Model& model) {
  round.allow_only({"inputs", "trains", "paused", "restarted", "views"});
  Moment moment{.disturbance = {objects_at(round, "paused", model), objects_at(round, "restarted", model)}};
  for (const yaml::Value& item : items_at(round, "inputs")) {
    const auto fields = fields_of(item, 3, "[T1, T1 reads clear, false]");
    const auto input = find_variable(model, object_in(fields[0], model), fields[1].text());
    if (!input || model.variables[*input].writer) {
      item.refuse(fmt::format("{} has no input {}", fields[0].text(), in_quotes(fields[1].text())));
    }
    moment.inputs[*input] = fields[2].flag();
  }
  for (const yaml::Value& item : items_at(round, "trains")) {
    const auto fields = fields_of(item, 2, "[the train of route A-B is short of section T1, true]");
    moment.train_facts[fields[0].text()] = fields[1].flag();
  }
  for (const yaml::Value& item : items_at(round, "views")) {
    const auto fields = fields_of(item, 3, "[S1, T1, 2] or [S1, T1, silent]");
    if (fields[0].text() == fields[1].text()) item.refuse("an object has no view of itself; name another");
    moment.disturbance.ages[{object_in(fields[0], model), object_in(fields[1], model)}] =
        fields[2].text() == "silent" ? Disturbance::silent : static_cast<std::uint32_t>(fields[2].whole_number(0, 100));
  }
  return moment;
}

void require_version(const yaml::Value& file) {
  if (!is_counterexample(file)) {
    throw InputError(file.origin(),
                     fmt::format("this is not a counterexample; one begins with \"{}: {}\"", version_key, version));
  }
  if (file.at(version_key).whole_number() != version) {
    file.at(version_key).refuse(fmt::format("this Tappet reads version {}; use a newer one", version));
  }
  file.allow_only({version_key, "found_in", "breaks", "running", "rounds"});
}

}  // namespace

std::string to_yaml(const Counterexample& counterexample, const runtime::Model& model, const Provenance& provenance) {
  std::string text = fmt::format("{}: {}\nfound_in:\n", version_key, version);
  for (const auto& [key, values] : provenance) {
    std::vector<std::string> scalars(values.size());
    std::ranges::transform(values, scalars.begin(), yaml::scalar);
    text += fmt::format("  {}: {}\n", key, scalars.size() == 1 ? scalars.front() : "[" + joined(scalars) + "]");
  }
  text += fmt::format("breaks: {}\nrunning: [{}]\nrounds:\n", yaml::scalar(counterexample.property),
                      list_of(counterexample.running, model));
  for (const Moment& moment : counterexample.rounds) text += "  - " + to_yaml(moment, model) + "\n";
  return text;
}

bool is_counterexample(const yaml::Value& file) { return file.is_map() && file.find(version_key) != nullptr; }

Provenance provenance_in(const yaml::Value& file, const std::vector<std::string_view>& keys) {
  require_version(file);
  file.at("found_in").allow_only(keys);
  static_cast<void>(file.at("found_in").at("station").text());
  Provenance provenance;
  for (const yaml::Value& entry : file.at("found_in").entries()) {
    for (const yaml::Value& item : entry.items()) provenance[entry.key()].push_back(item.text());
  }
  return provenance;
}

Counterexample counterexample_in(const yaml::Value& file, const runtime::Model& model) {
  require_version(file);
  Counterexample counterexample{file.at("breaks").text()};
  for (const yaml::Value& item : file.at("running").items()) counterexample.running.insert(object_in(item, model));
  for (const yaml::Value& round : file.at("rounds").items()) counterexample.rounds.push_back(moment_in(round, model));
  return counterexample;
}

}  // namespace tappet::verify::prove
