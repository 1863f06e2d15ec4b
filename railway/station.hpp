#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "base/duration.hpp"
#include "railway/layout.hpp"

namespace tappet::railway {

enum class RouteId : std::uint32_t {};

/// Where a route begins or ends: a main signal, or a place that is a line end or a buffer stop.
using Limit = std::variant<SignalId, PlaceId>;

struct PointSetting {
  PointId point{};
  Position position = Position::normal;
  auto operator<=>(const PointSetting&) const = default;
};

/// One row of the control table. The logic uses it as written, whether or not it fits the layout.
struct Route : Element {
  Limit entry;
  Limit exit;
  std::vector<SectionId> sections;   ///< In running order.
  std::vector<PointSetting> points;  ///< On the path.
  std::vector<SectionId> overlap_sections;
  std::vector<PointSetting> overlap_points;
  std::vector<PointSetting> flank_points;  ///< Off the path and the overlap, set to keep other movements out.
  std::vector<SignalId> held_signals;      ///< Opposing and protecting signals, held at stop.
  std::vector<RouteId> conflicts;
  /// The level crossings on the path. No table gives them: `working_routes` takes them from the layout.
  std::vector<CrossingId> crossings;
  std::optional<Direction> direction;  ///< Of the line whose block it runs into. Only a working route has it.
};

enum class Release : std::uint8_t {
  sectional,    ///< Each section is freed behind the train.
  whole_route,  ///< Nothing is freed until the train has left the route.
};

struct Settings {
  MetresPerSecond line_speed{80 / 3.6};
  MetresPerSecondSquared braking{0.7};
  MetresPerSecondSquared acceleration{0.7};
  Metres train_length{100};
  Metres overlap{50};  ///< The least length of a derived overlap; 0 derives none.
  Release release = Release::sectional;
  Duration point_throw = std::chrono::seconds(4);        ///< How long a healthy point takes.
  Duration point_timeout = std::chrono::seconds(10);     ///< After this, a throw has failed.
  Duration release_delay = std::chrono::seconds(4);      ///< How long a section is clear before it counts as vacant.
  Duration approach_release = std::chrono::seconds(60);  ///< Longer than any train needs to stop.
  Duration overlap_release = std::chrono::seconds(60);   ///< From entering the last section to being taken as standing.
  Duration emergency_release = std::chrono::seconds(90);  ///< From confirmation to release.

  // Level crossings.
  Duration crossing_warning = std::chrono::seconds(8);  ///< How long the road lights show before barriers may fall.
  Duration barrier_travel = std::chrono::seconds(6);    ///< How long healthy barriers take, either way.
  Duration barrier_timeout = std::chrono::seconds(10);  ///< After this, they have failed.
  Duration road_open = std::chrono::seconds(10);        ///< The least time for which a route leaves a road open.
  Duration closure_limit = std::chrono::minutes(4);     ///< After this, road users cannot be trusted to wait.
};

enum class Severity : std::uint8_t { note, warning, error };

struct Finding {
  Severity severity = Severity::note;
  std::string element;  ///< An id; empty for the station as a whole.
  std::string message;
  int line = 0;
  std::string file;       ///< Empty for the station's own.
  bool of_table = false;  ///< A reader's remark on the control table, which goes if that is replaced.
};

/// A train that stands at a main signal when automatic traffic starts.
struct PlacedTrain {
  SignalId signal{};
  int line = 0;
};

struct Station {
  std::string name;
  std::string file;  ///< Where it was read from, for messages.
  Settings settings;
  Layout layout;
  Indexed<RouteId, Route> routes;  ///< The control table.
  bool routes_derived = false;     ///< The file gave no table.
  std::vector<Finding> remarks;    ///< What the reader assumed, derived or left out.
  std::string table_file;          ///< Where the routes were read from, if not from `file`.
  std::vector<PlacedTrain> trains;
};

}  // namespace tappet::railway
