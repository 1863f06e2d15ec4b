#pragma once

// Why the geographic model is safe, as lemmas small enough to prove in moments.
//
// A lock *stands* from when it is locked for as long as it is then held, through any restarts of its arbiter.
//
//   Handshake:  while a route is set, each of its locks stands. It needs the route's chart and the lock, given the
//               handshake of the lock's leader, which it is freed after, and the succession of the two.
//   Succession: a leader that its follower has seen granted and then free, in one attempt, no longer stands. It needs
//               the route's chart and the leader.
//   Exclusion:  two rival locks never both stand. It needs only their arbiter.
//   Stillness:  a point is not driven, nor a level crossing held open, while a lock on it stands. It needs only that
//               device.
//
// None of them depends on the length of the route or the size of the station, so the same few circuits recur.

#include <initializer_list>
#include <string_view>

#include "verify/prove/survey.hpp"

namespace tappet::verify::prove::geographic {

class Handshakes {
 public:
  using Lock = const statecharts::LockIndication*;

  /// Adds lemmas to `claims` as they are asked for.
  Handshakes(Survey& survey, Claims& claims);

  [[nodiscard]] bool has_locks() const { return !locks_.empty(); }

  /// Each is empty if the locks that it needs are missing.
  [[nodiscard]] Argument never_both_set(RouteId one, RouteId other);
  [[nodiscard]] Argument undriven_while_set(RouteId route, Device device);

  // The parts, from which the claims about trains are built too.
  [[nodiscard]] ClaimId handshake(Lock lock);
  [[nodiscard]] ClaimId exclusion(Lock one, Lock other);
  [[nodiscard]] ClaimId succession(Lock lock);  ///< The lock must have a leader.
  [[nodiscard]] ClaimId stillness(Lock lock);
  [[nodiscard]] Fact stands(Lock lock) const;
  /// The route's chart and the lock, which is freed only as its conditions say.
  [[nodiscard]] Scope handshake_scope(Lock lock) const;
  /// The route's chart and the lock alone, which may be freed at any time.
  [[nodiscard]] Scope pair_scope(Lock lock) const;
  [[nodiscard]] Lock leader_of(Lock lock) const;  ///< Null for the first lock of a route.
  /// Those by which the first lock of a route frees itself without the signal's word.
  [[nodiscard]] std::vector<CellId> timers_of(Lock lock) const;
  [[nodiscard]] CellId cell_of(Lock lock) const { return survey_->writer(lock->held.variable()); }
  [[nodiscard]] VariableId state(CellId machine, std::string_view name) const { return survey_->state(machine, name); }
  [[nodiscard]] Pin pin(CellId machine, std::string_view name) const { return survey_->pin(machine, name); }
  [[nodiscard]] std::string words(Lock lock) const;

 private:
  [[nodiscard]] std::vector<CellId> timers_in(Pin pin) const;
  [[nodiscard]] bool yields_to(Lock lock, Lock rival) const;
  void wire(Scope& scope, CellId machine, std::initializer_list<std::string_view> inputs) const;

  Survey* survey_;
  Claims* claims_;
  std::map<CellId, Lock> locks_;
  std::map<Lock, ClaimId> handshakes_;
  std::map<Lock, ClaimId> successions_;
  std::map<Lock, ClaimId> stillnesses_;
};

}  // namespace tappet::verify::prove::geographic
