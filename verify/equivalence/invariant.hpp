#pragma once

// A guess at what holds in every settled state: whatever holds in all the samples, among the facts of three forms.
//
//   A slot is constant.   Two slots are equal, or opposite.   One slot implies another of a neighbouring part.
//
// It knows nothing of railways or of either model. Nothing here is trusted: a wrong guess fails its proof.

#include <array>

#include "verify/equivalence/samples.hpp"

namespace tappet::verify::equivalence {

/// One of the two holds. Each is a slot, negated or not, or a constant.
using Lemma = std::array<Term, 2>;

struct Invariant {
  Indexed<Slot, Term> aliases;  ///< What each slot equals: a constant, or the first slot of its class.
  std::vector<Lemma> implications;
  std::vector<Lemma> lemmas;  ///< All that the two above say.
};

class Guesser {
 public:
  explicit Guesser(const Miter& miter);

  [[nodiscard]] Invariant guess(const Samples& samples) const;

 private:
  /// A part that remembers something.
  struct Memory {
    std::vector<Slot> own;
    std::vector<Slot> near;  ///< Its own, and those of each such part that it reads.
  };

  [[nodiscard]] std::vector<std::pair<Slot, Slot>> neighbours(const Indexed<Slot, Term>& aliases) const;

  std::vector<Memory> memories_;
};

}  // namespace tappet::verify::equivalence
