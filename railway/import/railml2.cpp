// railML 2.x. A <track> runs from its begin to its end, and everything else lies at a position on one. A switch or
// crossing belongs to the track that runs through it, and reaches other tracks by pairs of <connection>s.

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/text.hpp"
#include "railway/import/railml2.hpp"
#include "railway/import/railml_roads.hpp"
#include "railway/import/readers.hpp"

namespace tappet::railway::foreign {
namespace {

/// The length of a branch that leads out of the file.
constexpr Metres stub_length{100};

struct Connection {
  const XmlElement* element = nullptr;
  PortId port{};
};

FeatureKind kind_of_signal(const XmlElement& signal, bool file_has_types) {
  if (signal.is("type", {"main", "combined"})) return FeatureKind::main_signal;
  if (signal.is("type", {"distant", "repeater"})) return FeatureKind::distant_signal;
  if (signal.is("type", "shunting")) return FeatureKind::shunting_signal;
  if (!signal["type"].empty()) return FeatureKind::other_signal;
  if (signal.is("function", {"home", "exit", "blocking", "intermediate"})) return FeatureKind::main_signal;
  const bool board = signal.is("switchable", "false") || signal.child("speed") || signal.child("milepost");
  return file_has_types || board ? FeatureKind::other_signal : FeatureKind::main_signal;
}

/// Whether the branch leaves in the direction of rising positions.
bool is_outgoing(const XmlElement& junction, const XmlElement& connection) {
  if (connection.is("orientation", {"outgoing", "incoming"})) return connection.is("orientation", "outgoing");
  if (junction.is("dir", {"up", "down"})) return junction.is("dir", "up");
  connection.fail("say which way the branch leaves, with orientation=\"outgoing\" or \"incoming\"");
}

class Reader {
 public:
  Reader(const XmlElement& root, Plan& plan) : root_(root), plan_(plan) {
    for (const XmlElement& connection : root.below("connection")) connection_ids_.insert(connection["id"]);
    for (const XmlElement& track : root.members("tracks", "track")) track_ids_.insert(track["id"]);
    for (const XmlElement& crossing : root.members("connections", "crossing")) {
      for (const XmlElement& connection : crossing.each("connection")) crossing_of_[connection["id"]] = &crossing;
    }
    file_has_types_ = std::ranges::any_of(root.members("signals", "signal"), [](const XmlElement& signal) {
      return signal.is("type", {"main", "combined"});
    });
  }

  void read() {
    report_broken_ids(root_, {"connection", "infrastructureVisualizations", "timetable", "rollingstock"},
                      plan_.remarks);
    for (const XmlElement& track : root_.members("tracks", "track")) read_track(track);
    if (!half_crossings_.empty()) {
      half_crossings_.begin()->first->fail("it refers to a crossing on another track that does not refer back to it");
    }
    join_connections();
    read_railml2_roads(tracks_, plan_);
    read_railml2_drawing(root_, tracks_, plan_);
    read_railml2_routes(root_, names_, plan_);
    report_unused(
        root_,
        {"balise", "trainProtectionElement", "speedChange", "gradientChange", "platformEdge", "stopPost", "timetable"},
        plan_.remarks);
  }

 private:
  void read_track(const XmlElement& element) {
    const XmlElement& topology = element.child("trackTopology");
    const XmlElement& begin = topology.child("trackBegin");
    const XmlElement& end = topology.child("trackEnd");
    if (!begin || !end) element.fail("it needs a <trackTopology> with a <trackBegin> and a <trackEnd>");

    Element identity = element.identity();
    if (identity.id.empty()) identity.id = identity.name.empty() ? "track" : identity.name;
    Railml2Track track{.element = &element, .begin = &begin, .end = &end};
    track.run = plan_.add_run(identity, track.spot_of(end).offset);
    tracks_.push_back(track);

    const Ports ends = plan_.runs[track.run].ends;
    read_end(begin, ends[0], identity.id + ".begin");
    read_end(end, ends[1], identity.id + ".end");

    // Of two switches at one position, the one that merges comes first: the other order would leave no way between.
    XmlElements switches = topology.members("connections", "switch");
    std::ranges::stable_partition(
        switches, [](const XmlElement& each) { return each.child("connection").is("orientation", "incoming"); });
    for (const XmlElement& each : switches) read_switch(each, track.spot_of(each));
    for (const XmlElement& each : topology.members("connections", "crossing")) read_crossing(each, track.spot_of(each));
    read_marks(track);
  }

  void read_end(const XmlElement& end, PortId port, const std::string& stand_in_id) {
    if (const XmlElement& connection = end.child("connection")) {
      connections_.push_back({&connection, port});
      return;
    }
    for (const XmlElement& limit : end.children) {
      if (limit.name != "bufferStop" && limit.name != "openEnd" && limit.name != "macroscopicNode") continue;
      const FeatureKind kind = limit.name == "bufferStop" ? FeatureKind::buffer_stop : FeatureKind::line_end;
      Element identity = (limit["id"].empty() ? end : limit).identity();
      if (identity.id.empty()) {
        identity.id = stand_in_id;
        plan_.remarks.list(Severity::note, "track ends without an id, named for their track", identity);
      }
      const FeatureId id = plan_.add_junction(identity, kind, {port});
      names_.features.emplace(limit["id"], id);
      names_.features.emplace(end["id"], id);
      return;
    }
  }

