#pragma once

// A yard with no interlocking: the test works the lamps and points itself, by their ids, and the oracle watches.

#include <algorithm>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "railway/read.hpp"
#include "railway/yard/oracle.hpp"

namespace tappet::railway {

class HandSignalling {
 public:
  static constexpr Duration for_ever = std::chrono::hours(100);
  static constexpr Duration reaction_bound = std::chrono::milliseconds(350);

  explicit HandSignalling(const Station& station = read_station("examples/passing-loop.yaml"))
      : yard(station), oracle(yard, reaction_bound) {}

  [[nodiscard]] SignalId signal(std::string_view id) const { return find(yard.layout().signals, id); }
  [[nodiscard]] PointId point(std::string_view id) const { return find(yard.layout().points, id); }
  [[nodiscard]] SectionId section(std::string_view id) const { return find(yard.layout().sections, id); }
  [[nodiscard]] PlaceId place(std::string_view id) const { return find(yard.layout().places, id); }

  /// Like a sound interlocking, it puts the lamp back behind the train.
  void clear(std::string_view id) { yard.show(signal(id), Aspect::caution, for_ever); }
  void admit_train(std::string_view line_end) {
    yard.offer_train(place(line_end));
    yard.admit(place(line_end), true, for_ever);
  }
  TrainId place_train(std::string_view id) { return yard.place_train(signal(id)).value(); }
  void throw_point(std::string_view id, Position position) {
    yard.drive(point(id), position, for_ever);
    run(std::chrono::seconds(5));
  }

  void run(Duration time) {
    for (const Duration end = yard.now() + time; yard.now() < end;) {
      yard.advance(yard.now() + round);
      oracle.observe(yard);
      for (const TrainEvent& event : yard.events()) {
        log.push_back(describe(yard.layout(), event));
        if (event.kind == TrainEventKind::passed) yard.show(std::get<SignalId>(event.at), Aspect::stop, {});
        if (event.kind == TrainEventKind::entered) yard.admit(std::get<PlaceId>(event.at), false, {});
      }
    }
  }

  /// Runs until the log has the line, for ten minutes at most.
  bool run_until(std::string_view line) {
    for (const Duration end = yard.now() + std::chrono::minutes(10); !logged(line) && yard.now() < end;) run(round);
    return logged(line);
  }
  [[nodiscard]] bool logged(std::string_view line) const { return std::ranges::find(log, line) != log.end(); }

  /// The sentences of the hazards of one kind, a line each.
  [[nodiscard]] std::string hazards(HazardKind kind) const {
    std::string lines;
    for (const Hazard& hazard : oracle.hazards()) {
      if (hazard.kind == kind) lines += (lines.empty() ? "" : "\n") + hazard.sentence;
    }
    return lines;
  }

  Yard yard;
  Oracle oracle;
  Duration round = std::chrono::milliseconds(50);
  std::vector<std::string> log;

 private:
  template <class Id, class T>
  static Id find(const Indexed<Id, T>& elements, std::string_view id) {
    const auto found = std::ranges::find(elements, id, &Element::id);
    ensure(found != elements.end(), "the test names an element of its station");
    return static_cast<Id>(found - elements.begin());
  }
};

}  // namespace tappet::railway
