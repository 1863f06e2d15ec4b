#pragma once

// Checks what the objects publish against the rules. It shares no conditions with the logic: from each lamp that shows
// proceed it follows the track as the points say that it lies, so it also catches a wrong control table.
//
// A picture mixes views of different ages, and a healthy signal needs some rounds to react, so one bad picture proves
// nothing. A breach counts only when it has stood for longer than any healthy reaction, in rounds that follow each
// other without a gap, and in each of which every object concerned was freshly heard. Silence is never a breach: the
// monitor may be the only one that cannot hear.

#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "railway/walk.hpp"
#include "runtime/picture.hpp"
#include "statecharts/logic.hpp"

namespace tappet::nodes::monitor {

struct Breach {
  std::string sentence;             ///< "signal-control: signal S1 shows proceed, but section T3 is not clear"
  std::set<railway::Device> stops;  ///< What to bar, so that no train is sent there.
};

class Supervisor {
 public:
  /// Whether this round brought a frame of the object.
  using Freshness = std::function<bool(runtime::ObjectId)>;

  /// The layout and the logic must outlive the supervisor.
  Supervisor(const railway::Layout& layout, const statecharts::Logic& logic);

  /// Once a round. Returns the breaches that have just become certain.
  std::vector<Breach> observe(const runtime::Picture& picture, const Freshness& fresh, std::uint64_t missed);

  /// The certain breaches that the last picture still showed.
  [[nodiscard]] std::vector<std::string> standing() const;

  /// The rounds for which a breach must stand.
  [[nodiscard]] std::uint64_t patience() const;

 private:
  using Device = railway::Device;

  struct Suspicion {
    std::vector<Device> witnesses;
    std::uint64_t rounds = 0;
    bool certain = false;
  };

  void survey();
  void check_coherence(Device device);
  void check_lamp(Device lamp);
  void check_route(railway::RouteId id);
  void follow_track(Device lamp, railway::Heading heading, bool from_outside);
  void check_section(Device lamp, railway::SectionId section, const std::vector<Device>& passed);
  void check_point(Device lamp, railway::PointSetting setting);
  void check_crossing(Device lamp, railway::CrossingId crossing, const std::vector<Device>& passed);
  void check_aspect(Device lamp, railway::SignalId next);
  void suspect(std::string sentence, std::vector<Device> witnesses);
  void suspect_lamp(std::string_view rule, Device lamp, const std::string& but, std::vector<Device> witnesses);

  [[nodiscard]] bool is(Device device, runtime::Term statecharts::DeviceIndications::* indication) const;
  [[nodiscard]] bool lies(railway::PointSetting setting) const;
  [[nodiscard]] bool showing_proceed(railway::RouteId route) const;
  [[nodiscard]] std::string words(Device device) const;
  [[nodiscard]] std::set<Device> stops_for(const std::vector<Device>& witnesses) const;

  const railway::Layout* layout_;
  const statecharts::Logic* logic_;
  railway::MainSignals main_signals_;
  std::map<Device, std::vector<railway::RouteId>> routes_from_;
  Indexed<railway::RouteId, std::vector<const statecharts::LockIndication*>> locks_;

  const runtime::Picture* picture_ = nullptr;
  std::uint64_t revision_surveyed_ = UINT64_MAX;
  std::map<std::string, Suspicion> suspicions_;                  ///< By their sentences.
  std::map<railway::SectionId, std::vector<Device>> ways_over_;  ///< In this survey: a lamp, then the points to there.
};

}  // namespace tappet::nodes::monitor
