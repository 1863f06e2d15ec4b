#include "nodes/monitor/recording/exports.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "nodes/monitor/indications.hpp"
#include "nodes/monitor/json.hpp"

namespace tappet::nodes::monitor {
namespace {

using runtime::Picture;
using runtime::VariableId;

constexpr int lines_version = 1;

/// With no picture before, every variable counts as changed.
void for_each_change(const runtime::Model& model, const Picture* before, const Picture& now, const auto& visit) {
  if (before == &now) return;
  for (const ObjectId object : model.objects.ids()) {
    if (before != nullptr && std::ranges::equal(before->image(object), now.image(object))) continue;
    const bool silence_changed = before == nullptr || before->silent(object) != now.silent(object);
    for (const VariableId variable : model.objects[object].variables) {
      if (silence_changed || before->value(variable) != now.value(variable)) visit(variable);
    }
  }
}

void add_changes(Json& line, const Installation& installation, const Picture* before, const Picture& now) {
  const statecharts::Logic& logic = installation.logic;
  for (const auto& [device, shown] : logic.devices) {
    const std::string_view state = state_word(device, shown, now);
    if (before == nullptr || state != state_word(device, shown, *before))
      line["devices"][device_element(installation.station.layout, device).id] = state;
  }
  for (const railway::RouteId route : logic.routes.ids()) {
    const std::string_view state = state_word(logic.route_indications[route], now);
    if (before == nullptr || state != state_word(logic.route_indications[route], *before))
      line["routes"][logic.routes[route].id] = state;
  }
  for_each_change(logic.model, before, now, [&](VariableId id) {
    const runtime::Variable& variable = logic.model.variables[id];
    line["variables"][logic.model.objects[variable.object].id][variable.name] = now.value(id);
  });
}

/// Hands out VCD identifiers: ASCII letters, digits and underscores, each once.
class Identifiers {
 public:
  std::string for_name(const std::string& name) {
    std::string plain;
    for (const char letter : name) {
      const bool kept = std::isalnum(static_cast<unsigned char>(letter)) != 0;
      if (kept || !plain.ends_with('_')) plain.push_back(kept ? letter : '_');
    }
    if (plain.empty() || std::isdigit(static_cast<unsigned char>(plain.front())) != 0) plain.insert(0, "_");
    std::string unique = plain;
    for (int suffix = 2; !taken_.insert(unique).second; ++suffix) unique = fmt::format("{}_{}", plain, suffix);
    return unique;
  }

 private:
  std::set<std::string> taken_;
};

/// Letters only, so that no code can be taken for a keyword or a time.
std::string code_of(VariableId variable) {
  constexpr std::size_t letters = 26;
  std::string code;
  for (std::size_t left = index_of(variable); code.empty() || left > 0; left /= letters)
    code.push_back(static_cast<char>('a' + (left % letters)));
  return code;
}

std::string vcd_definitions(const Installation& installation) {
  const runtime::Model& model = installation.logic.model;
  std::string text = fmt::format("$version Tappet $end\n$timescale 1 us $end\n$scope module {} $end\n",
                                 Identifiers().for_name(installation.station.name));
  Identifiers scopes;
  for (const runtime::Object& object : model.objects) {
    text += fmt::format("$scope module {} $end\n", scopes.for_name(object.id));
    Identifiers wires;
    for (const VariableId variable : object.variables)
      text +=
          fmt::format("$var wire 1 {} {} $end\n", code_of(variable), wires.for_name(model.variables[variable].name));
    text += "$upscope $end\n";
  }
  return text + "$upscope $end\n$enddefinitions $end\n";
}

}  // namespace

std::string to_json_lines(const Playback& playback) {
  const Installation& installation = playback.installation();
  std::string text;
  const auto add = [&](const Json& line) { text += text_of(line) + '\n'; };
  add({{"tappet_rounds", lines_version},
       {"station", installation.station.name},
       {"model", installation.options.model},
       {"round_length", in_seconds(installation.logic.timing.round)},
       {"rounds", playback.size()}});

  std::shared_ptr<const Picture> before;
  playback.for_each([&](const Moment& moment) {
    Json line = Json::object();
    if (moment.picture != before) add_changes(line, installation, before.get(), *moment.picture);
    before = moment.picture;
    for (const Entry& entry : moment.entries)
      line["log"].push_back({{"topic", topic_names[index_of(entry.topic)]}, {"text", entry.text}});
    if (line.empty()) return;
    line["index"] = moment.index;
    line["round"] = static_cast<std::int64_t>(moment.round);
    line["time"] = in_seconds(moment.time);
    add(line);
  });
  return text;
}

std::string to_vcd(const Playback& playback) {
  const runtime::Model& model = playback.installation().logic.model;
  std::string text = vcd_definitions(playback.installation());
  std::shared_ptr<const Picture> before;
  std::int64_t stamp = -1;
  playback.for_each([&](const Moment& moment) {
    std::string changes;
    for_each_change(model, before.get(), *moment.picture, [&](VariableId id) {
      const runtime::Variable& variable = model.variables[id];
      const bool unknown = moment.picture->silent(variable.object) && id != model.objects[variable.object].alive;
      const char value = moment.picture->value(id) ? '1' : '0';
      changes += fmt::format("{}{}\n", unknown ? 'x' : value, code_of(id));
    });
    before = moment.picture;
    if (changes.empty() && moment.index + 1 < playback.size()) return;
    // The railway's clock stands still while the interlocking starts, and those rounds are a microsecond apart.
    stamp = std::max(stamp + 1, moment.time / std::chrono::microseconds(1));
    text += fmt::format("#{}\n{}", stamp, changes);
  });
  return text;
}

}  // namespace tappet::nodes::monitor
