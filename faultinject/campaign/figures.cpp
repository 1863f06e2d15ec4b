// The report's two pictures, as SVG.

#include <fmt/core.h>

#include <algorithm>

#include "faultinject/campaign/report.hpp"
#include "railway/schematic/schematic.hpp"

namespace tappet::faultinject {
namespace {

using railway::Device;

/// One hue from light to dark, so that the order survives any colour blindness and a grey print.
constexpr std::array<std::string_view, 5> shades{"#c3c9cf", "#9ecae1", "#5aa2d0", "#2171b5", "#08306b"};

class Shading {
 public:
  Shading(const Study& study, const Summary& summary) : layout_(&study.installation().station.layout) {
    for (const FmeaRow& row : summary.fmea) {
      const std::optional<Device>& device = study.plan().targets()[row.blow.target].device;
      if (!device) continue;
      lost_[*device] = std::max(lost_[*device], row.lost.size());
      most_ = std::max(most_, row.lost.size());
      if (row.outcome == OutcomeClass::hazard) hazardous_.insert(*device);
    }
  }

  [[nodiscard]] std::size_t most() const { return most_; }
  [[nodiscard]] bool any_hazard() const { return !hazardous_.empty(); }
  [[nodiscard]] bool hazardous(Device device) const { return hazardous_.contains(device); }
  [[nodiscard]] std::size_t step_of(std::size_t lost) const {
    return lost == 0 ? 0 : ((lost * (shades.size() - 1)) + most_ - 1) / most_;
  }
  [[nodiscard]] std::string_view colour(Device device) const {
    return shades.at(lost_.contains(device) ? step_of(lost_.at(device)) : 0);
  }
  [[nodiscard]] std::string tooltip(Device device) const {
    const std::string what =
        lost_.contains(device) ? fmt::format("up to {} routes lost", lost_.at(device)) : "not struck";
    return fmt::format("<title>{}: {}</title>", as_markup(device_element(*layout_, device).id), what);
  }

 private:
  const railway::Layout* layout_;
  std::map<Device, std::size_t> lost_;
  std::set<Device> hazardous_;
  std::size_t most_ = 0;
};

std::string legend_of(const Shading& shading) {
  std::string legend = "<p class=legend>Routes lost:";
  for (std::size_t least = 0; least <= shading.most();) {
    std::size_t most = least;
    while (most < shading.most() && shading.step_of(most + 1) == shading.step_of(least)) ++most;
    legend += fmt::format(" <i style=\"background:{}\"></i>{}", shades.at(shading.step_of(least)),
                          most > least ? fmt::format("{}&ndash;{}", least, most) : std::to_string(least));
    least = most + 1;
  }
  return legend + (shading.any_hazard() ? " &nbsp; <b class=bad>Red names</b> can cause a hazard.</p>" : "</p>");
}

}  // namespace

std::string shaded_station(const Study& study, const Summary& summary) {
  const railway::Layout& layout = study.installation().station.layout;
  const railway::Schematic drawing = railway::draw(layout);
  const Shading shading(study, summary);

  std::string svg = fmt::format(
      R"(<div class=scroll><svg role="img" aria-label="The station, shaded by routes lost" viewBox="0 0 {0:.0f} {1:.0f}" )"
      R"(style="width:100%;min-width:{2:.0f}px;max-width:{3:.0f}px" font-family="monospace" font-size="{4}" text-anchor="middle">)",
      drawing.width, drawing.height, drawing.width * 0.7, drawing.width * 1.5, railway::label_font_size);
  for (const railway::TrackId track : layout.tracks.ids()) {
    std::string points;
    for (const auto [x, y] : drawing.tracks[track]) points += fmt::format("{:.1f},{:.1f} ", x, y);
    const auto section = layout.tracks[track].section;
    svg += fmt::format(R"(<polyline points="{}" fill="none" stroke="{}" stroke-width="{}">{}</polyline>)", points,
                       section ? shading.colour(*section) : shades.front(), section ? 6 : 2,
                       section ? shading.tooltip(*section) : "");
  }
  for (const railway::PlaceId id : layout.places.ids()) {
    const railway::Place& place = layout.places[id];
    const auto [x, y] = drawing.places[id];
    const bool boundary = place.kind == railway::PlaceKind::joint && place.legs[0] && place.legs[1] &&
                          layout.tracks[place.legs[0]->track].section != layout.tracks[place.legs[1]->track].section;
    if (boundary) svg += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="3.5" fill="#fff"/>)", x, y);
    if (place.crossing) {
      svg += fmt::format(R"(<path d="M{:.1f} {:.1f}v26m10 0v-26" stroke="{}" stroke-width="4">{}</path>)", x - 5,
                         y - 13, shading.colour(*place.crossing), shading.tooltip(*place.crossing));
    }
    if (!place.point) continue;
    svg +=
        fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="6.5" fill="{}" stroke="#fff" stroke-width="2">{}</circle>)",
                    x, y, shading.colour(*place.point), shading.tooltip(*place.point));
  }
  for (const railway::SignalId signal : layout.signals.ids()) {
    const railway::SignalSite& site = drawing.signals[signal];
    svg += fmt::format(
        R"svg(<g transform="translate({0:.1f} {1:.1f}) rotate({2:.0f})" fill="{3}" stroke="{3}" stroke-width="2">{4})svg"
        R"(<path d="M-13 -5v10M-13 0H2"/><circle cx="7" r="5.5"/></g>)",
        site.centre.x, site.centre.y, site.angle, shading.colour(signal), shading.tooltip(signal));
  }
  for (const railway::Label& label : drawing.labels) {
    if (label.far) {
      svg += fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="#bbb"/>)", label.centre.x, label.centre.y,
                         label.anchor.x, label.anchor.y);
    }
    svg += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" dy=".35em"{}>{}</text>)", label.centre.x, label.centre.y,
                       shading.hazardous(label.device) ? R"( fill="#b3261e" font-weight="bold")" : "",
                       as_markup(label.text));
  }
  return svg + "</svg></div>" + legend_of(shading);
}

