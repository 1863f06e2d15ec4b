#pragma once

// Tells in plain words what trains, commands and objects are doing.

#include <functional>
#include <map>
#include <string>

#include "nodes/yard_node.hpp"

namespace tappet::nodes {

/// Takes the railway's time and one sentence.
using Voice = std::function<void(Duration, const std::string&)>;

/// "0:02:05.3"
[[nodiscard]] std::string clock_text(Duration time);

class Narrator {
 public:
  /// Listens to the yard and its desk from now on. The yard must not tick once the narrator is gone.
  Narrator(YardNode& yard, Voice voice);
  Narrator(const Narrator&) = delete;
  Narrator& operator=(const Narrator&) = delete;

  /// Also tells how this workstation's commands end.
  void follow(Workstation& workstation);
  void say(const std::string& sentence) const { voice_(yard_->now(), sentence); }

 private:
  void tell_of_round();
  void tell_of_picture();

  YardNode* yard_;
  Voice voice_;
  std::size_t hazards_told_ = 0;
  std::uint64_t revision_told_ = UINT64_MAX;
  Indexed<ObjectId, bool> silent_;
  Indexed<railway::RouteId, bool> stopped_;
  Indexed<railway::BlockLineId, LineState> lines_;
  Indexed<railway::CrossingId, railway::RoadState> roads_;
  std::map<railway::Device, bool> alarmed_;
};

}  // namespace tappet::nodes
