#include "faultinject/story.hpp"

#include <doctest/doctest.h>

#include "base/files.hpp"
#include "railway/read.hpp"

namespace tappet::faultinject::story {

const nodes::Installation& passing_loop() {
  static const nodes::Installation installation = nodes::install(station("examples/passing-loop"), {});
  return installation;
}

railway::Station station(const std::string& name, const std::string& old_text, const std::string& new_text) {
  const std::string path = (name.starts_with("examples/") ? name : "tests/faultinject/stations/" + name) + ".yaml";
  std::string text = read_file(path, 1'000'000);
  return railway::parse_station(text.replace(text.find(old_text), old_text.size(), new_text), path);
}

Told tell(const nodes::Installation& installation, const std::string& steps, const std::string& head) {
  Told told;
  const Scenario scenario = parse_scenario("tappet_scenario: 1\n" + head + "\nsteps:" + steps, "story");
  const auto voice = [&](Duration time, const std::string& sentence) {
    told.log += nodes::clock_text(time) + " " + sentence + "\n";
  };
  told.verdict = simulate(installation, scenario, voice)->run_to_end();
  for (const std::string& failure : told.verdict.failures) told.log += failure + "\n";
  return told;
}

Told check(const nodes::Installation& installation, const std::string& steps, const std::string& head) {
  Told told = tell(installation, steps, head);
  CHECK_MESSAGE(told.verdict.all_is_well(), told.log);
  return told;
}

}  // namespace tappet::faultinject::story
