#pragma once

// A run from rest that breaks a property. It counts only once the real charts have played it.

#include <optional>
#include <string>
#include <vector>

#include "runtime/picture.hpp"
#include "verify/prove/abc.hpp"
#include "verify/prove/claims.hpp"
#include "verify/prove/rig.hpp"

namespace tappet::verify::prove {

/// One round. Inputs and facts keep their values until a later round changes them.
struct Moment {
  std::map<VariableId, bool> inputs;
  std::map<std::string, bool> train_facts;
  Disturbance disturbance;
};

struct Counterexample {
  std::string property;        ///< Its sentence.
  std::set<ObjectId> running;  ///< All other objects are paused throughout.
  std::vector<Moment> rounds;
};

struct Happening {
  std::size_t round = 0;  ///< From 1. Where two models are compared, it counts stimuli.
  std::string sentence;
};

struct Replay {
  std::optional<std::size_t> broken_in;  ///< The round, from 1.
  std::vector<Happening> story;
  std::vector<runtime::Picture> pictures;  ///< Every object's own variables: at rest, and then after each round.
};

/// Of every object's own variables.
[[nodiscard]] runtime::Picture picture_of(const runtime::Model& model, const std::function<bool(VariableId)>& value);

/// Plays it on the real charts. Throws InputError if its views break the bus's contract, or if it has a train fact that
/// the property does not read.
[[nodiscard]] Replay replay(const statecharts::Logic& logic, const Claims& claims, ClaimId property,
                            const Counterexample& counterexample);

struct Search {
  std::optional<Counterexample> found;
  std::uint32_t rounds = 0;  ///< How far it looked in vain.
};

/// Looks for one among the objects and orders that the property concerns, with exact timers.
[[nodiscard]] Search search(const statecharts::Logic& logic, const Claims& claims, ClaimId property,
                            const Indexed<VariableId, bool>& rest, ChartTables& tables, const Abc& abc);

/// The round that an evaluator of this encoding is about to work out. `ages` carries the delay lines between calls.
[[nodiscard]] Disturbance disturbance_in(const Encoding& encoding, const Evaluator& evaluator,
                                         std::map<Link, std::vector<std::uint32_t>>& ages);

}  // namespace tappet::verify::prove
