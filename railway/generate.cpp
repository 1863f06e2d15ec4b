#include "railway/generate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>
#include <vector>

#include "base/error.hpp"
#include "base/random.hpp"
#include "railway/derive.hpp"
#include "railway/layout_builder.hpp"

namespace tappet::railway {
namespace {

// The drawing is schematic: each section takes one step to the east, whatever its length.
constexpr double step = 40;
constexpr double row_pitch = 20;
constexpr double between_lines = 5 * row_pitch;

constexpr Metres point_leg{25};

/// The eastern end of what has been laid of a line.
struct Tip {
  Leg leg;
  Coordinates at;
};

/// The northern tip, then the southern.
using Pair = std::pair<Tip, Tip>;

/// Which ends of a section have a signal for trains that leave it.
struct Exits {
  bool west = true;
  bool east = true;
};

enum class Crossing : std::uint8_t { diamond, single_slip, double_slip };

/// Lays pieces of railway from west to east. Each takes tips and returns new ones, always at section boundaries.
class Platelayer {
 public:
  [[nodiscard]] std::size_t objects() const { return sections_ + points_ + signals_; }

  Tip begin(PlaceKind kind, Coordinates at) { return {{add_end(kind, at), kind == PlaceKind::joint ? 1U : 0U}, at}; }

  void end(Tip tip, PlaceKind kind, Metres length) {
    const PlaceId place = add_end(kind, {tip.at.x + step, tip.at.y});
    add_signals(builder_.add_track(tip.leg, {place, 0}, length, add_section()), {.east = false});
  }

  /// One section of plain line, drawn as far as `x` if that is more than a step.
  Tip plain(Tip tip, Metres length, Exits exits, double x = 0) {
    const Tip next = to_joint(tip.leg, {std::max(tip.at.x + step, x), tip.at.y}, length, add_section());
    add_signals(last_track(), exits);
    return next;
  }

  /// Joins two tips, or a tip and the joint at which a line began, by one section.
  void close(Leg from, Leg to, Metres length, std::vector<Coordinates> bends) {
    add_signals(builder_.add_track(from, to, length, add_section(), std::move(bends)), {});
  }

  Pair diverge(Tip tip) {
    const SectionId section = add_section();
    const PlaceId point = add_point({tip.at.x + (step / 4), tip.at.y});
    builder_.add_track(tip.leg, {point, toe_leg}, point_leg, section);
    const double x = tip.at.x + step;
    return {to_joint({point, normal_leg}, {x, tip.at.y}, point_leg, section),
            to_joint({point, reverse_leg}, {x, tip.at.y + row_pitch}, point_leg, section)};
  }

  Tip converge(const Pair& tips) {
    const SectionId section = add_section();
    const double x = std::max(tips.first.at.x, tips.second.at.x) + step;
    const PlaceId point = add_point({x - (step / 4), tips.first.at.y});
    builder_.add_track(tips.first.leg, {point, normal_leg}, point_leg, section);
    builder_.add_track(tips.second.leg, {point, reverse_leg}, point_leg, section);
    return to_joint({point, toe_leg}, {x, tips.first.at.y}, point_leg, section);
  }

  /// Two tracks make a passing loop. Each further one branches from the one before.
  Tip ladder(Tip tip, const std::vector<Metres>& lengths) {
    std::vector<Tip> tips{tip};
    while (tips.size() < lengths.size()) {
      const Pair split = diverge(tips.back());
      tips.back() = split.first;
      tips.push_back(split.second);
    }
    const double x = tips.back().at.x + (2 * step);
    Tip joined = plain(tips.back(), lengths.back(), {}, x);
    for (std::size_t track = tips.size() - 1; track-- > 0;) {
      joined = converge({plain(tips[track], lengths[track], {}, joined.at.x), joined});
    }
    return joined;
  }

  /// A dead end beside the line, behind a derailer.
  Tip siding(Tip tip, Metres length) {
    const auto [line, branch] = diverge(tip);
    const SectionId section = add_section();
    const PlaceId derailer = builder_.add_derailer(named("D", points_), {{branch.at.x + (step / 2), branch.at.y}});
    builder_.add_track(branch.leg, {derailer, reverse_leg}, point_leg, section);
    end(to_joint({derailer, toe_leg}, {branch.at.x + step, branch.at.y}, point_leg, section), PlaceKind::buffer_stop,
        length);
    return line;
  }

