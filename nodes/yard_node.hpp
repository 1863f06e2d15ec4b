#pragma once

// The simulated railway as one node: the yard, the oracle that watches it, and the automatic traffic with its desk.
//
// The yard is new and empty, so the node may tell restarted signals that all trains stand. Its clock stays at zero
// until the interlocking has started, so that a time in a scenario means the same under every driver.

#include <cstdint>
#include <functional>
#include <optional>

#include "nodes/line_watch.hpp"
#include "nodes/trackside.hpp"
#include "nodes/workstation.hpp"
#include "railway/traffic/traffic.hpp"
#include "railway/yard/oracle.hpp"

namespace tappet::nodes {

class YardNode {
 public:
  /// Without a seed there is no automatic traffic. The installation must outlive the node.
  YardNode(const Installation& installation, std::optional<std::uint64_t> traffic_seed);

  /// Moves the railway on by one round.
  void tick();
  /// Each listener is called at the end of every tick once the interlocking has started, first at time zero.
  void listen(std::function<void()> listener) { listeners_.push_back(std::move(listener)); }

  [[nodiscard]] bool started() const { return started_; }
  [[nodiscard]] std::uint64_t rounds() const { return rounds_; }
  [[nodiscard]] Duration now() const { return yard().now(); }

  [[nodiscard]] const Installation& installation() const { return *installation_; }
  [[nodiscard]] Trackside& trackside() { return trackside_; }
  [[nodiscard]] railway::Yard& yard() { return trackside_.yard(); }
  [[nodiscard]] const railway::Yard& yard() const { return trackside_.yard(); }
  [[nodiscard]] const railway::Oracle& oracle() const { return oracle_; }
  [[nodiscard]] Workstation& workstation() { return workstation_; }
  [[nodiscard]] const Workstation& workstation() const { return workstation_; }

  /// Empty while there is none; it may be started or ended at any time.
  [[nodiscard]] std::optional<railway::Traffic>& traffic() { return traffic_; }

  /// A train waits outside, and the line is asked for until it has entered.
  void send_train(railway::PlaceId line_end);

  /// How often a main signal has cleared.
  [[nodiscard]] std::uint64_t routes_set() const { return routes_set_; }
  /// Of everything that trains and equipment have done, and when.
  [[nodiscard]] std::uint64_t digest() const { return digest_; }

 private:
  void wait_for_start();
  void keep_account();
  void ask_for_lines();
  void vouch_for_standing_trains();
  /// Where both stations have forgotten which way a line was set, tells them what its trains show.
  void restore_directions();

  const Installation* installation_;
  Trackside trackside_;
  railway::Oracle oracle_;
  LineWatch line_watch_;
  Workstation workstation_;
  std::optional<railway::Traffic> traffic_;
  std::vector<std::function<void()>> listeners_;
  std::vector<railway::PlaceId> sending_;

  bool started_ = false;
  std::uint64_t rounds_waited_ = 0;
  std::uint64_t rounds_all_heard_ = 0;
  std::uint64_t rounds_ = 0;
  std::uint64_t routes_set_ = 0;
  std::uint64_t digest_ = 0;
  Indexed<railway::SignalId, bool> at_proceed_;
};

}  // namespace tappet::nodes
