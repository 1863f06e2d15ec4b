#pragma once

// Weakens the guess at an invariant until random walks no longer leave it. A walk starts from the samples, and a state
// that breaks a lemma becomes a sample. So the walks are drawn towards whatever has not been seen before.

#include "base/random.hpp"
#include "verify/equivalence/invariant.hpp"
#include "verify/equivalence/settling.hpp"

namespace tappet::verify::equivalence {

using Way = std::vector<const Move*>;

/// A walk has come to a state in which the models differ.
struct Sighting {
  std::string words;
  /// From rest. Empty if the walk began at an escape, which may not be reachable.
  std::optional<Way> way;
};

class Learner {
 public:
  /// Which of the timers that are counting may run out in a walk.
  enum class Timers : std::uint8_t { any, shortest };

  /// The state is settled, and the same in every lane. The miter outlives the learner.
  Learner(const Miter& miter, const State& rest, Timers timers = Timers::any, std::uint64_t seed = 1);

  /// Walks until so many walks in a row have taught nothing, or the models have differed.
  void walk(std::size_t patience);
  void admit(const std::vector<Samples>& escapes);

  [[nodiscard]] const Invariant& invariant() const { return invariant_; }
  [[nodiscard]] const Samples& samples() const { return samples_; }
  [[nodiscard]] const std::optional<Sighting>& sighting() const { return sighting_; }

 private:
  /// A move, after the trail that led to it. Trail 0 is rest.
  struct Footprint {
    std::size_t after = 0;
    const Move* move = nullptr;
  };
  using Trail = std::optional<std::size_t>;
  using Trails = std::array<Trail, Lanes::count>;

  using Weights = std::array<std::vector<double>, Lanes::count>;  ///< For each move.

  [[nodiscard]] bool walk_once();
  [[nodiscard]] Weights draw_weights();
  [[nodiscard]] State starting_points(Trails& trails);
  [[nodiscard]] std::vector<Choice> choose(Settling& settling, const Weights& weights);
  void extend(Trails& trails, const Choice& choice);
  void look_at(const std::vector<Suspicion>& suspicions, const Trails& trails);
  void keep_novelties(Settling& settling, const Trails& trails, std::vector<Lemma>& unbroken);

  const Miter* miter_;
  Guesser guesser_;
  Timers timers_;
  Random random_;
  Samples samples_;
  std::vector<Trail> trails_;  ///< For each sample.
  std::vector<Footprint> footprints_;
  Invariant invariant_;
  std::optional<Sighting> sighting_;
};

}  // namespace tappet::verify::equivalence
