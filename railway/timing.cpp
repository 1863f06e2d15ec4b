#include "railway/timing.hpp"

#include <fmt/core.h>

#include "railway/crossings.hpp"

namespace tappet::railway {

std::vector<Finding> check_timing(const Station& station, Duration reaction_bound) {
  const Settings& settings = station.settings;
  const auto shown = [](Duration time) { return format_duration(std::chrono::ceil<std::chrono::milliseconds>(time)); };
  const std::string reaction = fmt::format("the reaction bound of {}", shown(reaction_bound));
  std::vector<Finding> findings;
  const auto require_longer = [&](const char* setting, Duration time, Duration needed, const std::string& reason) {
    if (time > needed) return;
    findings.push_back(
        {Severity::error, setting,
         fmt::format("{} is {}, but must be longer than {}: {}", setting, shown(time), shown(needed), reason)});
  };

  require_longer("release_delay", settings.release_delay, reaction_bound,
                 "within " + reaction + ", a section may be freed on news that is out of date");

  const Duration stopping = from_seconds(settings.line_speed.value / settings.braking.value);
  const std::string to_stop =
      fmt::format("{} and the {} that a train needs to stop from line speed", reaction, shown(stopping));
  require_longer("approach_release", settings.approach_release, reaction_bound + stopping, to_stop);
  require_longer("emergency_release", settings.emergency_release, reaction_bound + stopping, to_stop);
  require_longer("overlap_release", settings.overlap_release, reaction_bound + stopping, to_stop);
  require_longer("point_timeout", settings.point_timeout, reaction_bound + settings.point_throw,
                 fmt::format("{} and the point_throw of {}", reaction, shown(settings.point_throw)));

  if (!station.layout.crossings.empty()) {
    require_longer("crossing_warning", settings.crossing_warning, reaction_bound,
                   "within " + reaction + ", an earlier order may still be opening the road");
    require_longer("barrier_timeout", settings.barrier_timeout, reaction_bound + settings.barrier_travel,
                   fmt::format("{} and the barrier_travel of {}", reaction, shown(settings.barrier_travel)));
  }
  for (const CrossingId crossing : station.layout.crossings.ids()) {
    const Duration closing = settings.crossing_warning + settings.barrier_timeout;
    const Duration run_in = run_in_time(station.layout, settings, crossing);
    require_longer("closure_limit", settings.closure_limit, reaction_bound + closing + run_in,
                   fmt::format("{}, the {} that level crossing {} may take to close, and the {} that a train may take "
                               "to reach it",
                               reaction, shown(closing), station.layout.crossings[crossing].id, shown(run_in)));
  }

  if (const Duration passing = settings.train_length / settings.line_speed; passing <= reaction_bound) {
    findings.push_back({Severity::error, "train_length",
                        fmt::format("a train of {:g} m passes a section boundary at line speed in {}, within {}, and "
                                    "could go unseen; raise train_length or lower line_speed",
                                    settings.train_length.value, shown(passing), reaction)});
  }
  return findings;
}

}  // namespace tappet::railway
