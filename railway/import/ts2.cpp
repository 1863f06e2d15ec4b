// TS2, the train signalling simulator. Its track is a linked list of drawn items: lines, points, signals and ends. A
// signal governs trains that run from its previous item to its next. There is no train detection, a buffer stop is a
// kind of signal, and a diamond is two lines that name each other as conflicting.

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>

#include "base/text.hpp"
#include "railway/import/groups.hpp"
#include "railway/import/readers.hpp"
#include "railway/import/ts2_items.hpp"

namespace tappet::railway::foreign {
namespace {

enum class ItemId : std::uint32_t {};
enum class ItemKind : std::uint8_t { line, point, signal, end };

/// In the order of an item's ports, which for a point is that of its legs.
constexpr std::array<std::string_view, 3> links{"previousTiId", "nextTiId", "reverseTiId"};

/// TS2 gives points no length.
constexpr Metres point_leg{1};

struct Item {
  const Ts2Item* source = nullptr;
  ItemKind kind = ItemKind::line;
  std::vector<PortId> ports;
  RunId run{};
  std::optional<FeatureId> feature;
};

std::size_t link_count(ItemKind kind) {
  if (kind == ItemKind::end) return 1;
  return kind == ItemKind::point ? 3 : 2;
}

/// How far along each of two drawn lines they cross, from 0 to 1; half way if they do not.
std::array<double, 2> crossing_of(const std::vector<Anchor>& one, const std::vector<Anchor>& other) {
  const auto cross = [](Coordinates a, Coordinates b) { return a.x * b.y - a.y * b.x; };
  const auto step = [](const Anchor& from, const Anchor& to) {
    return Coordinates{to.at.x - from.at.x, to.at.y - from.at.y};
  };
  if (one.empty() || other.empty()) return {0.5, 0.5};
  const Coordinates along_one = step(one.front(), one.back());
  const Coordinates along_other = step(other.front(), other.back());
  const Coordinates between = step(one.front(), other.front());
  const double turn = cross(along_one, along_other);
  if (turn == 0) return {0.5, 0.5};
  const std::array shares{cross(between, along_other) / turn, cross(between, along_one) / turn};
  return std::ranges::all_of(shares, [](double share) { return share >= 0 && share <= 1; }) ? shares
                                                                                            : std::array{0.5, 0.5};
}

class Ts2Reader {
 public:
  Ts2Reader(Ts2File file, Plan& plan) : file_(std::move(file)), plan_(plan) {}

  void read() {
    if (file_.track_items.empty()) plan_.fail({}, "this JSON is not a TS2 simulation: it has no \"trackItems\"");
    plan_.name = file_.title;
    for (Ts2Item& source : file_.track_items) declare(source);
    const std::vector<ItemId> railway = without_scenery();
    for (const ItemId id : railway) lay(items_[id]);
    for (const ItemId id : railway) link(items_[id]);
    for (const ItemId id : railway) {
      add_diamond(items_[id]);
      couple(items_[id]);
    }
    for (Ts2Item& route : file_.routes) read_route(route);
    fit_train_length();
    plan_.remarks.say(
        Severity::note,
        "timetables, speed limits, the routes set at the start, and the rules of each signal type are left out");
  }

 private:
  [[nodiscard]] std::optional<double> number(const Ts2Item& item, std::string_view field) const {
    const std::string_view text = trimmed(item[field]);
    if (text.empty()) return std::nullopt;
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc{} || end != text.data() + text.size() || !(std::abs(value) <= largest_number)) {
      plan_.fail(item, fmt::format("its {} is {}, and must be a number such as 120.5", field, in_quotes(text)));
    }
    return value;
  }

  [[nodiscard]] std::optional<Coordinates> coordinates(const Ts2Item& item, std::string_view x,
                                                       std::string_view y) const {
    const auto across = number(item, x);
    const auto down = number(item, y);
    return across && down ? std::optional(Coordinates{*across, *down}) : std::nullopt;
  }

  /// Before version 0.7 the items were a list, and only their tiId named them.
  void declare(Ts2Item& source) {
    if (source.id.empty()) source.id = source["tiId"];
    source.name = source["name"];
    const std::string_view type = source["__type__"];
    Item item{.source = &source};
    if (type == "PointsItem") {
      item.kind = ItemKind::point;
    } else if (type == "SignalItem" || type == "BumperItem") {
      item.kind = ItemKind::signal;
    } else if (type == "EndItem") {
      item.kind = ItemKind::end;
    } else if (type == "Place" || type == "TextItem" || type == "PlatformItem") {
      return;
    } else if (type != "LineItem" && type != "InvisibleLinkItem") {
      plan_.fail(source, fmt::format("Tappet does not know track items of type {}", in_quotes(type)));
    }
    if (source.id.empty()) plan_.fail(source, "this track item has no id; give it a tiId");
    if (!by_id_.emplace(source.id, items_.add(item)).second) plan_.fail(source, "two track items have this id");
  }

