#pragma once

// The transitions of a model's charts, from their exact tables, and why a campaign may be unable to take one.

#include <string>
#include <vector>

#include "runtime/model.hpp"
#include "runtime/transition_table.hpp"

namespace tappet::faultinject {

struct ChartTransition {
  const runtime::Chart* chart = nullptr;
  runtime::StateSet before = 0;
  runtime::StateSet after = 0;
  std::string_view from;
  std::string_view to;
};

class Catalogue {
 public:
  explicit Catalogue(const runtime::Model& model);

  [[nodiscard]] const std::vector<ChartTransition>& transitions() const { return transitions_; }
  /// Indexes transitions().
  [[nodiscard]] std::size_t find(const runtime::Chart& chart, runtime::StateSet before, runtime::StateSet after) const;
  /// The configuration that these inputs lead to; `before` itself if that is none of the chart's.
  [[nodiscard]] runtime::StateSet next(const runtime::Chart& chart, runtime::StateSet before,
                                       runtime::InputSet inputs) const;

 private:
  struct Part {
    runtime::TransitionTable table;
    std::size_t first = 0;
  };
  [[nodiscard]] const Part& part_of(const runtime::Chart& chart) const;

  std::vector<Part> parts_;
  std::vector<ChartTransition> transitions_;
};

enum class Obstacle : std::uint8_t {
  wiring,       ///< No wired station can take it.
  field_fault,  ///< It needs a fault of the field or the wrong side.
};

struct Excuse {
  Obstacle obstacle{};
  std::string_view reason;
};

/// What is known of a transition that single fail-silent faults cannot take. It is an argument, not a proof; a run
/// that takes the transition refutes it, and the report then says so.
[[nodiscard]] std::optional<Excuse> excuse_for(const ChartTransition& transition);

}  // namespace tappet::faultinject
