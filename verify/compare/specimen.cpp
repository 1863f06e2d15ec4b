#include "verify/compare/specimen.hpp"

#include <algorithm>

#include "base/bytes.hpp"
#include "verify/compare/agreement.hpp"

namespace tappet::verify::compare {

using statecharts::Line;

Specimen::Specimen(statecharts::Logic logic, std::uint32_t stretch) : logic_(std::move(logic)) {
  const runtime::Model& model = logic_.model;
  std::vector<runtime::ObjectId> everything;
  for (const runtime::ObjectId object : model.objects.ids()) everything.push_back(object);
  slice_ = slice_of(model, everything);
  for (runtime::Cell& cell : slice_.cells) {
    if (is_railway_timer(cell, logic_.timing))
      cell.delay = static_cast<runtime::Rounds>(index_of(cell.delay) * stretch);
  }
  // With every object hosted in order, the engine's memory begins with a picture.
  for (const runtime::Variable& variable : model.variables) addresses_.add(runtime::VariableId{variable.bit});

  for (const statecharts::FieldLine& line : logic_.field) lines_[{line.device, line.line}] = addresses_[line.variable];
  for (const statecharts::FieldLine& line : logic_.field) {
    if (line.line == Line::open_road) roads_[std::get<railway::CrossingId>(line.device)].reset();
    if (line.line != Line::show_proceed) continue;
    lamps_.push_back({line.device, addresses_[line.variable], lines_.at({line.device, Line::red_lit}),
                      lines_.at({line.device, Line::proceed_lit})});
  }
}

void Specimen::restart(const Field& field) {
  engine_.emplace(slice_);
  delivered_.assign(published_size(slice_), std::byte{});
  for (const auto section : field.sections.ids()) sense(Reading{section, field.sections[section]});
  for (const auto point : field.points.ids()) sense(Detection{point, field.points[point]});
  for (const auto& [device, imposed] : field.bars) sense(Bar{device, imposed});
  for (Lamp& lamp : lamps_) {
    const auto failed = field.failed_lamps.find(lamp.device);
    lamp.health = failed == field.failed_lamps.end() ? LampHealth::healthy : failed->second;
  }
  read_lamps_back();
  for (auto& [crossing, reading] : roads_) {
    reading = field.roads.contains(crossing) ? std::optional(field.roads.at(crossing)) : std::nullopt;
  }
  read_roads_back();
}

void Specimen::write(Device device, Line line, bool value) { engine_->sense(lines_.at({device, line}), value); }

void Specimen::sense(const Bar& bar) { engine_->sense(addresses_[desk().bars.at(bar.device)], bar.imposed); }

void Specimen::sense(const Reading& reading) {
  write(reading.section, Line::clear, reading.occupancy == Occupancy::clear);
  write(reading.section, Line::occupied, reading.occupancy == Occupancy::occupied);
}

void Specimen::sense(const Detection& detection) {
  write(detection.point, Line::detected_normal, detection.position == railway::Position::normal);
  write(detection.point, Line::detected_reverse, detection.position == railway::Position::reverse);
}

void Specimen::sense(const LampChange& change) {
  const auto lamp = std::ranges::find(lamps_, change.device, &Lamp::device);
  if (lamp != lamps_.end()) lamp->health = change.health;
  read_lamps_back();
}

void Specimen::sense(const RoadChange& change) {
  roads_.at(change.crossing) = change.reading;
  read_roads_back();
}

void Specimen::signal(const Order& order, bool raised) {
  engine_->sense(addresses_[desk().commands.at(order).raised], raised);
}

void Specimen::step() {
  if (!engine_->step()) return;
  const std::span<const std::byte> picture = engine_->published();
  for (std::size_t index = 0; index < slice_.heard.size(); ++index) {
    const runtime::ImagePlace& place = slice_.hosted[index_of(slice_.heard[index].object)];
    const auto image = picture.subspan(place.start, place.size);
    const auto delivered = std::span(delivered_).subspan(place.start, place.size);
    if (same_bytes(image, delivered)) continue;
    copy_bytes(image, delivered);
    engine_->hear(index, image);
  }
  read_lamps_back();
  read_roads_back();
}

void Specimen::read_roads_back() {
  for (const auto& [crossing, given] : roads_) {
    const bool open = output(crossing, Line::open_road);
    const railway::RoadReading reading = given.value_or(railway::RoadReading{.lit = !open, .down = !open, .up = open});
    write(crossing, Line::road_lit, reading.lit);
    write(crossing, Line::closure_in_time, reading.in_time);
    if (!lines_.contains({crossing, Line::barriers_down})) continue;
    write(crossing, Line::barriers_down, reading.down);
    write(crossing, Line::barriers_up, reading.up);
  }
}

void Specimen::read_lamps_back() {
  for (const Lamp& lamp : lamps_) {
    const bool healthy = lamp.health == LampHealth::healthy;
    const bool shown = engine_->value(lamp.shown);
    engine_->sense(lamp.red, healthy && !shown);
    engine_->sense(lamp.proceed, healthy ? shown : lamp.health == LampHealth::stuck_at_proceed);
  }
}

bool Specimen::output(Device device, Line line) const {
  const auto found = lines_.find({device, line});
  return found != lines_.end() && engine_->value(found->second);
}

}  // namespace tappet::verify::compare