  [[nodiscard]] ItemId linked(const Ts2Item& source, std::string_view field) const {
    const auto found = by_id_.find(source[field]);
    if (found == by_id_.end()) {
      plan_.fail(source, fmt::format("its {} is {}, which is no line, point, signal or end of this file", field,
                                     in_quotes(source[field])));
    }
    return found->second;
  }

  /// Authors draw labels and symbols out of lines, which lead nowhere.
  std::vector<ItemId> without_scenery() {
    Groups<ItemId> networks(items_.size());
    for (const ItemId id : items_.ids()) {
      const Ts2Item& source = *items_[id].source;
      for (const std::string_view field : {links[0], links[1], links[2], std::string_view("conflictTiId")}) {
        if (!source[field].empty()) networks.join(id, linked(source, field));
      }
    }
    std::set<ItemId> real;
    for (const ItemId id : items_.ids()) {
      if (items_[id].kind == ItemKind::point || items_[id].kind == ItemKind::signal) real.insert(networks.of(id));
    }
    std::vector<ItemId> kept;
    for (const ItemId id : items_.ids()) {
      if (real.contains(networks.of(id))) {
        kept.push_back(id);
      } else if (items_[id].kind == ItemKind::line) {
        plan_.remarks.list(Severity::note, "lines that lead to no signal or point are left out", *items_[id].source);
      }
    }
    return kept;
  }

  RunId add_run(const Ts2Item& source, Metres length, std::optional<Coordinates> from, std::optional<Coordinates> to) {
    const RunId run = plan_.add_run(source, length);
    if (from && to) plan_.runs[run].drawing = {{{}, *from}, {length, *to}};
    return run;
  }

  [[nodiscard]] static bool is_buffer(const Ts2Item& source) {
    return source["signalType"] == "BUFFER" || source["__type__"] == "BumperItem";
  }

  void lay(Item& item) {
    const Ts2Item& source = *item.source;
    const std::optional<Coordinates> at = coordinates(source, "x", "y");
    if (item.kind == ItemKind::point) {
      lay_point(item, at);
      return;
    }
    if (item.kind == ItemKind::line) {
      const std::optional<double> length = number(source, "realLength");
      if (!length) plan_.remarks.list(Severity::warning, "lines without a realLength, taken as 1 m", source);
      item.run = add_run(source, {length.value_or(1)}, at, coordinates(source, "xf", "yf"));
    } else {
      item.run = add_run(source, {}, {}, {});
    }
    const Ports ends = plan_.runs[item.run].ends;
    item.ports = {ends[0], ends[1]};
    if (item.kind == ItemKind::signal) {
      item.feature = plan_.add_signal(source, FeatureKind::main_signal, {item.run, {}}, End::second);
    } else if (item.kind == ItemKind::end) {
      const bool buffer = ends_at_buffer(item);
      item.feature = plan_.add_junction(source, buffer ? FeatureKind::buffer_stop : FeatureKind::line_end, {ends[1]});
    }
  }

  /// Whether the first thing that is not a line, going in from this end, is a buffer that faces it.
  [[nodiscard]] bool ends_at_buffer(const Item& end) const {
    const Ts2Item* from = end.source;
    const Item* item = &items_[linked(*from, links[0])];
    for (std::size_t steps = 0; item->kind == ItemKind::line && steps < items_.size(); ++steps) {
      const Ts2Item& line = *item->source;
      item = &items_[linked(line, line[links[0]] == from->id ? links[1] : links[0])];
      from = &line;
    }
    return is_buffer(*item->source) && (*item->source)[links[1]] == from->id;
  }

  void lay_point(Item& item, std::optional<Coordinates> centre) {
    constexpr std::array<std::array<std::string_view, 2>, 3> tips{{{"xf", "yf"}, {"xn", "yn"}, {"xr", "yr"}}};
    std::vector<PortId> legs;
    for (const auto& [x, y] : tips) {
      std::optional<Coordinates> tip = coordinates(*item.source, x, y);
      if (tip && centre) tip = {centre->x + tip->x, centre->y + tip->y};
      const Ports ends = plan_.runs[add_run(*item.source, point_leg, centre, tip)].ends;
      legs.push_back(ends[0]);
      item.ports.push_back(ends[1]);
    }
    item.feature = plan_.add_junction(*item.source, FeatureKind::point, legs);
  }

