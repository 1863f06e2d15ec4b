// The samples of a deployment's own files. tests/cli/test_stored.py opens the others.

#include <doctest/doctest.h>

#include "nodes/launch/slice_file.hpp"
#include "nodes/monitor/bar_store.hpp"
#include "nodes/names.hpp"
#include "railway/read.hpp"

namespace tappet::nodes {
namespace {

TEST_CASE("stored, version 1: a slice opens, and its charts start") {
  const launch::SliceFile file = launch::read_slice("tests/stored/1/p1.slice");
  CHECK(file.schedule.slots[file.plan.value().self].name == "P1");
  CHECK(Controller(file.plan.value(), file.schedule.hold).step());
}

TEST_CASE("stored, version 1: bars open") {
  const Installation junction = install(railway::read_station("tests/stored/1/station.yaml"), {});
  const monitor::Bars bars = monitor::load_bars("tests/stored/1/bars.json", junction);
  CHECK(bars.barred == std::set{device_named(junction.station.layout, "Main", {})});
  CHECK(bars.forced.empty());
}

}  // namespace
}  // namespace tappet::nodes
