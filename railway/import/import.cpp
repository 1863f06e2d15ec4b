#include "railway/import/import.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "base/error.hpp"
#include "railway/crossings.hpp"
#include "railway/import/assembly.hpp"
#include "railway/import/readers.hpp"
#include "railway/import/stated_routes.hpp"

namespace tappet::railway {
namespace {

using namespace foreign;

void read_xml(std::string_view text, Plan& plan) {
  const XmlElement root = parse_xml(text, plan.file);
  const bool railml = same_word(root.name, "railml") || root.name == "infrastructure";
  if (railml && (root["version"].starts_with('3') || !root.below("netElement").empty())) {
    read_railml3(root, plan);
  } else if (railml) {
    read_railml2(root, plan);
  } else if (!root.below("trackSection").empty()) {
    read_robustrails(root, plan);
  } else {
    root.fail("this XML is not a station: Tappet reads railML 2, railML 3 and RobustRailS");
  }
}

/// A signal that limits a route must be able to stop a train, whatever the file calls it.
void promote_route_limits(Plan& plan) {
  for (const StatedRoute& route : plan.routes) {
    for (const FeatureId limit : {route.entry, route.exit}) {
      Feature& feature = plan.features[limit];
      if (!is_signal(feature.kind) || feature.kind == FeatureKind::main_signal) continue;
      feature.kind = FeatureKind::main_signal;
      plan.remarks.list(Severity::note, "taken as main signals, because routes begin or end at them", feature);
    }
  }
}

/// A file's signals may stand so far from a road that the default limit would leave no time to clear them.
void fit_closure_limit(Plan& plan, const Layout& layout) {
  constexpr auto to_clear_a_signal = std::chrono::minutes(1);
  for (const CrossingId id : layout.crossings.ids()) {
    const Duration run_in = run_in_time(layout, plan.settings, id);
    const Duration needed = std::chrono::ceil<std::chrono::minutes>(run_in + to_clear_a_signal);
    if (needed <= plan.settings.closure_limit) continue;
    plan.settings.closure_limit = std::min<Duration>(needed, std::chrono::hours(1));
    plan.remarks.blame(
        Severity::warning, layout.crossings[id],
        fmt::format("a train may take {} from its signal to level crossing {}, so closure_limit is "
                    "raised to {}; a signal nearer to the road would keep it shorter",
                    format_duration(run_in), layout.crossings[id].id, format_duration(plan.settings.closure_limit)));
  }
}

Station station_of(Plan& plan) {
  if (plan.runs.empty()) throw InputError({plan.file, 0}, "the file describes no track");
  plan.close_loose_ends();
  promote_route_limits(plan);

  // Which signals the routes run past is known only once there is a layout, and it changes where sections meet.
  const Remarks from_reader = plan.remarks;
  Assembly assembly = assemble(plan);
  if (const std::vector<FeatureId> idle = signals_only_passed(plan, assembly); !idle.empty()) {
    plan.remarks = from_reader;
    for (const FeatureId id : idle) {
      plan.features[id].kind = FeatureKind::distant_signal;
      plan.remarks.list(Severity::warning,
                        "taken as distant signals, because routes pass them and none begins or ends there",
                        plan.features[id]);
    }
    assembly = assemble(plan);
  }

  fit_closure_limit(plan, assembly.layout);

  Station station{.name = plan.name, .file = plan.file, .settings = plan.settings};
  station.routes = control_table(plan, assembly);
  station.layout = std::move(assembly.layout);
  station.remarks = plan.remarks.summary();
  for (Finding& remark : plan.table_remarks.summary()) {
    remark.of_table = true;
    station.remarks.push_back(std::move(remark));
  }
  std::ranges::stable_sort(station.remarks, std::greater{}, &Finding::severity);
  return station;
}

}  // namespace

Station import_station(std::string_view utf8, const std::string& file) {
  Plan plan{.file = file};
  const std::size_t start = utf8.find_first_not_of(" \t\r\n");
  if (start == std::string_view::npos) throw InputError({file, 0}, "the file is empty");
  if (utf8[start] == '<') {
    read_xml(utf8, plan);
  } else if (utf8[start] == '{') {
    read_ts2(utf8, plan);
  } else {
    throw InputError({file, 0}, "this is neither XML nor JSON: Tappet imports railML, RobustRailS XML and TS2 JSON");
  }
  return station_of(plan);
}

}  // namespace tappet::railway