  /// Leads from the first tip's line to the second's, for a train that runs east.
  Pair crossover(const Pair& tips, bool coupled) {
    const auto [from, to] = tips;
    const SectionId from_section = add_section();
    const SectionId to_section = add_section();
    const PlaceId facing = add_point({from.at.x + (step / 2), from.at.y});
    const PlaceId trailing = add_point({to.at.x + (3 * step / 2), to.at.y});
    if (coupled) builder_.couple(builder_.point_at(facing), builder_.point_at(trailing));
    builder_.add_track(from.leg, {facing, toe_leg}, point_leg, from_section);
    builder_.add_track(to.leg, {trailing, normal_leg}, point_leg * 2, to_section);
    const Tip middle =
        to_joint({facing, reverse_leg}, {from.at.x + step, (from.at.y + to.at.y) / 2}, point_leg, from_section);
    builder_.add_track(middle.leg, {trailing, reverse_leg}, point_leg, to_section);
    return {to_joint({facing, normal_leg}, {from.at.x + (2 * step), from.at.y}, point_leg * 2, from_section),
            to_joint({trailing, toe_leg}, {to.at.x + (2 * step), to.at.y}, point_leg, to_section)};
  }

  Pair cross(const Pair& tips, Crossing kind) {
    const auto [north, south] = tips;
    const SectionId section = add_section();
    const Coordinates centre{north.at.x + step, (north.at.y + south.at.y) / 2};
    const Element element = named("X", crossings_);
    std::array<Leg, 4> legs;
    if (kind == Crossing::diamond) {
      const PlaceId diamond = builder_.add_place(element, PlaceKind::diamond, centre);
      legs = {{{diamond, 0}, {diamond, 1}, {diamond, 2}, {diamond, 3}}};
    } else {
      legs = kind == Crossing::single_slip ? builder_.add_single_slip(element, section, centre).legs
                                           : builder_.add_double_slip(element, section, centre).legs;
      points_ += 2;
    }
    builder_.add_track(north.leg, legs[0], point_leg, section);
    builder_.add_track(south.leg, legs[2], point_leg, section);
    return {to_joint(legs[3], {centre.x + step, north.at.y}, point_leg, section),
            to_joint(legs[1], {centre.x + step, south.at.y}, point_leg, section)};
  }

  Station finish(std::string name, const Settings& settings) {
    Station station{.name = std::move(name), .file = file, .settings = settings, .layout = builder_.finish()};
    derive_table(station);
    return station;
  }

 private:
  static constexpr const char* file = "generated station";

  static Element named(std::string_view prefix, std::size_t& count) { return {fmt::format("{}{}", prefix, ++count)}; }

  SectionId add_section() { return builder_.add_section(named("T", sections_)); }
  PlaceId add_point(Coordinates at) { return builder_.add_place(named("P", points_), PlaceKind::point, at); }
  PlaceId add_end(PlaceKind kind, Coordinates at) {
    if (kind == PlaceKind::joint) return builder_.add_joint(at);
    return builder_.add_place(named(kind == PlaceKind::line_end ? "L" : "B", ends_), kind, at);
  }
  [[nodiscard]] TrackId last_track() const { return static_cast<TrackId>(builder_.layout().tracks.size() - 1); }

  void add_signals(TrackId track, Exits exits) {
    if (exits.west) builder_.add_signal(named("S", signals_), {track, End::first});
    if (exits.east) builder_.add_signal(named("S", signals_), {track, End::second});
  }

  Tip to_joint(Leg from, Coordinates at, Metres length, SectionId section) {
    const PlaceId joint = builder_.add_joint(at);
    builder_.add_track(from, {joint, 0}, length, section);
    return {{joint, 1}, at};
  }

  LayoutBuilder builder_{file};
  std::size_t sections_ = 0;
  std::size_t points_ = 0;
  std::size_t signals_ = 0;
  std::size_t crossings_ = 0;
  std::size_t ends_ = 0;
};

/// Lines side by side, laid a column at a time: some pointwork, then a signalled section on each.
///
/// No expression draws two random numbers where the language leaves their order open.
class Network {
 public:
  Network(std::uint64_t seed, std::size_t objects) : random_(seed), objects_(objects) {}

  Station lay(std::string name, const Settings& settings) && {
    const auto lines = static_cast<std::size_t>((std::sqrt(static_cast<double>(objects_)) / 4) + random_.between(0, 1));
    const bool circle = random_.chance(0.2);
    std::optional<Tip> circle_start;
    for (std::size_t line = 0; line < std::max<std::size_t>(lines, 1); ++line) {
      const PlaceKind kind = circle && line == 0 ? PlaceKind::joint : end_kind();
      const Tip start = layer_.begin(kind, {0, static_cast<double>(line) * between_lines});
      if (kind == PlaceKind::joint) circle_start = start;
      tips_.push_back(layer_.plain(start, long_length(), {.west = kind == PlaceKind::joint}));
    }
    for (bool first = true; first || layer_.objects() + (2 * tips_.size()) < objects_; first = false) {
      if (!first) lay_blocks();
      lay_pointwork();
    }
    for (const Tip& tip : tips_) end_line(tip, std::exchange(circle_start, std::nullopt));
    return layer_.finish(std::move(name), settings);
  }

