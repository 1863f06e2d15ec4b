// A track names what is at each of its ends. Points, diamonds and ends are declared; any other name is a joint, which
// two tracks must then share. That keeps a file short and still catches a misspelt name, which only one track has.

#include "railway/yaml/layout_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "railway/layout_builder.hpp"
#include "railway/walk.hpp"

namespace tappet::railway::yaml {
namespace {

Coordinates read_coordinates(const Value& value) {
  if (!value.is_list() || value.items().size() != 2) value.refuse("expected two numbers, as in [120, 40]");
  return {value.items()[0].number(), value.items()[1].number()};
}

/// One element of a collection, which is either a list of ids or a map from id to attributes.
struct Declaration {
  Element element;
  const Value* attributes = nullptr;

  [[nodiscard]] const Value* find(std::string_view key) const {
    return attributes == nullptr ? nullptr : attributes->find(key);
  }
  [[nodiscard]] std::optional<Coordinates> xy() const {
    const Value* const value = find("xy");
    return value == nullptr ? std::nullopt : std::optional(read_coordinates(*value));
  }
};

std::vector<Declaration> declarations(const Value& root, std::string_view collection,
                                      const std::vector<std::string_view>& keys = {"name", "xy"}) {
  std::vector<Declaration> all;
  const Value* const value = root.find(collection);
  if (value == nullptr) return all;
  if (!value->is_map()) {
    for (const Value& item : value->items()) all.push_back({{item.text(), "", item.line()}});
    return all;
  }
  for (const Value& entry : value->entries()) {
    entry.allow_only(keys);
    all.push_back({read_element(entry), &entry});
  }
  return all;
}

template <class T>
using ById = std::map<std::string, T, std::less<>>;

template <class T>
std::string suggestion_among(std::string_view word, const ById<T>& known) {
  std::vector<std::string_view> ids;
  for (const auto& [id, ignored] : known) {
    if (id != word) ids.push_back(id);
  }
  return suggestion(word, ids);
}

template <class T>
T look_up(const ById<T>& known, const Value& name, std::string_view kind) {
  const auto found = known.find(name.text());
  if (found == known.end()) {
    name.refuse(fmt::format("there is no {} {}{}", kind, in_quotes(name.text()), suggestion_among(name.text(), known)));
  }
  return found->second;
}

class LayoutReader {
 public:
  explicit LayoutReader(const Value& root) : root_(root), builder_(root.origin().file) {}

  Layout read() {
    read_places();
    for (const Declaration& each : declarations(root_, "sections", {"name"})) {
      sections_[each.element.id] = builder_.add_section(each.element);
    }
    sections_declared_ = !sections_.empty();
    for (const Value& track : root_.at("tracks").items()) read_track(track);
    require_whole_joints();
    read_couplings();
    read_signals();
    read_level_crossings();
    return builder_.finish();
  }

 private:
  /// What a track can end at: a place or a slip.
  struct Site {
    std::vector<std::pair<std::string_view, Leg>> legs;
    std::vector<TrackId> inner_tracks;
    bool is_joint = false;
    int line = 0;
  };

  /// A site, and one of its legs if the text names one.
  struct Reference {
    std::string id;
    std::optional<std::string> leg;
  };

  [[nodiscard]] const Layout& layout() const { return builder_.layout(); }
  [[nodiscard]] bool has_track(Leg leg) const { return layout().places[leg.place].legs.at(leg.index).has_value(); }

  Site& add_site(const Element& element, const std::vector<Leg>& legs, std::vector<std::string_view> names = {}) {
    if (names.empty()) names = {"1", "2", "3", "4"};
    const auto [entry, alone] = sites_.emplace(element.id, Site{.line = element.line});
    if (!alone) {
      throw InputError({root_.origin().file, element.line},
                       fmt::format("the id {} is used here and on line {}; give each element its own",
                                   in_quotes(element.id), entry->second.line));
    }
    for (const Leg leg : legs) entry->second.legs.emplace_back(names[entry->second.legs.size()], leg);
    return entry->second;
  }

  Site& add_plain_place(const Declaration& declared, PlaceKind kind, std::size_t leg_count) {
    require_usable_id(declared.element, "place", root_.origin().file);
    const PlaceId place = builder_.add_place(declared.element, kind, declared.xy());
    std::vector<Leg> legs;
    while (legs.size() < leg_count) legs.push_back({place, legs.size()});
    Site& site = add_site(declared.element, legs);
    site.is_joint = kind == PlaceKind::joint;
    return site;
  }

