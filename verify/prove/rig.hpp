#pragma once

// The real charts, each object on an engine of its own, with every choice of the bus and the field in the caller's
// hands. It is the ground truth that circuits are tested against and counterexamples are replayed on.

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <set>
#include <vector>

#include "runtime/engine.hpp"
#include "statecharts/logic.hpp"
#include "verify/prove/encoding.hpp"

namespace tappet::verify::prove {

/// What goes wrong in one round.
struct Disturbance {
  static constexpr std::uint32_t silent = UINT32_MAX;

  std::set<ObjectId> paused;
  std::set<ObjectId> restarted;        ///< This step is the first of a new life. A paused object does not restart.
  std::map<Link, std::uint32_t> ages;  ///< Missed rounds, or `silent`. Any other view is of the last round.
};

class Rig {
 public:
  /// Every object is about to take its first step. The logic must outlive the rig.
  explicit Rig(const statecharts::Logic& logic);
  Rig(const Rig&) = delete;
  Rig& operator=(const Rig&) = delete;

  /// Sets an input, from the next round until it is set again.
  void sense(VariableId input, bool value);
  /// Throws InputError if a view would break the bus's contract.
  void run(const Disturbance& disturbance = {});

  [[nodiscard]] bool value(VariableId variable) const;
  /// As another object knew it in its last step; false if that did not hear it.
  [[nodiscard]] bool view(ObjectId reader, VariableId variable) const;
  [[nodiscard]] bool holds(Term term) const;
  [[nodiscard]] Indexed<VariableId, bool> values() const;
  /// No variable changed in the last round.
  [[nodiscard]] bool quiet() const { return !changed_; }

  /// Runs with a healthy, empty yard until `done`, and says whether that came within twice the longest timer.
  bool run_until(const std::function<bool()>& done);
  /// Gives an order as a desk does, with that yard. Says whether it was accepted.
  bool order(const statecharts::Order& order);
  /// Starts the station with that yard, and waits until every timer has run out.
  void bring_to_rest();

 private:
  using Frame = std::shared_ptr<const std::vector<std::byte>>;  ///< Null for none.

  struct View {
    Frame frame;
    std::int64_t newest = -1;  ///< The latest round that it has shown.
  };
  struct Host {
    runtime::Slice slice;
    std::unique_ptr<runtime::Engine> engine;
    std::vector<View> views;
    std::deque<Frame> sent;  ///< The latest first.
    std::int64_t born = 0;
  };

  [[nodiscard]] VariableId address_of(VariableId variable) const;
  void start(ObjectId object);
  void listen(ObjectId reader, const Disturbance& disturbance);
  void answer_outputs();

  const statecharts::Logic* logic_;
  Indexed<ObjectId, Host> hosts_;
  Indexed<VariableId, bool> inputs_;
  std::map<std::pair<railway::Device, statecharts::Line>, VariableId> lines_;
  std::int64_t round_ = 0;
  std::uint64_t longest_timer_ = 0;
  bool changed_ = true;  ///< In the last round.
};

}  // namespace tappet::verify::prove
