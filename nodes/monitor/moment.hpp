#pragma once

// What a monitor knows in one round. A moment never changes once it is made, so the bus's thread can hand it to the
// recorder and the panel without waiting for either. Parts that did not change are shared with the moment before.

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "bus/health.hpp"
#include "bus/schedule.hpp"
#include "railway/yard/device.hpp"
#include "railway/yard/train.hpp"
#include "runtime/picture.hpp"

namespace tappet::nodes::monitor {

/// The numbers are part of the recording's format.
enum class Topic : std::uint8_t {
  note,
  command,  ///< One was given, here or at another desk.
  done,
  refused,
  route,
  train,
  fault,  ///< One was injected or repaired.
  warning,
  alarm,
  finding,  ///< A hazard, a broken rule or an unmet expectation.
};
inline constexpr std::array<std::string_view, 10> topic_names{"note",  "command", "done",    "refused", "route",
                                                              "train", "fault",   "warning", "alarm",   "finding"};

/// Counts the instructions that one monitor was given, from 1.
enum class Ticket : std::uint64_t { none };

/// One line of the log.
struct Entry {
  Topic topic{};
  std::string text;
  Ticket ticket{};
  std::uint64_t number = 0;  ///< From 1.
  std::uint64_t moment = 0;
  Duration time{};
};

/// Ground truth from a simulated yard. It is not on the bus, and is only ever drawn.
struct TrainMark {
  railway::TrainId id{};
  railway::Heading front;
  float along = 0;  ///< The share of that track which lies behind the front.
  float speed = 0;  ///< Metres a second.
  bool wrecked = false;
  bool operator==(const TrainMark&) const = default;
};

struct BusReport {
  struct Node {
    bool member = false;
    std::array<bool, 2> relayed{};  ///< By each channel, in its last round.
    bus::Health health;
    bool operator==(const Node&) const = default;
  };
  struct Channel {
    bool up = false;
    bus::Rejections rejections;
    bool operator==(const Channel&) const = default;
  };

  bool measured = false;  ///< A run without frames and clocks has only membership.
  Indexed<bus::NodeId, Node> nodes;
  std::array<Channel, 2> channels;
  bool operator==(const BusReport&) const = default;
};

struct ForcedStop {
  std::string id;
  std::string reason;
  bool operator==(const ForcedStop&) const = default;
};

struct InjectedFault {
  std::string kind;
  std::string target;
  bool operator==(const InjectedFault&) const = default;
};

/// Whatever stands until someone acts.
struct Notices {
  std::vector<std::string> barred;  ///< By this monitor's operator.
  std::vector<ForcedStop> forced;
  std::vector<std::string> alarms;  ///< Of the monitor itself, such as a full disk.
  std::vector<InjectedFault> faults;
  bool starting = false;  ///< A simulated yard is waiting for the interlocking.
  bool traffic = false;
  bool operator==(const Notices&) const = default;
};

struct Moment {
  std::uint64_t index = 0;  ///< Counts moments; in a recording, from the start of the file.
  bus::Round round{};
  Duration time{};  ///< The railway's.
  std::shared_ptr<const runtime::Picture> picture;
  std::shared_ptr<const BusReport> bus;
  std::shared_ptr<const Notices> notices;
  std::vector<TrainMark> trains;
  std::vector<Entry> entries;  ///< New in this moment.
};

}  // namespace tappet::nodes::monitor