  [[nodiscard]] bool leads_out(const XmlElement& connection) const {
    return connection["ref"].empty() || !connection_ids_.contains(connection["ref"]);
  }

  /// A port for the junction's leg, from which track leads to whatever the connection refers to.
  PortId branch(const XmlElement& connection) {
    const RunId stub = plan_.add_run(connection.identity(), leads_out(connection) ? stub_length : Metres{});
    connections_.push_back({&connection, plan_.runs[stub].ends[1]});
    return plan_.runs[stub].ends[0];
  }

  /// Some exporters list the track that runs through a switch among its connections too.
  XmlElements branches_of(const XmlElement& element) {
    XmlElements branches = element.each("connection");
    if (branches.size() >= 3) {
      std::erase_if(branches, [&](const XmlElement& connection) {
        if (!connection.is("course", "straight") || !leads_out(connection)) return false;
        report_leading_out(connection, "it is taken to mean the track that the switch lies on");
        return true;
      });
    }
    if (branches.empty() || branches.size() > 2) element.fail("a switch needs one <connection>, or two if three-way");
    std::ranges::stable_partition(branches, [&](const XmlElement& each) { return !is_outgoing(element, each); });
    return branches;
  }

  void read_switch(const XmlElement& element, Spot spot) {
    const XmlElements branches = branches_of(element);
    Railml2Switch made{.element = &element};
    for (const XmlElement& connection : branches) {
      Element identity = element.identity();
      if (branches.size() > 1) {
        plan_.remarks.list(Severity::note, "switches with two branches, each read as the two points .a and .b",
                           identity);
        identity = part_of(identity, made.halves.empty() ? ".a" : ".b");
      }
      Ports through = plan_.split(identity, spot);
      if (!is_outgoing(element, connection)) std::swap(through[0], through[1]);
      std::vector<PortId> legs{through[0], through[1], branch(connection)};
      const bool branch_is_normal = !connection["course"].empty() && element.is("normalPosition", connection["course"]);
      if (branch_is_normal) std::swap(legs[normal_leg], legs[reverse_leg]);
      made.halves.push_back({plan_.add_junction(identity, FeatureKind::point, legs), &connection,
                             branch_is_normal ? Position::normal : Position::reverse});
    }
    names_.switches.emplace(element["id"], made);
  }

  void read_crossing(const XmlElement& element, Spot spot) {
    XmlElements connections = element.each("connection");
    if (connections.empty()) element.fail("a crossing needs a <connection> to the track that crosses");
    const Ports through = plan_.split(element.identity(), spot);

    // Either two tracks end at the crossing, or a second track runs through it and has a <crossing> of its own.
    const auto twin = crossing_of_.find(connections.front().get()["ref"]);
    const bool has_twin = twin != crossing_of_.end() && std::ranges::all_of(connections, [&](const XmlElement& each) {
                            const auto found = crossing_of_.find(each["ref"]);
                            return found != crossing_of_.end() && found->second == twin->second;
                          });
    if (has_twin) {
      if (const auto half = half_crossings_.extract(twin->second)) {
        add_crossing(*half.key(), half.mapped(), through, {});
      } else {
        half_crossings_.emplace(&element, through);
      }
      return;
    }
    if (connections.size() != 2) element.fail("a crossing needs two <connection>s, one incoming and one outgoing");
    if (connections[0].get().is("orientation", "outgoing")) std::swap(connections[0], connections[1]);
    add_crossing(element, through, {branch(connections[0]), branch(connections[1])}, connections);
  }

  /// Both pairs of ports run in the direction of rising positions.
  void add_crossing(const XmlElement& element, Ports through, Ports across, const XmlElements& connections) {
    const Element identity = element.identity();
    if (element.is("type", "doubleSwitchCrossing")) {
      const auto halves = plan_.add_double_slip(identity, {through[0], across[0]}, {through[1], across[1]});
      Railml2Switch made{.element = &element};
      for (std::size_t i = 0; i < connections.size(); ++i) made.halves.push_back({halves[i], &connections[i].get()});
      names_.switches.emplace(element["id"], made);
      return;
    }
    if (element.is("type", {"simpleSwitchCrossing", "singleSwitchCrossing"})) {
      const bool outgoing = !element.is("dir", "down");
      if (outgoing) {
        plan_.add_single_slip(identity, through, {across[1], across[0]});
      } else {
        plan_.add_single_slip(identity, {through[1], through[0]}, across);
      }
      plan_.remarks.blame(Severity::warning, identity,
                          fmt::format("railML 2 does not say on which side single slip {} has its slip road; it is "
                                      "taken to turn from its own track into the {} connection",
                                      identity.id, outgoing ? "outgoing" : "incoming"));
    } else {
      plan_.add_junction(identity, FeatureKind::diamond, {through[0], through[1], across[0], across[1]});
      if (!element.is("type", {"", "simpleCrossing"})) {
        plan_.remarks.list(Severity::warning, "crossings of a type that Tappet does not know, read as diamonds",
                           identity);
      }
    }
    names_.switches.emplace(element["id"], Railml2Switch{.element = &element});
  }

