#include <doctest/doctest.h>

#include "faultinject/story.hpp"

using namespace tappet;
using namespace tappet::faultinject;

TEST_CASE("a permit that never comes back fails the check of recovery") {
  const railway::Station station = story::station("examples/signal-box");
  const nodes::InstallOptions options{.model = "signal-box"};
  // Recovery takes the train off, so no box ever tells of it.
  const std::string steps = R"(
    - {train: N2}
    - {after: 5s, check: recovery})";
  story::check(nodes::install(station, options), steps);

  statecharts::Logic logic = nodes::wire(station, options);
  const auto timer = find_variable(logic.model, find_object(logic.model, "box-N1").value(), "abandoned R12").value();
  logic.model.cells[logic.model.variables[timer].writer.value()].inputs.front() = runtime::Term::never();
  const story::Told told = story::tell(nodes::install(station, options, std::move(logic)), steps);
  REQUIRE(told.verdict.failures.size() == 1);
  CHECK(told.verdict.failures.front().find("route N1-N2 is still not released") != std::string::npos);
}
