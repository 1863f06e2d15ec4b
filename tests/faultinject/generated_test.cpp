// Properties that hold on any layout, tried on generated ones with the real logic.

#include <doctest/doctest.h>

#include <array>

#include "faultinject/simulation.hpp"
#include "railway/check/check.hpp"
#include "railway/generate.hpp"

namespace tappet::faultinject {
namespace {

using namespace std::chrono_literals;

railway::Station station_for(std::uint64_t seed) {
  Random random(seed);
  const railway::Settings settings{
      .train_length = {random.pick(std::array{60.0, 100.0, 100.0, 250.0})},
      .overlap = {random.pick(std::array{0.0, 50.0, 50.0, 180.0})},
      .release = random.chance(0.2) ? railway::Release::whole_route : railway::Release::sectional};
  return railway::generate_station(seed, 20 + random.below(70), settings);
}

/// Runs traffic, and then admits no more. If every train completes and every route is freed, nothing was deadlocked.
void check_traffic_runs(const railway::Station& station, std::uint64_t seed) {
  const nodes::Installation installation = nodes::install(station, {.round = 100ms});
  const auto simulation = simulate_logic(installation, {.traffic = true, .seed = seed});
  nodes::YardNode& yard = simulation->trial().yard();
  while (yard.now() < 15min) simulation->run_round();
  yard.traffic()->set_admitting(false);
  while (!yard.traffic()->at_rest() && yard.now() < 3h) simulation->run_round();

  CHECK(yard.traffic()->at_rest());
  const Verdict verdict = simulation->trial().verdict();
  CHECK(verdict.trains_completed > 0);
  for (const railway::Hazard& hazard : verdict.hazards) FAIL_CHECK(hazard.sentence);
  for (const std::string& failure : verdict.failures) FAIL_CHECK(failure);
}

TEST_CASE("generated layouts: the derived table passes check") {
  for (std::uint64_t seed = 1; seed <= 200; ++seed) {
    CAPTURE(seed);
    const railway::Station station = station_for(seed);
    CHECK_FALSE(station.routes.empty());
    for (const railway::Finding& finding : railway::check(station)) {
      if (finding.severity == railway::Severity::error) FAIL_CHECK(finding.message);
    }
  }
}

TEST_CASE("generated layouts: trains complete with no hazard and no deadlock") {
  for (std::uint64_t seed = 1; seed <= 24; ++seed) {
    CAPTURE(seed);
    check_traffic_runs(station_for(seed), seed);
  }
}

TEST_CASE("generated layouts: trains from both ends share a single line of passing loops") {
  check_traffic_runs(railway::generate_passing_loops(4), 1);
}

}  // namespace
}  // namespace tappet::faultinject