  void read_marks(const Railml2Track& track) {
    const XmlElement& element = *track.element;
    for (const XmlElement& signal : element.members("signals", "signal")) {
      std::optional<End> towards;
      if (signal.is("dir", {"up", "down"})) towards = signal.is("dir", "up") ? End::second : End::first;
      const FeatureKind kind = kind_of_signal(signal, file_has_types_);
      if (signal["type"].empty() && kind == FeatureKind::main_signal) {
        plan_.remarks.list(Severity::note, "signals without a type, taken as main signals", signal.identity());
      }
      if (const auto id = plan_.add_signal(signal.identity(), kind, track.spot_of(signal), towards)) {
        names_.features.emplace(signal["id"], *id);
      }
    }
    const auto read_all = [&](std::string_view name, FeatureKind kind) {
      for (const XmlElement& mark : element.below(name)) {
        names_.features.emplace(mark["id"], plan_.add_mark(mark.identity(), kind, track.spot_of(mark)));
      }
    };
    read_all("trainDetector", FeatureKind::detector);
    read_all("trackCircuitBorder", FeatureKind::detector);
    read_all("derailer", FeatureKind::derailer);
    for (const XmlElement& each : element.members("locks", "lock")) {
      plan_.remarks.list(Severity::warning, "key locks are left out", each.identity());
    }
  }

  void report_leading_out(const XmlElement& connection, std::string_view outcome) {
    const std::string_view fault = track_ids_.contains(connection["ref"])
                                       ? "refers to no connection, but to the whole track"
                                       : "leads out of the file, to";
    plan_.remarks.blame(
        Severity::warning, connection.identity(),
        fmt::format("connection {} {} {}; {}", connection["id"], fault, in_quotes(connection["ref"]), outcome));
  }

  void join_connections() {
    // Looking for the connection that refers back first keeps pairs apart even where ids are repeated.
    std::map<std::pair<std::string_view, std::string_view>, const Connection*> by_id_and_ref;
    for (const Connection& each : connections_) {
      by_id_and_ref.emplace(std::pair((*each.element)["id"], (*each.element)["ref"]), &each);
    }
    for (const Connection& each : connections_) {
      const XmlElement& element = *each.element;
      if (plan_.ports[each.port] || leads_out(element)) continue;
      auto other = by_id_and_ref.find({element["ref"], element["id"]});
      if (other == by_id_and_ref.end()) {
        other = by_id_and_ref.lower_bound({element["ref"], ""});
        if (other == by_id_and_ref.end() || other->first.first != element["ref"] ||
            !leads_out(*other->second->element)) {
          element.fail(fmt::format("it refers to connection {}, which does not refer back to it", element["ref"]));
        }
        plan_.remarks.list(Severity::warning,
                           "connections that do not refer back, joined to the one that refers to them",
                           other->second->element->identity());
      }
      if (other->second == &each) element.fail("it refers to itself; give the id of the connection that it meets");
      plan_.add_junction(element.identity(), FeatureKind::joint, {each.port, other->second->port});
    }
    for (const Connection& each : connections_) {
      if (plan_.ports[each.port]) continue;
      report_leading_out(*each.element, "it is taken as a line end");
      plan_.add_junction(each.element->identity(), FeatureKind::line_end, {each.port});
    }
  }

  const XmlElement& root_;
  Plan& plan_;
  bool file_has_types_ = false;
  std::set<std::string_view> connection_ids_;
  std::set<std::string_view> track_ids_;
  std::map<std::string_view, const XmlElement*> crossing_of_;  ///< By the id of one of its connections.
  std::map<const XmlElement*, Ports> half_crossings_;          ///< Those whose twin has not been read yet.
  std::vector<Connection> connections_;
  std::vector<Railml2Track> tracks_;
  Railml2Names names_;
};

}  // namespace

Spot Railml2Track::spot_of(const XmlElement& feature) const {
  if (const auto position = feature.number("pos")) return {run, {*position - begin->number("pos").value_or(0)}};
  const auto mileage = feature.number("absPos");
  const auto first_mileage = begin->number("absPos");
  if (!mileage || !first_mileage) feature.fail("it needs a position along its track, such as pos=\"120\"");
  // The mileage may rise or fall along a track. Where its end does not say which, the feature's own must.
  const bool falling = end->number("absPos").value_or(*mileage) < *first_mileage;
  return {run, {falling ? *first_mileage - *mileage : *mileage - *first_mileage}};
}

void read_railml2(const XmlElement& root, Plan& plan) { Reader(root, plan).read(); }

}  // namespace tappet::railway::foreign
