#include <fmt/core.h>

#include "base/error.hpp"
#include "base/files.hpp"
#include "cli/output.hpp"
#include "cli/station_options.hpp"
#include "railway/check/check.hpp"
#include "railway/yaml/station_file.hpp"

namespace tappet::cli {
namespace {

Exit run_import(const Arguments& arguments) {
  const std::string output = arguments.text("-o,--output").value();
  for (const char* input : {"STATION", "--table"}) {
    if (!same_file(output, arguments.text(input).value_or(""))) continue;
    throw InputError({output}, "this is a file being read, and would be lost; give -o another name");
  }
  railway::Station station = load_station(arguments);
  if (arguments.has("--with-table")) station.routes_derived = false;
  write_file(output, railway::yaml::write_station_file(station));

  for (const railway::Finding& remark : station.remarks) fmt::print(stderr, "{}\n", to_string(station, remark));
  const railway::Layout& layout = station.layout;
  fmt::print(stderr, "wrote {}: {}, {}, {}, {}{}\n", output, counted(layout.points.size(), "point"),
             counted(layout.signals.size(), "signal"), counted(layout.sections.size(), "section"),
             counted(station.routes.size(), "route"), station.routes_derived ? " (derived on reading)" : "");
  return Exit::well;
}

}  // namespace

Command import_command() {
  std::vector<Option> options = station_source_options();
  options.push_back({"-o,--output", Takes::required_value, "FILE", "The file to write"});
  options.push_back({"--with-table", Takes::nothing, "", "Writes a derived control table out too, for editing"});
  return {"import", "Writes a station as Tappet's own YAML", std::move(options), run_import};
}

}  // namespace tappet::cli
