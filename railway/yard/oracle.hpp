#pragma once

// The oracle judges from the yard's ground truth and the layout alone. It knows neither the logic's variables nor the
// control table, so a mistake in either cannot hide itself.

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "railway/yard/hazard.hpp"
#include "railway/yard/yard.hpp"

namespace tappet::railway {

/// A copy goes with a copy of the yard.
class Oracle {
 public:
  /// The reaction bound, in yard time, is how long a proceed aspect may lead into danger.
  Oracle(const Yard& yard, Duration reaction_bound);

  /// Call after every `advance`. Returns the new hazards: each is reported once, however long it lasts.
  std::span<const Hazard> observe(const Yard& yard);
  [[nodiscard]] const std::vector<Hazard>& hazards() const { return hazards_; }
  /// Lists a hazard that was found by a watch which knows more than the yard does.
  void record(Hazard hazard) { hazards_.push_back(std::move(hazard)); }

 private:
  /// A section, or a track that has none.
  enum class ZoneId : std::uint32_t {};

  /// Who was found in a zone, and in which survey.
  struct Zone {
    std::uint64_t train_seen = 0;
    TrainId train{};
    std::uint64_t way_seen = 0;
    Limit way_of;
  };

  struct Occupied {
    TrainId train{};
  };
  struct NotLying {
    PointId point{};
  };
  struct Shared {
    Limit with;
  };
  struct Unprotected {
    CrossingId crossing{};
  };
  using Cause = std::variant<Occupied, NotLying, Shared, Unprotected>;

  /// A lamp that shows proceed into danger.
  struct Danger {
    Limit lamp;
    Cause cause;
    std::optional<SectionId> section;
    Duration since{};
    bool reported = false;
  };

  /// Two trains in one section.
  struct Meeting {
    TrainId first{};
    TrainId second{};
    bool operator==(const Meeting&) const = default;
  };

  void judge_event(const Yard& yard, const TrainEvent& event);
  void judge_moving_points(const Yard& yard);
  void judge_crossings(const Yard& yard);
  void judge_speeds(const Yard& yard);
  void survey_trains(const Yard& yard);
  void survey_way(const Yard& yard, Limit lamp);
  void note_danger(const Yard& yard, Limit lamp, const Cause& cause, std::optional<SectionId> section);
  void report_danger(const Yard& yard, const Danger& danger);
  Zone& zone_of(const Yard& yard, Heading heading);

  Duration reaction_bound_;
  std::uint64_t revision_seen_ = UINT64_MAX;
  std::uint64_t survey_ = 0;
  Indexed<ZoneId, Zone> zones_;
  // What is wrong now, and what was at the survey before: a hazard is new if it is only in the first.
  std::vector<Danger> dangers_;
  std::vector<Danger> earlier_dangers_;
  std::vector<Meeting> meetings_;
  std::vector<Meeting> earlier_meetings_;
  std::vector<PointId> disturbed_points_;  ///< Reported, and still under the train.
  std::vector<PlaceId> trodden_roads_;
  std::vector<PlaceId> reported_roads_;  ///< Of those.
  std::vector<TrainId> runaways_;        ///< Reported as too fast.
  std::vector<Hazard> hazards_;
};

}  // namespace tappet::railway