std::string reaction_chart(const Study& study, const Summary& summary) {
  constexpr double column = 64;
  constexpr double base = 170;
  constexpr double tallest = 130;
  const statecharts::Timing& timing = study.installation().logic.timing;
  const std::size_t bound = index_of(timing.reaction_rounds());

  // The last column gathers every breach.
  std::vector<std::size_t> runs(bound + 2);
  for (std::size_t rounds = 1; rounds < summary.reactions.size(); ++rounds)
    runs[std::min(rounds, bound + 1)] += summary.reactions[rounds];
  const auto most = static_cast<double>(std::max<std::size_t>(std::ranges::max(runs), 1));
  const double width = column * static_cast<double>(bound + 1);

  std::string svg = fmt::format(
      R"(<div class=scroll><svg role="img" aria-label="Runs by reaction time" width="{0:.0f}" height="215" font-size="12" )"
      R"(text-anchor="middle"><path d="M0 {1}H{0:.0f}" stroke="#666"/>)",
      width, base);
  for (std::size_t rounds = 1; rounds < runs.size(); ++rounds) {
    const double middle = column * (static_cast<double>(rounds) - 0.5);
    const double height = tallest * static_cast<double>(runs[rounds]) / most;
    svg += fmt::format(
        R"(<rect x="{:.0f}" y="{:.1f}" width="40" height="{:.1f}" fill="{}"/><text x="{:.0f}" y="{:.1f}">{}</text>)"
        R"(<text x="{:.0f}" y="186">{}</text>)",
        middle - 20, base - height, height, rounds > bound ? "#b3261e" : "#2171b5", middle, base - height - 5,
        runs[rounds], middle, rounds > bound ? "more" : std::to_string(rounds));
  }
  return svg +
         fmt::format(
             R"(<path d="M{0:.0f} 18V{1}" stroke="#b3261e" stroke-dasharray="4 3"/><text x="{0:.0f}" y="12" fill="#b3261e">)"
             R"(bound: {2}</text><text x="{3:.0f}" y="208" fill="#555">rounds of {4} until the signal is at stop</text></svg></div>)",
             width - column, base, format_duration(timing.reaction_bound()), width / 2, format_duration(timing.round));
}

}  // namespace tappet::faultinject
