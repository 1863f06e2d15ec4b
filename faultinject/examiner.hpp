#pragma once

// Carries out a scenario's `check` steps, as a signaller at the panel would. Each check decides for itself what the
// faults so far excuse, so it is valid at any point of any scenario, and stays valid while a scenario is shrunk.

#include <set>
#include <string>
#include <vector>

#include "faultinject/injector.hpp"
#include "faultinject/prober.hpp"
#include "faultinject/scenario.hpp"

namespace tappet::faultinject {

struct Breach {
  Check check{};
  std::string element;  ///< An id.
  std::string sentence;
};

/// What the checks of one run have found so far.
struct Examination {
  std::vector<Breach> breaches;
  std::uint32_t independent_routes_set = 0;
  std::uint32_t dependent_routes_tried = 0;
  std::set<railway::RouteId> lost;        ///< Routes that read a troubled object, and could not be set.
  std::vector<railway::RouteId> untried;  ///< One for each try that was left out for want of a test train.
  bool emergency_release = false;         ///< Recovery needed one.
  bool recovered = false;
};

class Examiner {
 public:
  /// All three must outlive the examiner.
  Examiner(nodes::YardNode& yard, nodes::Workstation& signaller, Injector& injector);

  /// After each tick in which a train did something.
  void watch_trains();

  /// The signaller takes over: automatic traffic ends.
  void begin(Check check);
  /// After each tick. Returns whether the check has ended.
  bool proceed() { return yard_->rounds() >= next_thought_ && think(); }

  [[nodiscard]] const Examination& examination() const { return examination_; }

 private:
  enum class Stage : std::uint8_t { trying, rejoining, running_out, clearing_up, retrying, settling };

  bool think();
  void enter(Stage stage);
  [[nodiscard]] Indexed<nodes::ObjectId, bool> troubled() const;
  [[nodiscard]] bool reads_trouble(railway::RouteId route, const Indexed<nodes::ObjectId, bool>& troubled) const;
  [[nodiscard]] Duration patience() const;
  void judge(const Prober::Result& result);

  // The stages of recovery. Each returns whether the check has ended.
  bool rejoin();
  bool run_out();
  bool clear_up();
  bool settle();
  void free_routes();
  [[nodiscard]] std::optional<Breach> unrest(bool with_alarms) const;
  bool give_up_after(Duration limit, const Breach& breach);

  nodes::YardNode* yard_;
  nodes::Workstation* signaller_;
  Injector* injector_;
  const statecharts::Logic* logic_;
  Prober prober_;
  Examination examination_;

  Check check_{};
  Stage stage_{};
  Duration since_{};
  Duration next_effort_{};
  std::uint64_t next_thought_ = 0;
  std::uint64_t picture_seen_ = 0;
  std::size_t strikes_mended_ = 0;
  std::set<railway::TrainId> have_run_;
  std::set<railway::RouteId> cut_off_;    ///< When the check began.
  std::set<railway::RouteId> disturbed_;  ///< Not idle at some time in the recovery.
};

}  // namespace tappet::faultinject
