#pragma once

// The model checker ABC, run as a program. Whatever it does not say in so many words is `unknown`.

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

namespace tappet::verify::prove {

struct Answer {
  enum class Kind : std::uint8_t {
    never,      ///< The output is false in every round of every run.
    reachable,  ///< `inputs` makes it true.
    unknown,
  };
  Kind kind = Kind::unknown;
  std::vector<std::vector<bool>> inputs;  ///< For each round, in the order of the file. Only `search` gives them.
  std::uint32_t rounds_searched = 0;      ///< By a search that found nothing.
  std::string failure;                    ///< Why it is unknown, unless a limit was the reason.
};

class Abc {
 public:
  /// Finds the program: TAPPET_ABC, or else berkeley-abc or abc on the PATH. Throws InputError with an install hint.
  /// The limit is the processor time of each run.
  explicit Abc(std::chrono::seconds limit);

  /// Property-directed reachability, which decides for all time. Both may be called from many threads.
  [[nodiscard]] Answer prove(const std::string& aiger) const;
  /// Bounded model checking, which finds a shortest run and never answers `never`.
  [[nodiscard]] Answer search(const std::string& aiger, std::uint32_t rounds) const;

 private:
  [[nodiscard]] Answer run(const std::string& aiger, const std::string& script) const;

  std::string program_;
  std::chrono::seconds limit_;
};

}  // namespace tappet::verify::prove
