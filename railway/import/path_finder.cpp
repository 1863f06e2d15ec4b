#include "railway/import/path_finder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/error.hpp"

namespace tappet::railway::foreign {
namespace {

constexpr std::size_t most_steps = 10'000'000;

struct Cost {
  std::size_t against_stated = 0;
  std::size_t signals_passed = 0;
  std::size_t against_hints = 0;
  std::size_t reversed_points = 0;
  std::size_t tracks = 0;
  auto operator<=>(const Cost&) const = default;
};

struct Step {
  Way way;
  std::optional<Heading> previous;
};

Cost after(Cost cost, const Way& way, const PathFinder::Wishes& wishes) {
  ++cost.tracks;
  if (!way.needs) return cost;
  const PointSetting other{way.needs->point, opposite(way.needs->position)};
  cost.against_stated += static_cast<std::size_t>(std::ranges::count(wishes.stated, other));
  cost.against_hints += static_cast<std::size_t>(std::ranges::count(wishes.hints, other));
  if (way.needs->position == Position::reverse) ++cost.reversed_points;
  return cost;
}

Course course_to(Heading last, const std::map<Heading, Step>& reached) {
  Course course;
  for (std::optional<Heading> heading = last; heading; heading = reached.at(*heading).previous) {
    course.push_back(reached.at(*heading).way);
  }
  std::ranges::reverse(course);
  return course;
}

}  // namespace

std::optional<Course> PathFinder::find(const Limit& from, const Limit& to, const Wishes& wishes) {
  std::multimap<Cost, Step> open;
  std::map<Heading, Step> reached;
  for (const Way& way : ways_from(layout_, from)) open.emplace(after({}, way, wishes), Step{way, std::nullopt});

  while (!open.empty()) {
    if (++steps_ > most_steps) {
      throw InputError({file_, 0}, fmt::format("finding the paths of the routes takes more than the limit of {} steps; "
                                               "divide the station",
                                               most_steps));
    }
    auto [cost, step] = std::pair<Cost, Step>(*open.begin());
    open.erase(open.begin());
    const Heading heading = step.way.heading;
    if (!reached.emplace(heading, step).second) continue;
    if (arrives_at(layout_, heading, to)) return course_to(heading, reached);
    if (signals_.at(heading) && ++cost.signals_passed > wishes.most_signals_passed) continue;
    for (const Way& way : ways_on(layout_, heading)) open.emplace(after(cost, way, wishes), Step{way, heading});
  }
  return std::nullopt;
}

}  // namespace tappet::railway::foreign
