#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "cli/installation_options.hpp"
#include "cli/output.hpp"
#include "nodes/launch/deployment.hpp"
#include "railway/read.hpp"
#include "railway/yaml/station_file.hpp"

namespace tappet::cli {
namespace {

namespace launch = nodes::launch;

launch::DeployOptions deploy_options_from(const Arguments& arguments) {
  const launch::DeployOptions usual;
  const auto port = arguments.number("--panel-port", 1024, UINT16_MAX).value_or(usual.panel_port);
  return {.name = arguments.text("--name").value_or(usual.name),
          .subnet = arguments.text("--subnet").value_or(usual.subnet),
          .panel_port = static_cast<std::uint16_t>(port),
          .seed = arguments.number("--seed").value_or(faultinject::default_seed),
          .traffic = !arguments.has("--no-traffic"),
          .as_written = arguments.has("--as-written")};
}

void print_services(const launch::Deployment& deployment) {
  nlohmann::ordered_json services = nlohmann::ordered_json::object();
  for (const launch::Service& service : deployment.services) services[service.name] = service.objects;
  print_json({{"name", deployment.options.name}, {"services", std::move(services)}});
}

void print_instructions(const launch::Deployment& deployment, const std::string& folder) {
  fmt::print("wrote {} to {}: {}, with new keys\n", deployment.options.name, folder,
             counted(deployment.services.size(), "service"));
  for (const launch::Service& service : deployment.services) {
    const std::string objects = joined(service.objects);
    if (!objects.empty() && lower_case(objects) != service.name) fmt::print("  {} runs {}\n", service.name, objects);
  }
  fmt::print(
      "In that folder, with docker compose or docker-compose:\n"
      "  docker compose up -d --build    brings the station up\n"
      "  docker compose logs -f yard     tells what happens\n"
      "  docker compose down             takes it down\n");
}

Exit run_deploy(const Arguments& arguments) {
  const nodes::InstallOptions options = install_options_from(arguments);
  const auto checked = install_checked(arguments, options);
  if (!checked) return Exit::finding;

  // The slices are cut from the very text that the yard and the monitor will read, so that all must agree.
  const std::string station = railway::yaml::write_station_file(checked->station);
  const nodes::Installation installation = nodes::install(railway::parse_station(station, "station.yaml"), options);
  const launch::Deployment deployment = plan_deployment(installation, deploy_options_from(arguments));
  const std::string folder = arguments.text("--out").value();
  write_deployment(installation, deployment, station, folder);

  if (arguments.has("--json")) {
    print_services(deployment);
  } else {
    print_instructions(deployment, folder);
  }
  return Exit::well;
}

}  // namespace

Command deploy_command() {
  std::vector<Option> options = installation_options();
  options.insert(
      options.end(),
      {{"--out", Takes::required_value, "DIR", "The folder to make; it must not hold anything yet"},
       {"--name", Takes::optional_value, "NAME", "Of the Compose project and the image (from the station's)"},
       {"--subnet", Takes::optional_value, "A.B.C.0/20", "The addresses for Compose's networks (10.213.0.0/20)"},
       {"--panel-port", Takes::optional_value, "PORT", "Where the panel is published on loopback (8080)"},
       {"--seed", Takes::optional_value, "N", "Seeds the traffic and the containers' clocks (1)"},
       {"--no-traffic", Takes::nothing, "", "Runs no trains in the yard"},
       speed_option(),
       {"--json", Takes::nothing, "", "Prints the services and their objects as JSON"}});
  return {"deploy", "Writes slices, keys and all that containers or hosts need", std::move(options), run_deploy};
}

}  // namespace tappet::cli
