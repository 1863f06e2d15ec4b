#pragma once

// A test of a signalling rule is a short scenario, played on the real charts.

#include <string>

#include "faultinject/simulation.hpp"

namespace tappet::faultinject::story {

[[nodiscard]] const nodes::Installation& passing_loop();

/// A file in tests/faultinject/stations, or an example, with one piece of its text replaced.
[[nodiscard]] railway::Station station(const std::string& name, const std::string& old_text = "",
                                       const std::string& new_text = "");

struct Told {
  Verdict verdict;
  std::string log;

  [[nodiscard]] bool says(const std::string& words) const { return log.find(words) != std::string::npos; }
};

/// `steps` is the YAML of a scenario's steps, and `head` that of its other keys.
[[nodiscard]] Told tell(const nodes::Installation& installation, const std::string& steps,
                        const std::string& head = "logic_only: true");

/// The same, and the test fails with the whole log unless every expectation is met and there is no hazard.
Told check(const nodes::Installation& installation, const std::string& steps,
           const std::string& head = "logic_only: true");

}  // namespace tappet::faultinject::story
