#include "railway/generate.hpp"

#include <fmt/core.h>

#include "base/error.hpp"
#include "base/files.hpp"
#include "cli/command.hpp"
#include "railway/yaml/station_file.hpp"

namespace tappet::cli {
namespace {

// Well within the limits of a station, whatever the seed.
constexpr std::uint64_t most_objects = 25'000;
constexpr std::uint64_t most_loops = 1'500;

Exit generate(const Arguments& arguments) {
  const std::optional<std::uint64_t> loops = arguments.number("--loops", 1, most_loops);
  if (loops && (arguments.has("--objects") || arguments.has("--seed"))) {
    throw InputError("--loops makes one fixed layout; leave out --objects and --seed");
  }
  const railway::Station station =
      loops ? railway::generate_passing_loops(*loops)
            : railway::generate_station(arguments.number("--seed").value_or(1),
                                        arguments.number("--objects", 1, most_objects).value_or(100));
  const std::string text = railway::yaml::write_station_file(station);
  if (const std::optional<std::string> path = arguments.text("-o,--output")) {
    write_file(*path, text);
  } else {
    fmt::print("{}", text);
  }
  return Exit::well;
}

}  // namespace

Command generate_command() {
  return {"generate",
          "Writes a made-up station of any size, for tests and benchmarks",
          {{"--objects", Takes::optional_value, "N", "About this many sections, points and signals (default 100)"},
           {"--seed", Takes::optional_value, "N", "Picks the layout (default 1)"},
           {"--loops", Takes::optional_value, "N", "Instead, a single line with this many passing loops"},
           {"-o,--output", Takes::optional_value, "FILE", "Where to write it (default: standard output)"}},
          generate};
}

}  // namespace tappet::cli
