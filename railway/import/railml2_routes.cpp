#include "railway/import/railml2.hpp"

namespace tappet::railway::foreign {
namespace {

class RouteReader {
 public:
  RouteReader(const Railml2Names& names, Plan& plan) : names_(names), plan_(plan) {}

  void read_section(const XmlElement& area) {
    StatedSection section{area.identity()};
    for (const XmlElement& limit : area.each("isLimitedBy")) {
      if (const auto id = feature(limit["ref"])) section.limits.push_back(*id);
    }
    sections_.emplace(area["id"], plan_.sections.add(section));
  }

  void read_route(const XmlElement& element) {
    StatedRoute route{element.identity()};
    const auto entry = feature(element["entryRef"]);
    const auto exit = feature(element["exitRef"]);
    if (!entry || !exit) {
      plan_.leave_out_route(route, element[entry ? "exitRef" : "entryRef"]);
      return;
    }
    route.entry = *entry;
    route.exit = *exit;
    for (const XmlElement& setting : element.each("switchAndPosition")) {
      read_setting(route, setting, route.points, route.hints);
    }
    for (const XmlElement& setting : element.each("overlapSwitchAndPosition")) {
      read_setting(route, setting, route.overlap.points, route.hints);
    }
    for (const XmlElement& reference : element.below("trackSectionRef")) {
      if (const auto found = sections_.find(reference["ref"]); found != sections_.end()) {
        route.sections.push_back(found->second);
      } else {
        plan_.report_unknown_section(route);
      }
    }
    route.overlap.end = feature(element["overlapEndRef"]);
    if (!element["overlapEndRef"].empty() && !route.overlap.end) {
      plan_.report_unknown(route, "the end of its overlap", element["overlapEndRef"]);
    }
    if (element.child("releaseGroup") || !element["overlapValidityTime"].empty() || !element["conditional"].empty()) {
      plan_.table_remarks.list(
          Severity::warning,
          "routes whose own release groups, overlap times or conditions give way to the station's settings", route);
    }
    plan_.routes.add(std::move(route));
  }

 private:
  [[nodiscard]] std::optional<FeatureId> feature(std::string_view id) const {
    const auto found = names_.features.find(id);
    return id.empty() || found == names_.features.end() ? std::nullopt : std::optional(found->second);
  }

  /// One word cannot say how both halves of a slip lie, so there it only chooses between paths.
  void read_setting(const StatedRoute& route, const XmlElement& setting, std::vector<StatedSetting>& points,
                    std::vector<StatedSetting>& hints) {
    if (!setting.is("switchPosition", {"left", "right", "straight"})) {
      setting.fail("switchPosition must be left, right or straight");
    }
    const auto found = names_.switches.find(setting["switchRef"]);
    if (found == names_.switches.end()) {
      plan_.report_unknown(route, "a switch", setting["switchRef"]);
      return;
    }
    const Railml2Switch& whole = found->second;
    const std::string_view course = setting["switchPosition"];
    for (const Railml2Switch::Half& half : whole.halves) {
      const bool continues = whole.element->is("trackContinueCourse", course);
      const bool branches = (*half.connection)["course"].empty() ? !continues && !same_word(course, "straight")
                                                                 : half.connection->is("course", course);
      (whole.halves.size() == 1 ? points : hints)
          .push_back({half.point, branches ? half.branching : opposite(half.branching)});
    }
  }

  const Railml2Names& names_;
  Plan& plan_;
  std::map<std::string_view, StatedSectionId> sections_;
};

}  // namespace

void read_railml2_routes(const XmlElement& root, const Railml2Names& names, Plan& plan) {
  RouteReader reader(names, plan);
  for (const XmlElement& area : root.members("areas", "area")) {
    if (area.is("type", "trackSection")) reader.read_section(area);
  }
  for (const XmlElement& route : root.members("routes", "route")) reader.read_route(route);
}

}  // namespace tappet::railway::foreign
