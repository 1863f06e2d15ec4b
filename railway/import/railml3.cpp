// railML 3. The infrastructure says where things stand; the interlocking part refers to them and says what they do.

#include "railway/import/railml3.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "railway/import/railml_roads.hpp"
#include "railway/import/readers.hpp"

namespace tappet::railway::foreign {
namespace {

/// `logic` is the <signalIL> that refers to the signal, or a missing element.
FeatureKind kind_of_signal(const XmlElement& signal, const XmlElement& logic) {
  const XmlElement& movement = signal.child("isTrainMovementSignal");
  if (logic.is("function", {"distant", "repeater"}) || movement.is("type", {"distant", "repeater"})) {
    return FeatureKind::distant_signal;
  }
  if (logic.is("function", "shunting") || movement.is("type", "shunting")) return FeatureKind::shunting_signal;
  if (logic || movement) return FeatureKind::main_signal;
  const bool has_other_use =
      std::ranges::any_of(signal.children, [](const XmlElement& child) { return child.name.starts_with("is"); });
  return has_other_use ? FeatureKind::other_signal : FeatureKind::main_signal;
}

void report_unplaced(const XmlElement& element, Plan& plan) {
  plan.remarks.blame(Severity::error, element.identity(),
                     fmt::format("<{}> {} is left out; give it a <spotLocation> on a net element of the Micro level",
                                 element.name, element["id"]));
}

void read_signals(const XmlElement& root, const NetElements& net, Railml3Names& names, Plan& plan) {
  std::map<std::string_view, const XmlElement*> logic_of;
  for (const XmlElement& logic : root.below("signalIL")) logic_of.emplace(logic.child("refersTo")["ref"], &logic);

  const XmlElement no_logic;
  for (const XmlElement& signal : root.below("signalIS")) {
    const auto logic = logic_of.find(signal["id"]);
    const FeatureKind kind = kind_of_signal(signal, logic == logic_of.end() ? no_logic : *logic->second);
    if (const auto location = net.locate(signal)) {
      const auto id = plan.add_signal(signal.identity(), kind, location->spot, location->towards);
      if (id) names.features.emplace(signal["id"], *id);
    } else if (kind == FeatureKind::main_signal || kind == FeatureKind::distant_signal) {
      report_unplaced(signal, plan);
    } else {
      plan.leave_out_signal(signal.identity(), kind);
    }
  }
}

void read_marks(const XmlElements& elements, FeatureKind kind, const NetElements& net, Railml3Names& names,
                Plan& plan) {
  for (const XmlElement& element : elements) {
    if (element.is("type", {"clearancePoint", "virtualClearancePoint"})) {
      plan.remarks.list(Severity::note, "clearance points are left out", element.identity());
    } else if (const auto location = net.locate(element)) {
      names.features.emplace(element["id"], plan.add_mark(element.identity(), kind, location->spot));
    } else if (kind == FeatureKind::detector && element.child("linearLocation")) {
      plan.remarks.list(Severity::warning, "detection that is given as a length of track is left out",
                        element.identity());
    } else {
      report_unplaced(element, plan);
    }
  }
}

}  // namespace

void read_railml3(const XmlElement& root, Plan& plan) {
  report_broken_ids(root, {"infrastructureVisualizations", "visualizations", "timetable", "rollingstock", "external"},
                    plan.remarks);
  const NetElements net(root, plan);
  Railml3Names names;
  read_railml3_junctions(root, net, names, plan);
  read_signals(root, net, names, plan);
  read_marks(root.below("trainDetectionElement"), FeatureKind::detector, net, names, plan);
  read_marks(root.below("derailerIS"), FeatureKind::derailer, net, names, plan);
  read_railml3_interlocking(root, net, names, plan);
  read_railml3_roads(root, net, plan);

  for (const std::string_view name :
       {"keyLockIS", "movableCrossing", "movableBridge", "tunnelGate", "genericDetector"}) {
    for (const XmlElement& each : root.below(name)) {
      plan.remarks.list(Severity::warning, fmt::format("<{}> elements are left out, so no route waits for them", name),
                        each.identity());
    }
  }
  report_unused(root,
                {"balise", "baliseGroup", "trainProtectionElement", "speedSection", "gradientCurve", "platform",
                 "stoppingPlace", "combinedRoute", "timetable"},
                plan.remarks);
}

}  // namespace tappet::railway::foreign
