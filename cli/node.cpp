// The processes that `run` and `deploy` start, one command for each kind, and `status`, which asks one how it is.

#include <fmt/core.h>
#include <sys/stat.h>

#include <ctime>
#include <nlohmann/json.hpp>

#include "base/files.hpp"
#include "bus/coupler.hpp"
#include "cli/installation_options.hpp"
#include "cli/monitor_options.hpp"
#include "cli/output.hpp"
#include "cli/process_options.hpp"
#include "cli/verdict.hpp"
#include "faultinject/live/punctuality.hpp"
#include "nodes/controller_process.hpp"
#include "nodes/launch/invocation.hpp"
#include "nodes/launch/slice_file.hpp"
#include "nodes/yard_process.hpp"

namespace tappet::cli {
namespace {

namespace launch = nodes::launch;
using Json = nlohmann::ordered_json;

constexpr std::time_t stale_after_seconds = 3;
constexpr std::size_t largest_status = std::size_t{16} << 20U;

Exit run_controller(const Arguments& arguments) {
  const std::string path = arguments.text("SLICE").value();
  const launch::SliceFile slice = launch::read_slice(path);
  if (!slice.plan) throw InputError({path}, "this is the couplers' slice; give a controller its own");

  Seat seat(arguments, slice.schedule, slice.schedule.slots[slice.plan->self].name);
  seat.driver().join_field(launch::parse_address(seat.required("--field")));
  nodes::ControllerProcess process(slice.schedule, *slice.plan, seat.join_bus(), seat.driver().now());
  seat.run(process, [&] { return status_of(process.endpoint()); });
  return Exit::well;
}

Exit run_coupler(const Arguments& arguments) {
  const bool is_a = arguments.has("--channel-a");
  if (is_a == arguments.has("--channel-b")) throw InputError("give a coupler one of --channel-a and --channel-b");
  const bus::Port channel = is_a ? bus::Port::channel_a : bus::Port::channel_b;
  const launch::SliceFile slice = launch::read_slice(arguments.text("SLICE").value());

  Seat seat(arguments, slice.schedule, std::string(launch::coupler_name(channel)));
  seat.driver().open_channel(channel,
                             launch::parse_channel_address(seat.required(is_a ? "--channel-a" : "--channel-b")));
  bus::Coupler coupler(slice.schedule,
                       {channel, seat.key("--admission-key"), bus::generate_incarnation(), seat.notices()},
                       seat.driver().now());
  seat.run(coupler, [&] { return Json{{"healthy", true}, {"rejected", coupler.rejections().total()}}; });
  return Exit::well;
}

/// The yard is healthy while it runs. Restarting it for the bus's sake would lose the trains and the hazards.
Json status_of(const nodes::YardNode& yard, const faultinject::Punctuality& punctuality) {
  Json hazards = Json::array();
  for (const railway::Hazard& hazard : yard.oracle().hazards()) hazards.push_back(to_json(hazard));
  Json silent = Json::array();
  const statecharts::Logic& logic = yard.installation().logic;
  for (const nodes::ObjectId object : logic.model.objects.ids()) {
    if (yard.workstation().picture().silent(object)) silent.push_back(logic.model.objects[object].id);
  }
  return {{"healthy", true},
          {"started", yard.started()},
          {"rounds", yard.rounds()},
          {"routes_set", yard.routes_set()},
          {"trains_completed", yard.yard().trains_completed()},
          {"hazards", std::move(hazards)},
          {"silent", std::move(silent)},
          {"signals_put_back", punctuality.signals_put_back}};
}

Exit run_yard(const Arguments& arguments) {
  const auto installation = install_checked(arguments, install_options_from(arguments));
  if (!installation) return Exit::finding;
  const std::uint64_t seed = arguments.number("--seed").value_or(faultinject::default_seed);
  nodes::YardNode yard(*installation, arguments.has("--no-traffic") ? std::nullopt : std::optional(seed));
  const nodes::Narrator narrator(yard, voice_on_standard_error());
  const faultinject::PunctualityWatch watch(yard, [](bus::NodeId) { return false; });

  Seat seat(arguments, installation->schedule, "yard");
  seat.driver().open_field(launch::parse_address(seat.required("--field")));
  nodes::YardProcess process(yard, seat.join_bus(), seat.driver().now());
  seat.run(process, [&] { return status_of(yard, watch.counts()); });
  print_json(status_of(yard, watch.counts()));
  return yard.oracle().hazards().empty() ? Exit::well : Exit::finding;
}

Exit run_monitor(const Arguments& arguments) {
  const auto installation = install_checked(arguments, install_options_from(arguments));
  if (!installation) return Exit::finding;
  nodes::Workstation workstation(*installation, installation->logic.operators.front());

  Seat seat(arguments, installation->schedule, "monitor");
  bus::Endpoint endpoint(installation->schedule,
                         seat.join_bus().for_endpoint(workstation.node(), workstation.subscriptions()), workstation,
                         seat.driver().now());
  workstation.attach(endpoint);
  nodes::monitor::Monitor monitor(*installation, workstation, monitor_options_from(arguments));
  const auto site = open_panel(arguments, *installation, monitor.feed());
  tell_alarms(monitor);
  seat.run(endpoint, [&] { return cli::status_of(endpoint); });
  return Exit::well;
}

Exit run_status(const Arguments& arguments) {
  const std::string path = arguments.text("FILE").value_or(launch::status_in_container);
  const std::string text = read_file(path, largest_status);
  const Json status = Json::parse(text, nullptr, false);
  if (!status.is_object() || status.value("tappet_status", Json()) != 1)
    throw InputError({path}, "this is not a status of version 1; give the file that a process has as --status");
  fmt::print("{}", text);

  struct stat file{};
  if (::stat(path.c_str(), &file) != 0 || std::time(nullptr) - file.st_mtime > stale_after_seconds) {
    fmt::print(stderr, "this status is old: its process has stopped\n");
    return Exit::finding;
  }
  return status.value("healthy", Json()) == true ? Exit::well : Exit::finding;
}

}  // namespace

std::vector<Command> node_commands() {
  const std::vector<Option> of_slice =
      with_process_options({{"SLICE", Takes::required_value, "FILE", "A slice that `tappet deploy` wrote"}});
  std::vector<Option> of_monitor = with_process_options(installation_options());
  of_monitor.push_back(speed_option());
  std::vector<Option> of_yard = of_monitor;
  of_yard.push_back({"--seed", Takes::optional_value, "N", "Seeds the traffic (1)"});
  of_yard.push_back({"--no-traffic", Takes::nothing, "", "Runs no trains"});
  for (Option& option : live_monitor_options()) of_monitor.push_back(std::move(option));
  const Option file{"FILE", Takes::optional_value, "FILE", "The process's --status; by default, a container's"};

  return {{"controller", "Runs one controller", of_slice, run_controller, true},
          {"coupler", "Runs the coupler of one channel", of_slice, run_coupler, true},
          {"yard", "Runs the simulated railway and its traffic", of_yard, run_yard, true},
          {"monitor", "Runs the monitor and its panel", of_monitor, run_monitor, true},
          {"status", "Prints how a deployed process is; fails unless it is healthy", {file}, run_status, true}};
}

}  // namespace tappet::cli
