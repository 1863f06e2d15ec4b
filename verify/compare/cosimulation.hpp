#pragma once

// Two models on one clock, given the same stimuli.
//
// They differ by a few rounds in everything that they do, so a timer may run out in one just before a stimulus and in
// the other just after it. That is latency, not disagreement. So railway timers are stretched until settling takes
// next to no railway time, and no stimulus is given while a timer is about to run out. Idle rounds are skipped, which
// makes the stretch free.

#include <array>
#include <functional>

#include "verify/compare/agreement.hpp"
#include "verify/compare/safety.hpp"

namespace tappet::verify::compare {

struct Contender {
  std::string name;
  statecharts::Logic logic;
};

enum class Discord : std::uint8_t { disagreement, unsafe, unsettled };

[[nodiscard]] std::string_view name_of(Discord discord);

struct Upset {
  Discord kind{};
  std::vector<std::string> details;
};

class Cosimulation {
 public:
  /// Both are wired to the station with the same timing. The station must outlive the co-simulation.
  Cosimulation(const railway::Station& station, const std::array<Contender, 2>& contenders);
  Cosimulation(const Cosimulation&) = delete;
  Cosimulation& operator=(const Cosimulation&) = delete;

  /// Starts both anew, and brings them to rest.
  [[nodiscard]] std::optional<Upset> reset();
  /// From the first racing stimulus until the next reset, only safety is judged.
  [[nodiscard]] std::optional<Upset> play(const Stimulus& stimulus);

  /// Is called after every round in which either model may have done something.
  void watch(std::function<void()> watcher) { watcher_ = std::move(watcher); }

  [[nodiscard]] const railway::Station& station() const { return *station_; }
  [[nodiscard]] const std::string& name(std::size_t side) const { return names_.at(side); }
  [[nodiscard]] const Specimen& specimen(std::size_t side = 0) const { return specimens_.at(side); }
  [[nodiscard]] const std::vector<Observable>& observables() const { return observables_; }
  [[nodiscard]] const Field& field() const { return field_; }
  [[nodiscard]] bool raced() const { return raced_; }

 private:
  void give(const Order& order);
  void give(const Bar& bar);
  void give(const Reading& reading);
  void give(const Detection& detection);
  void give(const LampChange& change);
  void give(const RoadChange& change);
  void give(const Wait& wait);
  void give(const Restart& restart);

  [[nodiscard]] std::uint64_t idle_rounds() const;
  void skip(std::uint64_t rounds);
  void step();
  void settle();
  void conclude();
  void judge();
  void note_difference(const std::string& name, std::array<Term, 2> terms);
  void note_breach(std::size_t side, const std::optional<std::string>& breach);

  const railway::Station* station_;
  std::array<std::string, 2> names_;
  std::uint32_t stretch_;
  std::array<Specimen, 2> specimens_;
  Field field_;
  std::array<SafetyWatch, 2> watches_;
  std::vector<Observable> observables_;
  std::vector<Order> raised_;
  std::function<void()> watcher_;
  std::optional<Upset> upset_;
  std::uint64_t round_ = 0;
  bool raced_ = false;
};

}  // namespace tappet::verify::compare
