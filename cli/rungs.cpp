#include "statecharts/functional/rungs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/installation_options.hpp"
#include "cli/station_options.hpp"
#include "statecharts/functional/functional.hpp"

namespace tappet::cli {
namespace {

namespace functional = statecharts::functional;

Exit run_rungs(const Arguments& arguments) {
  const auto station = load_checked_station(arguments, {});
  if (!station) return Exit::finding;
  const statecharts::Logic logic =
      (arguments.has("--strict") ? functional::wire_strict : functional::wire)(*station, {});

  std::vector<std::string_view> known;
  for (const railway::Route& route : logic.routes) known.emplace_back(route.id);
  const std::vector<std::string> wanted = arguments.all("--route");
  for (const std::string& id : wanted) {
    if (std::ranges::find(known, id) == known.end()) {
      throw InputError(
          fmt::format("--route: {} has no route {}{}", station->file, in_quotes(id), suggestion(id, known)));
    }
  }
  for (const railway::Route& route : logic.routes) {
    if (!wanted.empty() && std::ranges::find(wanted, route.id) == wanted.end()) continue;
    fmt::print("Route {}\n\n{}", route.id, functional::rungs_of(logic.model, route, arguments.has("--all")));
  }
  return Exit::well;
}

}  // namespace

Command rungs_command() {
  std::vector<Option> options = station_options();
  options.insert(options.end(), {{"--route", Takes::many_values, "ID", "Only this route; repeatable"},
                                 {"--all", Takes::nothing, "", "Adds the timers and the inputs of the route's charts"},
                                 {"--strict", Takes::nothing, "", "Under Lindegaard's stricter protocol"}});
  return {"rungs", "Prints the functional model's conditions for a route as relay rungs", std::move(options),
          run_rungs};
}

}  // namespace tappet::cli
