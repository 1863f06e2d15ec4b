#include "sample.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "railway/limits.hpp"
#include "railway/read.hpp"
#include "railway/walk.hpp"

namespace tappet::railway::samples {
namespace {

std::size_t offset_of(const std::string& text, std::string_view part, std::size_t from = 0) {
  const std::size_t offset = text.find(part, from);
  if (offset == std::string::npos) throw std::logic_error("the sample has no " + std::string(part));
  return offset;
}

std::string sorted(std::vector<std::string> words) {
  std::ranges::sort(words);
  return joined(words, " ");
}

template <class Elements>
std::string all_ids(const Elements& elements) {
  std::vector<std::string> ids;
  for (const Element& element : elements) ids.push_back(element.id);
  return sorted(ids);
}

template <class Elements, class Id>
std::vector<std::string> ids_of(const Elements& elements, const std::vector<Id>& chosen) {
  std::vector<std::string> ids(chosen.size());
  std::ranges::transform(chosen, ids.begin(), [&](Id id) { return elements[id].id; });
  return ids;
}

template <class Elements>
const auto& by_id(const Elements& elements, std::string_view id) {
  const auto found = std::ranges::find(elements, id, &Element::id);
  if (found == elements.end()) throw std::logic_error(std::string(id) + " is not among " + all_ids(elements));
  return *found;
}

std::vector<std::string> words_for(const Layout& layout, const std::vector<PointSetting>& settings) {
  std::vector<std::string> words(settings.size());
  std::ranges::transform(settings, words.begin(), [&](PointSetting setting) {
    return layout.points[setting.point].id + (setting.position == Position::normal ? "+" : "-");
  });
  return words;
}

}  // namespace

Sample::Sample(const std::string& file)
    : Sample(file, read_file("tests/railway/import/samples/" + file, limits::file_bytes)) {}

Sample Sample::with(std::string_view old_text, std::string_view new_text) const {
  return {file_, std::string(text_).replace(offset_of(text_, old_text), old_text.size(), new_text)};
}

Sample Sample::without(std::string_view from, std::string_view to) const {
  const std::size_t first = offset_of(text_, from);
  return {file_, std::string(text_).erase(first, offset_of(text_, to, first) + to.size() - first)};
}

Station Sample::read() const { return parse_station(text_, file_); }

std::string Sample::refusal() const {
  try {
    static_cast<void>(read());
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

std::string section_ids(const Station& station) { return all_ids(station.layout.sections); }
std::string point_ids(const Station& station) { return all_ids(station.layout.points); }
std::string signal_ids(const Station& station) { return all_ids(station.layout.signals); }
std::string route_ids(const Station& station) { return all_ids(station.routes); }

RouteText route_text(const Station& station, std::string_view id) {
  const Layout& layout = station.layout;
  const Route& route = by_id(station.routes, id);
  std::vector<std::string> overlap = ids_of(layout.sections, route.overlap_sections);
  for (const std::string& point : words_for(layout, route.overlap_points)) overlap.push_back(point);
  return {element_of(layout, route.entry).id + " " + element_of(layout, route.exit).id,
          joined(ids_of(layout.sections, route.sections), " "),
          joined(words_for(layout, route.points), " "),
          joined(overlap, " "),
          sorted(words_for(layout, route.flank_points)),
          sorted(ids_of(layout.signals, route.held_signals)),
          sorted(ids_of(station.routes, route.conflicts))};
}

double section_length(const Station& station, std::string_view id) {
  Metres length;
  for (const TrackId track : by_id(station.layout.sections, id).tracks) length += station.layout.tracks[track].length;
  return length.value;
}

std::string remark(const Station& station, Severity severity, std::string_view words) {
  for (const Finding& finding : station.remarks) {
    if (finding.severity == severity && finding.message.find(words) != std::string::npos) {
      return std::to_string(finding.line) + ": " + finding.message;
    }
  }
  return "";
}

}  // namespace tappet::railway::samples
