#include "railway/schematic/schematic.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "railway/generate.hpp"
#include "railway/read.hpp"

using namespace tappet;
using namespace tappet::railway;

namespace {

double width_of(const Label& label) { return label_character_width * static_cast<double>(label.text.size()); }

bool collide(const Label& one, const Label& other) {
  return std::abs(one.centre.x - other.centre.x) < (width_of(one) + width_of(other)) / 2 &&
         std::abs(one.centre.y - other.centre.y) < label_font_size - 2;
}

}  // namespace

TEST_CASE("schematic: the passing loop is a straight main line from west to east, with its loop below") {
  const Layout layout = read_station("examples/passing-loop.yaml").layout;
  const Schematic drawing = draw(layout);
  const auto at = [&](const std::string& id) {
    return drawing
        .places[static_cast<PlaceId>(std::ranges::find(layout.places, id, &Place::id) - layout.places.begin())];
  };
  CHECK_FALSE(drawing.from_file);
  CHECK(at("West").x < at("East").x);
  CHECK(at("West").y == at("East").y);
  CHECK(at("J4").y == at("East").y);
  CHECK(at("J5").y > at("J4").y);
  CHECK(drawing.labels.size() == 20);
}

TEST_CASE("schematic: laid out automatically, tracks meet their places, and no places or labels collide") {
  for (std::uint64_t seed = 1; seed <= 25; ++seed) {
    CAPTURE(seed);
    Layout layout = generate_station(seed, 60).layout;
    for (Place& place : layout.places) place.at.reset();
    const Schematic drawing = draw(layout);
    CHECK(std::ranges::all_of(layout.tracks.ids(), [&](TrackId track) {
      return drawing.tracks[track].front() == drawing.places[layout.tracks[track].ends[0]] &&
             drawing.tracks[track].back() == drawing.places[layout.tracks[track].ends[1]];
    }));
    std::set<std::pair<double, double>> taken;
    for (const PlaceId place : layout.places.ids()) {
      const Coordinates at = drawing.places[place];
      CHECK((at.x > 0 && at.x < drawing.width && at.y > 0 && at.y < drawing.height));
      if (layout.places[place].kind != PlaceKind::joint) CHECK(taken.emplace(at.x, at.y).second);
    }
    CHECK(drawing.labels.size() >= layout.signals.size() + layout.points.size());
    for (const Label& label : drawing.labels) {
      CHECK(std::ranges::count_if(drawing.labels, [&](const Label& other) { return collide(label, other); }) == 1);
    }
  }
}
