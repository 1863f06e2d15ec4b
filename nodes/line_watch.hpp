#pragma once

// Looks for the hazards of Cichocki and Gorski's FMEA tables. Trains and lamps are read from the yard. A direction is
// nothing physical, so it is read from the bus; while nobody who is heard knows it, the last one stands.

#include <map>
#include <set>
#include <vector>

#include "nodes/line_state.hpp"
#include "railway/block_line.hpp"
#include "railway/yard/oracle.hpp"

namespace tappet::nodes {

class LineWatch {
 public:
  /// Both must outlive the watch.
  LineWatch(const railway::Layout& layout, const statecharts::Logic& logic);

  /// After every advance of the yard. Each hazard is recorded once, however long it lasts.
  void observe(const railway::Yard& yard, const runtime::Picture& picture, railway::Oracle& oracle) {
    if (!ways_.empty()) observe_lines(yard, picture, oracle);
  }

 private:
  /// A line in one direction.
  struct Way {
    railway::Direction direction;
    std::vector<railway::Block> blocks;
    std::set<railway::Heading> tracks;
    std::vector<const railway::Route*> departures;
  };

  struct Suspicion {
    railway::Hazard hazard;  ///< Its time is when it began.
    Duration allowed{};
    bool recorded = false;
  };

  struct Presence {
    railway::TrainId train{};
    Duration since{};
  };

  void observe_lines(const railway::Yard& yard, const runtime::Picture& picture, railway::Oracle& oracle);
  void survey(const railway::Yard& yard, const runtime::Picture& picture);
  void survey_blocks(const railway::Yard& yard);
  void survey_direction(const railway::Yard& yard, railway::BlockLineId line, LineState state);
  void survey_signals(const railway::Yard& yard, const Way& way);
  void survey_signal(const railway::Yard& yard, const Way& way, std::size_t block, railway::Limit lamp);
  void survey_trains(const railway::Yard& yard, const Way& way);
  void suspect(const railway::Yard& yard, railway::HazardKind kind, Duration allowed, std::vector<std::string> elements,
               std::string sentence);

  const railway::Layout* layout_;
  const statecharts::Logic* logic_;
  Duration bound_;
  std::vector<Way> ways_;
  Indexed<railway::BlockLineId, LineState> states_;
  Indexed<railway::BlockLineId, std::optional<Presence>> presences_;
  std::set<railway::TrainId> signalled_;  ///< Any other was placed where it is, and runs outside the line's rules.
  std::vector<Suspicion> suspicions_;
  std::vector<Suspicion> earlier_;
  std::pair<std::uint64_t, std::uint64_t> revisions_{UINT64_MAX, UINT64_MAX};
  bool restless_ = false;  ///< Something may change that no revision shows.
};

}  // namespace tappet::nodes
