#include "nodes/launch/slice_file.hpp"

#include <doctest/doctest.h>

#include <functional>

#include "base/error.hpp"
#include "nodes/installation.hpp"
#include "railway/read.hpp"
#include "statecharts/models.hpp"

namespace tappet::nodes::launch {
namespace {

Installation passing_loop(const InstallOptions& options = {}) {
  return install(railway::read_station("examples/passing-loop.yaml"), options);
}

TEST_CASE("a slice reads back as it was written, in every model") {
  for (const statecharts::ModelKind& model : statecharts::model_kinds()) {
    const std::string name(model.name);
    const railway::Station station =
        railway::read_station(model.own_rules ? "examples/" + name + ".yaml" : "examples/passing-loop.yaml");
    const Installation made = install(station, {.model = name, .controllers = 5});
    CHECK_FALSE(decode_slice(encode_slice(made.schedule, nullptr), "couplers").plan);
    for (const ControllerPlan& plan : made.controllers) {
      const std::string bytes = encode_slice(made.schedule, &plan);
      const SliceFile read = decode_slice(bytes, "slice");
      CHECK(read.schedule == made.schedule);
      CHECK(memory_size(read.plan.value().slice) == memory_size(plan.slice));
      CHECK(encode_slice(read.schedule, &read.plan.value()) == bytes);
    }
  }
}

TEST_CASE("a slice with any byte changed, or cut short, is refused") {
  const Installation made = passing_loop();
  const std::string bytes = encode_slice(made.schedule, &made.controllers[made.find_node("S7").value()]);
  for (std::size_t place = 0; place < bytes.size(); ++place) {
    std::string changed = bytes;
    changed[place] ^= 1;
    CHECK_THROWS_AS(static_cast<void>(decode_slice(changed, "slice")), InputError);
    CHECK_THROWS_AS(static_cast<void>(decode_slice(bytes.substr(0, place), "slice")), InputError);
  }
}

TEST_CASE("a slice that points outside itself is refused, though its checksum is right") {
  const Installation made = passing_loop();
  const auto refused = [&](const char* why, const std::function<void(ControllerPlan&)>& spoil) {
    ControllerPlan plan = made.controllers[made.find_node("S1").value()];
    spoil(plan);
    CHECK_THROWS_WITH_AS(static_cast<void>(decode_slice(encode_slice(made.schedule, &plan), "slice")),
                         doctest::Contains(why), InputError);
  };
  constexpr runtime::VariableId far{1'000'000};
  const runtime::Chart unknown{.name = "no such chart"};
  refused("has no slot", [](auto& plan) { plan.self = bus::NodeId{99}; });
  refused("fill its slot", [](auto& plan) { ++plan.slice.hosted[0].size; });
  refused("that it lacks", [&](auto& plan) { plan.slice.cells[0].inputs[0] = runtime::Term(far); });
  refused("its own objects", [&](auto& plan) { plan.slice.cells[0].outputs[0] = far; });
  refused("wrong number", [](auto& plan) { plan.slice.cells[0].inputs.clear(); });
  refused("has no chart",
          [&](auto& plan) { plan.slice.cells[0] = {.kind = runtime::CellKind::machine, .chart = &unknown}; });
  refused("peer's payload", [](auto& plan) { plan.subscriptions[0].parts[0].offset = 60'000; });
  refused("peer's image", [](auto& plan) { plan.slice.heard[0].bytes[0] = 60'000; });
  refused("does not read", [](auto& plan) { plan.outputs[0].reliances.push_back({{}, {99}}); });
}

}  // namespace
}  // namespace tappet::nodes::launch