 private:
  PlaceKind end_kind() { return random_.chance(0.75) ? PlaceKind::line_end : PlaceKind::buffer_stop; }
  Metres metres(std::size_t least, std::size_t most) {
    return {static_cast<double>(least + (10 * random_.below(((most - least) / 10) + 1)))};
  }
  Metres long_length() { return metres(200, 600); }
  Metres berth_length() { return random_.chance(0.12) ? metres(50, 100) : metres(120, 400); }

  void lay_pointwork() {
    for (std::size_t line = 0; line < tips_.size(); ++line) {
      if (line + 1 < tips_.size() && random_.chance(0.5)) {
        join_lines(tips_[line], tips_[line + 1]);
        ++line;
      } else if (random_.chance(0.25)) {
        tips_[line] = layer_.siding(tips_[line], berth_length());
      } else {
        std::vector<Metres> lengths(random_.chance(0.7) ? 2 : 3 + random_.below(2));
        for (Metres& length : lengths) length = berth_length();
        tips_[line] = layer_.ladder(tips_[line], lengths);
      }
    }
  }

  void join_lines(Tip& north, Tip& south) {
    if (random_.chance(0.5)) {
      std::tie(north, south) = layer_.cross({north, south}, static_cast<Crossing>(random_.below(3)));
      return;
    }
    // Southwards, northwards, or one after the other.
    const std::size_t ways = random_.below(3);
    if (ways != 0) std::tie(north, south) = layer_.crossover({north, south}, random_.chance(0.6));
    if (ways != 1) std::tie(south, north) = layer_.crossover({south, north}, random_.chance(0.6));
  }

  void lay_blocks() {
    const double x = std::ranges::max(tips_, {}, [](const Tip& tip) { return tip.at.x; }).at.x + (2 * step);
    // Only every other column may lack signals, which bounds the routes from any one signal.
    sparse_column_ = !sparse_column_;
    for (Tip& tip : tips_) {
      const Exits exits{!sparse_column_ || random_.chance(0.8), !sparse_column_ || random_.chance(0.8)};
      const bool divided = random_.chance(0.2);
      if (divided) tip = layer_.plain(tip, berth_length(), {exits.west, false});
      tip = layer_.plain(tip, berth_length(), {exits.west && !divided, exits.east}, x);
    }
  }

  void end_line(Tip tip, std::optional<Tip> circle_start) {
    if (circle_start) {
      const double y = tip.at.y - (2 * row_pitch);
      layer_.close(
          tip.leg, {circle_start->leg.place, 0}, long_length(),
          {{tip.at.x + row_pitch, tip.at.y - row_pitch}, {tip.at.x, y}, {0, y}, {-row_pitch, tip.at.y - row_pitch}});
    } else if (random_.chance(0.15)) {
      const auto [out, back] = layer_.diverge(layer_.plain(tip, long_length(), {}));
      const double x = out.at.x + step;
      layer_.close(out.leg, back.leg, long_length(), {{x, out.at.y}, {x, back.at.y}});
    } else {
      const PlaceKind kind = end_kind();
      layer_.end(tip, kind, long_length());
    }
  }

  Random random_;
  std::size_t objects_;
  Platelayer layer_;
  std::vector<Tip> tips_;
  bool sparse_column_ = false;
};

}  // namespace

Station generate_station(std::uint64_t seed, std::size_t objects, const Settings& settings) {
  return Network(seed, objects).lay(fmt::format("Generated station {}", seed), settings);
}

Station generate_passing_loops(std::size_t loops, const Settings& settings) {
  ensure(loops > 0, "a line of passing loops has at least one");
  constexpr Metres line{600};
  constexpr Metres loop{300};
  Platelayer layer;
  Tip tip = layer.begin(PlaceKind::line_end, {});
  for (std::size_t laid = 0; laid < loops; ++laid) {
    tip = layer.ladder(layer.plain(tip, line, {.west = laid > 0}), {loop, loop});
  }
  layer.end(tip, PlaceKind::line_end, line);
  return layer.finish(fmt::format("Line of {} passing loops", loops), settings);
}

}  // namespace tappet::railway
