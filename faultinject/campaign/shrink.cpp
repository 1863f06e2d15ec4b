// Delta debugging over a scenario's steps, and then over the waits between them. The checks judge for themselves what
// the remaining faults excuse, and recovery makes its own repairs, so no removal can bring about a failure that is not
// the station's.

#include <algorithm>

#include "faultinject/campaign/result.hpp"

namespace tappet::faultinject {
namespace {

using namespace std::chrono_literals;

/// Without the other steps, the failure may come somewhat later.
constexpr Duration slack = 30s;
constexpr int most_passes = 4;

class Shrinker {
 public:
  Shrinker(const nodes::Installation& installation, Scenario scenario, Violation violation)
      : installation_(&installation), best_(std::move(scenario)), violation_(std::move(violation)) {}

  Scenario shrunk() {
    for (int pass = 0; pass < most_passes; ++pass) {
      if (best_.traffic) attempt([](Scenario& scenario) { scenario.traffic = false; });
      remove_steps();
      if (!close_gaps()) break;
    }
    remove_steps();
    best_.length = violation_.time;
    return best_;
  }

  [[nodiscard]] const Violation& violation() const { return violation_; }

 private:
  template <class Change>
  bool attempt(const Change& change) {
    Scenario candidate = best_;
    change(candidate);
    candidate.length = violation_.time + slack;
    std::vector<Violation> found;
    try {
      found = play(*installation_, candidate).violations;
    } catch (const InputError&) {
      return false;  // A repair has lost its fault.
    }
    const auto same = std::ranges::find_if(found, [&](const Violation& other) {
      return other.of == violation_.of && other.kind == violation_.kind && other.element == violation_.element;
    });
    if (same == found.end()) return false;
    best_ = std::move(candidate);
    violation_ = *same;
    return true;
  }

  void remove_steps() {
    for (std::size_t chunk = std::max<std::size_t>(best_.steps.size() / 2, 1);;) {
      const std::size_t before = best_.steps.size();
      for (std::size_t end = before; end > 0; end -= std::min(chunk, end)) {
        attempt([&](Scenario& scenario) {
          const auto last = scenario.steps.begin() + static_cast<std::ptrdiff_t>(end);
          scenario.steps.erase(last - static_cast<std::ptrdiff_t>(std::min(chunk, end)), last);
        });
      }
      if (chunk == 1 && best_.steps.size() == before) return;
      chunk = std::max<std::size_t>(chunk / 2, 1);
    }
  }

  bool close_gaps() {
    bool closed = false;
    Duration previous{};
    for (std::size_t index = 0; index < best_.steps.size(); ++index) {
      const Duration gap = best_.steps[index].at.value_or(previous) - previous;
      if (gap > 0s || best_.steps[index].after > 0s) {
        closed |= attempt([&](Scenario& scenario) {
          scenario.steps[index].after = {};
          for (ScenarioStep& step : std::span(scenario.steps).subspan(index)) {
            if (step.at) *step.at -= gap;
          }
        });
      }
      previous = best_.steps[index].at.value_or(previous);
    }
    return closed;
  }

  const nodes::Installation* installation_;
  Scenario best_;
  Violation violation_;
};

}  // namespace

Scenario shrink(const nodes::Installation& installation, Scenario scenario, Violation& violation) {
  Shrinker shrinker(installation, std::move(scenario), violation);
  scenario = shrinker.shrunk();
  violation = shrinker.violation();
  return scenario;
}

}  // namespace tappet::faultinject