  void add_point(const Declaration& declared) {
    const Value* const derailer = declared.find("derailer");
    if (derailer != nullptr && derailer->flag()) {
      const PlaceId place = builder_.add_derailer(declared.element, declared.xy());
      add_site(declared.element, {{place, toe_leg}, {place, reverse_leg}}, {"toe", "reverse"});
    } else {
      const PlaceId place = builder_.add_place(declared.element, PlaceKind::point, declared.xy());
      add_site(declared.element, {{place, toe_leg}, {place, normal_leg}, {place, reverse_leg}},
               {"toe", "normal", "reverse"});
    }
    if (const Value* coupled = declared.find("coupled")) couplings_.emplace_back(declared.element.id, coupled);
  }

  void add_slip(const Declaration& declared, const Slip& slip) {
    add_site(declared.element, {slip.legs.begin(), slip.legs.end()}).inner_tracks = slip.tracks;
  }

  void read_places() {
    for (const Declaration& each : declarations(root_, "line_ends")) add_plain_place(each, PlaceKind::line_end, 1);
    for (const Declaration& each : declarations(root_, "buffer_stops"))
      add_plain_place(each, PlaceKind::buffer_stop, 1);
    for (const Declaration& each : declarations(root_, "points", {"name", "xy", "derailer", "coupled"}))
      add_point(each);
    for (const Declaration& each : declarations(root_, "double_slips")) {
      add_slip(each, builder_.add_double_slip(each.element, {}, each.xy()));
    }
    for (const Declaration& each : declarations(root_, "single_slips")) {
      add_slip(each, builder_.add_single_slip(each.element, {}, each.xy()));
    }
    for (const Declaration& each : declarations(root_, "diamonds")) add_plain_place(each, PlaceKind::diamond, 4);
    for (const Declaration& each : declarations(root_, "joints")) add_plain_place(each, PlaceKind::joint, 2);
  }

  /// "J1", "P1.toe", or [P1, toe] for when some place has the id "P1.toe".
  [[nodiscard]] Reference read_reference(const Value& value) const {
    if (value.is_list() && value.items().size() == 2) return {value.items()[0].text(), value.items()[1].text()};
    const std::string& text = value.text();
    const std::size_t dot = text.rfind('.');
    if (sites_.contains(text) || dot == std::string::npos) return {text};
    Reference split{text.substr(0, dot), lower_case(text.substr(dot + 1))};
    const bool names_point_leg = split.leg == "toe" || split.leg == "normal" || split.leg == "reverse";
    return sites_.contains(split.id) || names_point_leg ? split : Reference{text};
  }

  [[nodiscard]] const Site& site_of(const Value& value, const Reference& reference) const {
    const auto found = sites_.find(reference.id);
    if (found == sites_.end()) {
      const std::string nearest = suggestion_among(reference.id, sites_);
      value.refuse(fmt::format("there is no point, diamond, joint or end {}{}", in_quotes(reference.id),
                               nearest.empty() ? "; declare it" : nearest));
    }
    return found->second;
  }

  static Leg named_leg(const Value& value, const Reference& reference, const Site& site) {
    if (!reference.leg && site.legs.size() == 1) return site.legs.front().second;
    std::vector<std::string> choices;
    for (const auto& [name, leg] : site.legs) {
      if (name == reference.leg) return leg;
      choices.push_back(fmt::format("{}.{}", reference.id, name));
    }
    value.refuse(fmt::format("say which leg of {} is meant: {}", reference.id, joined(choices)));
  }

  /// The leg for one end of a new track, whose other end may have taken a leg already.
  Leg read_track_end(const Value& value, std::optional<SectionId> section, std::optional<Leg> taken) {
    const Reference reference = read_reference(value);
    if (!reference.leg && !sites_.contains(reference.id)) {
      add_plain_place({{reference.id, "", value.line()}}, PlaceKind::joint, 2);
    }
    const Site& site = site_of(value, reference);
    const auto is_free = [&](Leg leg) { return !has_track(leg) && leg != taken; };
    if (site.is_joint && !reference.leg) {
      for (const auto& [name, leg] : site.legs) {
        if (is_free(leg)) return leg;
      }
      value.refuse(fmt::format("a third track ends at joint {}; where tracks divide, declare a point", reference.id));
    }
    const Leg leg = named_leg(value, reference, site);
    if (!is_free(leg)) value.refuse(describe(layout(), leg) + " has a track already; it takes one");
    for (const TrackId inner : site.inner_tracks) builder_.set_section(inner, section);
    return leg;
  }

  SectionId read_section(const Value& name) {
    if (!sections_declared_ && !sections_.contains(name.text())) {
      sections_[name.text()] = builder_.add_section({name.text(), "", name.line()});
    }
    return look_up(sections_, name, "section");
  }

