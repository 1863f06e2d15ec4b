// The logic-only driver's short cuts, held against stepping everything in every round.

#include <doctest/doctest.h>

#include "base/random.hpp"
#include "faultinject/story.hpp"

namespace tappet::faultinject {
namespace {

/// Traffic under a hail of faults. Most last a few rounds, which ages views and shortens leases without ending them.
Scenario hail_of_faults(const nodes::Installation& installation, std::uint64_t seed) {
  std::vector<const FaultKind*> kinds;
  for (const FaultKind& kind : fault_kinds()) {
    if (kind.group == FaultClass::fail_silent) kinds.push_back(&kind);
  }
  Random random(seed);
  const auto rounds = [&](std::size_t most) {
    return installation.options.round * static_cast<Duration::rep>(1 + random.below(most));
  };
  const auto object = [&] {
    const std::size_t count = installation.logic.controlled_objects();
    return installation.logic.model.objects[static_cast<nodes::ObjectId>(random.below(count))].id;
  };
  Scenario scenario{.traffic = true, .length = std::chrono::minutes(4), .seed = seed};
  for (Duration at{}; at + std::chrono::seconds(1) < scenario.length; at += rounds(100)) {
    // A second fault on the heels of the first freezes a node while one of its views is ageing.
    scenario.faults.push_back({&fault_kind("omit-send"), object(), at, rounds(4)});
    const FaultKind* const kind = random.chance(0.1) ? random.pick(kinds) : &fault_kind("pause");
    scenario.faults.push_back({kind, object(), at + rounds(3), rounds(6)});
  }
  return scenario;
}

/// The digest of the railway's events, and one of every transition of a chart with its round.
std::pair<Verdict, std::uint64_t> watched_run(const nodes::Installation& installation, const Scenario& scenario,
                                              Stepping stepping) {
  const auto simulation = simulate_logic(installation, scenario, {}, stepping);
  std::uint64_t transitions = 0;
  simulation->watch_transitions([&](const runtime::Chart& /*chart*/, runtime::StateSet from, runtime::StateSet to) {
    for (const std::uint64_t part : {simulation->trial().yard().rounds(), std::uint64_t{from}, std::uint64_t{to}})
      transitions = Random(transitions ^ part).next();
  });
  Verdict verdict = simulation->run_to_end();
  return {std::move(verdict), transitions};
}

TEST_CASE("logic-only: sleeping, skipped bytes and open leases change nothing, in any model and under faults") {
  const std::array<std::pair<std::string, std::string>, 6> cases{{{"passing-loop", "geographic"},
                                                                  {"passing-loop", "functional"},
                                                                  {"level-crossing", "geographic"},
                                                                  {"line-block", "geographic"},
                                                                  {"switch-box", "switch-box"},
                                                                  {"signal-box", "signal-box"}}};
  for (const auto& each : cases) {
    std::uint64_t routes_set = 0;
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      INFO(each.first, ", ", each.second, ", seed ", seed);
      // Packed objects make payloads of over 64 bytes, in which bytes share a bit of the mask.
      const auto nodes = seed == 3 && each.second == "geographic" ? std::optional<std::size_t>(2) : std::nullopt;
      const nodes::Installation installation =
          nodes::install(story::station("examples/" + each.first), {.model = each.second, .controllers = nodes});
      const Scenario scenario = hail_of_faults(installation, seed);
      const auto [quick, quick_transitions] = watched_run(installation, scenario, Stepping::quick);
      const auto [plain, plain_transitions] = watched_run(installation, scenario, Stepping::plain);
      CHECK(quick.digest == plain.digest);
      CHECK(quick_transitions == plain_transitions);
      CHECK(quick.worst_reaction_rounds == plain.worst_reaction_rounds);
      routes_set += plain.routes_set;
    }
    CHECK(routes_set > 0);
  }
}

}  // namespace
}  // namespace tappet::faultinject
