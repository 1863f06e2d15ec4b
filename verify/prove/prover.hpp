#pragma once

// Decides the safety properties of a wired station. docs/proof.md gives the argument and what it rests on.

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "verify/prove/counterexample.hpp"
#include "verify/prove/provers.hpp"

namespace tappet::verify::prove {

enum class Verdict : std::uint8_t {
  proved,     ///< For all time.
  refuted,    ///< By a run of the real charts.
  undecided,  ///< Anything else.
};

struct Outcome {
  std::string rule;
  std::string sentence;
  Verdict verdict = Verdict::undecided;
  std::string reason;  ///< Why it is undecided.
  std::optional<Counterexample> counterexample;
  std::vector<Happening> story;
};

/// Which ways trains may take through a box, where progress is decided.
enum class Routing : std::uint8_t {
  free,    ///< Any.
  paired,  ///< Each way once, before any has a second turn.
};

struct ProofOptions {
  Prover prover;
  bool trains = false;
  std::size_t jobs = 1;
  std::size_t searches = 3;                ///< For so many unproved properties a counterexample is looked for.
  std::optional<std::set<ObjectId>> only;  ///< Just the properties that concern one of these.
  /// Told of each distinct circuit, with the first claim that gave it, before it is solved.
  std::function<void(const std::string& sentence, const std::string& aiger)> on_circuit;

  // For a model that decides progress.
  std::set<std::size_t> placements;  ///< Numbers of trains, each placed in every way. If none, the station's own.
  Routing routing = Routing::free;
  std::size_t most_positions = 20'000;
};

struct Proof {
  std::vector<Outcome> outcomes;
  std::size_t lemmas = 0;
  std::size_t circuits = 0;          ///< The distinct ones, each solved once.
  std::vector<std::string> outside;  ///< What even a proved outcome says nothing of.

  [[nodiscard]] std::size_t count(Verdict verdict) const;
};

[[nodiscard]] Proof prove_safety(const railway::Station& station, const statecharts::Logic& logic, const Abc& abc,
                                 const ProofOptions& options);

}  // namespace tappet::verify::prove
