#include "railway/yard/hazard.hpp"

#include <algorithm>
#include <array>

#include "base/error.hpp"

namespace tappet::railway {
namespace {

bool any_layout(const Layout& /*layout*/) { return true; }
bool has_points(const Layout& layout) { return !layout.points.empty(); }
bool has_crossings(const Layout& layout) { return !layout.crossings.empty(); }
bool has_lines(const Layout& layout) { return !layout.lines.empty(); }

constexpr std::array all_hazard_checks{
    HazardCheck{HazardKind::collision, "collision", "Two trains touch, or are in one section", any_layout},
    HazardCheck{HazardKind::derailment, "derailment", "A train leaves the rails", any_layout},
    HazardCheck{HazardKind::point_moved_under_train, "point-moved-under-train", "A point moves under a train",
                has_points},
    HazardCheck{HazardKind::proceed_into_danger, "proceed-into-danger",
                "A proceed aspect leads to a train, a wrong point or another such aspect", any_layout},
    HazardCheck{HazardKind::unprotected_crossing, "unprotected-crossing",
                "A train meets a level crossing that is not closed, or has been for too long", has_crossings},
    HazardCheck{HazardKind::block_undetected_train, "block-undetected-train", "A block reads clear under a train",
                has_lines},
    HazardCheck{HazardKind::block_shared, "block-shared", "Two trains are in one block", has_lines},
    HazardCheck{HazardKind::block_unprotected, "block-unprotected", "A proceed aspect leads into an occupied block",
                has_lines},
    HazardCheck{HazardKind::next_block_unprotected, "next-block-unprotected",
                "A proceed aspect is shown while the block after next is occupied and not behind S1", has_lines},
    HazardCheck{HazardKind::departure_against_direction, "departure-against-direction",
                "A station signals a train on to a line that is not set its way", has_lines},
    HazardCheck{HazardKind::signal_against_direction, "signal-against-direction",
                "A block signal shows proceed while the line is not set its way", has_lines},
    HazardCheck{HazardKind::train_against_direction, "train-against-direction",
                "A train is on a line that is set the other way", has_lines},
    HazardCheck{HazardKind::train_without_direction, "train-without-direction",
                "A train moves on a line that has no direction", has_lines},
    HazardCheck{HazardKind::direction_changed_under_train, "direction-changed-under-train",
                "A line is set, released or reversed with a train on it", has_lines},
};

}  // namespace

std::vector<HazardCheck> hazard_checks(const Layout& layout) {
  std::vector<HazardCheck> checks;
  std::ranges::copy_if(all_hazard_checks, std::back_inserter(checks),
                       [&](const HazardCheck& check) { return check.applies(layout); });
  return checks;
}

std::string_view name_of(HazardKind kind) {
  const auto* check = std::ranges::find(all_hazard_checks, kind, &HazardCheck::kind);
  ensure(check != all_hazard_checks.end(), "each kind of hazard is a named check");
  return check->name;
}

}  // namespace tappet::railway