  void read_track(const Value& track) {
    track.allow_only({"from", "to", "length", "section", "bends"});
    std::optional<SectionId> section;
    if (const Value* name = track.find("section")) section = read_section(*name);
    std::vector<Coordinates> bends;
    if (const Value* list = track.find("bends")) {
      for (const Value& bend : list->items()) bends.push_back(read_coordinates(bend));
    }
    const Leg from = read_track_end(track.at("from"), section, std::nullopt);
    const Leg to = read_track_end(track.at("to"), section, from);
    builder_.add_track(from, to, track.at("length").length(), section, std::move(bends));
  }

  void require_whole_joints() const {
    for (const Place& place : layout().places) {
      if (place.kind != PlaceKind::joint || place.legs[0].has_value() == place.legs[1].has_value()) continue;
      const std::string nearest = suggestion_among(place.id, sites_);
      throw InputError({root_.origin().file, place.line},
                       fmt::format("only one track ends at {}: lead another to it, or declare it under line_ends or "
                                   "buffer_stops{}",
                                   in_quotes(place.id), nearest));
    }
  }

  void read_couplings() {
    ById<PointId> points;
    for (const PointId id : layout().points.ids()) points[layout().points[id].id] = id;
    for (const auto& [id, partners] : couplings_) {
      for (const Value& partner : partners->items()) builder_.couple(points.at(id), look_up(points, partner, "point"));
    }
  }

  /// What "from" may call the track that arrives by a heading: its section, and the place at its other end.
  [[nodiscard]] std::vector<std::string> names_in_rear(Heading heading) const {
    std::vector<std::string> names;
    if (const auto section = layout().tracks[heading.track].section) names.push_back(layout().sections[*section].id);
    names.push_back(layout().places[place_ahead(layout(), reversed(heading))].id);
    return names;
  }

  [[nodiscard]] Heading read_heading(const Value& signal) const {
    const Value& at = signal.at("at");
    const Reference reference = read_reference(at);
    const Site& site = site_of(at, reference);
    const Value* const from = signal.find("from");
    std::vector<Heading> fitting;
    std::vector<std::string> choices;
    for (const auto& [name, leg] : site.legs) {
      if (!has_track(leg) || (reference.leg && leg != named_leg(at, reference, site))) continue;
      const std::vector<std::string> names = names_in_rear(builder_.arriving(leg));
      if (from == nullptr || std::ranges::count(names, from->text()) > 0) fitting.push_back(builder_.arriving(leg));
      choices.push_back(joined(names, " or "));
    }
    if (fitting.size() != 1) {
      signal.refuse(fmt::format("\"from\" must say which one side of {} its trains come from: {}", reference.id,
                                choices.empty() ? "no track ends there" : joined(choices, "; ")));
    }
    return fitting.front();
  }

  void read_signals() {
    const Value* const list = root_.find("signals");
    if (list == nullptr) return;
    ById<SignalId> signals;
    for (const Value& entry : list->entries()) {
      entry.allow_only({"name", "at", "from", "kind", "repeats"});
      const Value* const kind = entry.find("kind");
      const bool distant = kind != nullptr ? kind->one_of({"main", "distant"}) == 1 : entry.find("repeats") != nullptr;
      signals[entry.key()] = builder_.add_signal(read_element(entry), read_heading(entry),
                                                 distant ? SignalKind::distant : SignalKind::main);
    }
    for (const Value& entry : list->entries()) {
      if (const Value* main = entry.find("repeats")) {
        builder_.set_repeats(signals.at(entry.key()), look_up(signals, *main, "signal"));
      }
    }
  }

  void read_level_crossings() {
    const Value* const list = root_.find("level_crossings");
    if (list == nullptr) return;
    for (const Value& entry : list->entries()) {
      entry.allow_only({"name", "at", "barriers"});
      LevelCrossing crossing{read_element(entry)};
      for (const Value& at : entry.at("at").items()) {
        crossing.places.push_back(look_up(sites_, at, "joint").legs.front().second.place);
      }
      if (const Value* barriers = entry.find("barriers")) crossing.barriers = barriers->flag();
      builder_.add_level_crossing(crossing);
    }
  }

  const Value& root_;
  LayoutBuilder builder_;
  ById<Site> sites_;
  ById<SectionId> sections_;
  bool sections_declared_ = false;
  std::vector<std::pair<std::string, const Value*>> couplings_;
};

}  // namespace

Element read_element(const Value& entry) {
  const Value* const name = entry.find("name");
  return {entry.key(), name == nullptr || name->is_null() ? "" : name->text(), entry.line()};
}

Layout read_layout(const Value& root) { return LayoutReader(root).read(); }

}  // namespace tappet::railway::yaml
