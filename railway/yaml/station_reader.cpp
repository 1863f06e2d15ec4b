#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "railway/limits.hpp"
#include "railway/rows.hpp"
#include "railway/yaml/layout_reader.hpp"
#include "railway/yaml/lines.hpp"
#include "railway/yaml/settings.hpp"
#include "railway/yaml/station_file.hpp"

namespace tappet::railway::yaml {
namespace {

void require_version(const Value& root) {
  const Value* const version = root.is_map() ? root.find("tappet") : nullptr;
  if (version == nullptr) {
    throw InputError({root.origin().file},
                     fmt::format("this is not a station: Tappet's own file has the line \"tappet: {}\", and the other "
                                 "formats are railML 2 and 3, RobustRailS XML and TS2 JSON",
                                 station_version));
  }
  if (version->text() != std::to_string(station_version)) {
    version->refuse(fmt::format("this Tappet reads station files of version {}, not {}", station_version,
                                in_quotes(version->text())));
  }
}

std::vector<std::string> read_ids(const Value* list) {
  std::vector<std::string> ids;
  if (list == nullptr) return ids;
  for (const Value& item : list->items()) ids.push_back(item.text());
  return ids;
}

std::vector<NamedSetting> read_positions(const Value* map) {
  std::vector<NamedSetting> settings;
  if (map == nullptr) return settings;
  for (const Value& entry : map->entries()) {
    const auto position = entry.is_text() ? parse_position(entry.text()) : std::nullopt;
    if (!position) entry.refuse("give this point a position, normal or reverse");
    settings.push_back({entry.key(), *position});
  }
  return settings;
}

Row read_row(const Value& entry) {
  entry.allow_only({"name", "entry", "exit", "sections", "points", "overlap_sections", "overlap_points", "flank_points",
                    "held_signals", "conflicts"});
  Row row{read_element(entry),
          entry.at("entry").text(),
          entry.at("exit").text(),
          read_ids(entry.find("sections")),
          read_positions(entry.find("points")),
          read_ids(entry.find("overlap_sections")),
          read_positions(entry.find("overlap_points")),
          read_positions(entry.find("flank_points")),
          read_ids(entry.find("held_signals"))};
  if (const Value* conflicts = entry.find("conflicts")) row.conflicts = read_ids(conflicts);
  return row;
}

std::vector<PlacedTrain> read_trains(const Value& list, const Layout& layout) {
  if (list.items().size() > limits::placed_trains) {
    list.refuse(fmt::format("these are more than the limit of {} trains", limits::placed_trains));
  }
  std::vector<std::string_view> ids;
  ids.reserve(layout.signals.size());
  for (const Signal& signal : layout.signals) ids.emplace_back(signal.id);

  std::vector<PlacedTrain> trains;
  for (const Value& item : list.items()) {
    const std::string& id = item.text();
    const auto found = std::ranges::find(ids, id);
    if (found == ids.end()) {
      item.refuse(fmt::format("a train stands at a signal, and {} is none{}", in_quotes(id), suggestion(id, ids)));
    }
    const auto signal = static_cast<SignalId>(found - ids.begin());
    if (layout.signals[signal].kind != SignalKind::main) item.refuse(id + " is a distant signal, which stops no train");
    if (std::ranges::count(trains, signal, &PlacedTrain::signal) > 0) item.refuse(id + " is listed twice; remove one");
    trains.push_back({signal, item.line()});
  }
  return trains;
}

Finding read_remark(const Value& item) {
  item.allow_only({"severity", "element", "message"});
  const Value* const element = item.find("element");
  return {static_cast<Severity>(item.at("severity").one_of({"note", "warning", "error"})),
          element == nullptr ? "" : element->text(), item.at("message").text(), item.line()};
}

}  // namespace

Station parse_station_file(std::string_view utf8, const std::string& file) {
  const Value root = parse(utf8, file);
  require_version(root);
  root.allow_only({"tappet", "name", "settings", "line_ends", "buffer_stops", "points", "double_slips", "single_slips",
                   "diamonds", "joints", "sections", "tracks", "signals", "level_crossings", "lines", "routes",
                   "trains", "remarks"});
  Station station{.file = file};
  station.name = read_element(root).name;
  if (const Value* settings = root.find("settings")) station.settings = read_settings(*settings);
  station.layout = read_layout(root);
  if (const Value* lines = root.find("lines")) read_lines(*lines, station.layout);
  if (const Value* trains = root.find("trains")) station.trains = read_trains(*trains, station.layout);
  if (const Value* remarks = root.find("remarks")) {
    for (const Value& item : remarks->items()) station.remarks.push_back(read_remark(item));
  }
  if (const Value* routes = root.find("routes")) {
    std::vector<Row> rows;
    for (const Value& entry : routes->entries()) rows.push_back(read_row(entry));
    if (!rows.empty()) set_table(station, rows, file);
  }
  return station;
}

}  // namespace tappet::railway::yaml