  void link(const Item& item) {
    for (std::size_t side = 0; side < link_count(item.kind); ++side) {
      const PortId port = item.ports[side];
      if (plan_.ports[port]) continue;
      const Item& other = items_[linked(*item.source, links[side])];
      for (std::size_t back = 0; back < link_count(other.kind) && !plan_.ports[port]; ++back) {
        if ((*other.source)[links[back]] != item.source->id || other.ports[back] == port) continue;
        if (!plan_.ports[other.ports[back]])
          plan_.add_junction(*item.source, FeatureKind::joint, {port, other.ports[back]});
      }
      if (!plan_.ports[port]) {
        plan_.fail(*item.source,
                   fmt::format("its {} is {}, which does not link back to it", links[side], other.source->id));
      }
    }
  }

  void add_diamond(const Item& item) {
    if ((*item.source)["conflictTiId"].empty()) return;
    const Item& other = items_[linked(*item.source, "conflictTiId")];
    if (item.kind != ItemKind::line || other.kind != ItemKind::line || &item == &other) {
      plan_.fail(*item.source, "conflictTiId is read as a diamond, so it must join two different lines");
    }
    const auto [low, high] = std::minmax(item.source->id, other.source->id);
    if (!diamonds_.emplace(low, high).second) return;

    const Element diamond{fmt::format("{}x{}", low, high), "", item.source->line};
    const auto shares = crossing_of(plan_.runs[item.run].drawing, plan_.runs[other.run].drawing);
    const Ports one = plan_.split(diamond, {item.run, plan_.runs[item.run].length * shares[0]});
    const Ports across = plan_.split(diamond, {other.run, plan_.runs[other.run].length * shares[1]});
    plan_.add_junction(diamond, FeatureKind::diamond, {one[0], one[1], across[0], across[1]});
    plan_.remarks.list(Severity::note, "pairs of conflicting lines, read as diamonds", diamond);
  }

  void couple(const Item& item) {
    if ((*item.source)["pairedTiId"].empty()) return;
    const std::optional<FeatureId> other = feature((*item.source)["pairedTiId"], ItemKind::point);
    if (item.kind != ItemKind::point || !other) plan_.fail(*item.source, "pairedTiId must join two points");
    plan_.coupled_points.push_back({*item.feature, *other});
  }

  [[nodiscard]] std::optional<FeatureId> feature(std::string_view id, ItemKind kind) const {
    const auto found = by_id_.find(id);
    return found != by_id_.end() && items_[found->second].kind == kind ? items_[found->second].feature : std::nullopt;
  }

  void read_route(Ts2Item& source) {
    if (source.id.empty()) source.id = source["id"].empty() ? source["routeNum"] : source["id"];
    const auto entry = feature(source["beginSignal"], ItemKind::signal);
    const auto exit = feature(source["endSignal"], ItemKind::signal);
    if (!entry || !exit) {
      plan_.leave_out_route(source, source[entry ? "endSignal" : "beginSignal"]);
      return;
    }
    StatedRoute route{static_cast<const Element&>(source), *entry, *exit};
    for (const auto& [id, direction] : source.directions) {
      if (direction != "0" && direction != "1") {
        plan_.fail(source,
                   fmt::format("this route gives point {} the direction {}; write 0 or 1", id, in_quotes(direction)));
      }
      if (const auto point = feature(id, ItemKind::point)) {
        route.points.push_back({*point, direction == "0" ? Position::normal : Position::reverse});
      } else {
        plan_.report_unknown(route, "a point", id);
      }
    }
    plan_.routes.add(std::move(route));
  }

  /// A line that is built for short trains has platforms that Tappet's usual train would not fit.
  void fit_train_length() {
    Metres shortest = plan_.settings.train_length;
    for (const Ts2Item& type : file_.train_types) {
      const Metres length{number(type, "length").value_or(0)};
      if (length >= same_spot) shortest = std::min(shortest, length);
    }
    if (shortest == plan_.settings.train_length) return;
    plan_.settings.train_length = shortest;
    plan_.remarks.say(Severity::note,
                      fmt::format("trains are {:g} m long, like the file's shortest type", shortest.value));
  }

  Ts2File file_;
  Plan& plan_;
  Indexed<ItemId, Item> items_;
  std::map<std::string_view, ItemId> by_id_;
  std::set<std::pair<std::string, std::string>> diamonds_;
};

}  // namespace

void read_ts2(std::string_view json, Plan& plan) { Ts2Reader(parse_ts2(json, plan.file), plan).read(); }

}  // namespace tappet::railway::foreign
