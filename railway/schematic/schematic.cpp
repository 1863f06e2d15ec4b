#include "railway/schematic/schematic.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "railway/schematic/stages.hpp"

namespace tappet::railway {
namespace {

constexpr double margin = 40;

void for_each_position(Schematic& drawing, const std::function<void(Coordinates&, double half_width)>& visit) {
  for (Coordinates& place : drawing.places) visit(place, 0);
  for (std::vector<Coordinates>& track : drawing.tracks) {
    for (Coordinates& corner : track) visit(corner, 0);
  }
  for (SignalSite& signal : drawing.signals) visit(signal.centre, 0);
  for (Label& label : drawing.labels) {
    visit(label.centre, label_character_width * static_cast<double>(label.text.size()) / 2);
    visit(label.anchor, 0);
  }
}

void fit_page(Schematic& drawing) {
  Coordinates least{HUGE_VAL, HUGE_VAL};
  for_each_position(drawing, [&](const Coordinates& at, double half_width) {
    least = {std::min(least.x, at.x - half_width), std::min(least.y, at.y)};
  });
  for_each_position(drawing, [&](Coordinates& at, double half_width) {
    at = {std::round((at.x - least.x + margin) * 10) / 10, std::round((at.y - least.y + margin) * 10) / 10};
    drawing.width = std::max(drawing.width, std::ceil(at.x + half_width + margin));
    drawing.height = std::max(drawing.height, at.y + margin);
  });
}

}  // namespace

Schematic draw(const Layout& layout) {
  Schematic drawing;
  drawing.from_file = schematic::copy_diagram(layout, drawing);
  if (!drawing.from_file) schematic::lay_out(layout, drawing);
  schematic::annotate(layout, drawing);
  fit_page(drawing);
  return drawing;
}

}  // namespace tappet::railway
