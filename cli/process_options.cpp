#include "cli/process_options.hpp"

#include <fmt/core.h>
#include <sys/prctl.h>

#include <charconv>
#include <climits>
#include <nlohmann/json.hpp>

#include "base/files.hpp"
#include "base/text.hpp"
#include "faultinject/live/shim.hpp"
#include "nodes/launch/invocation.hpp"

namespace tappet::cli {
namespace {

using Json = nlohmann::ordered_json;

constexpr Duration status_period = std::chrono::milliseconds(500);

double drift_from(const Arguments& arguments) {
  const std::string text = arguments.text("--clock-drift").value_or("0");
  double ppm = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), ppm);
  if (error != std::errc{} || end != text.data() + text.size())
    throw InputError(fmt::format("--clock-drift: {} is not a number of parts per million", in_quotes(text)));
  return ppm;
}

}  // namespace

std::vector<Option> with_process_options(std::vector<Option> options) {
  constexpr Takes value = Takes::optional_value;
  options.insert(options.end(),
                 {{"--channel-a", value, "HOST:PORT:PORT", "Where coupler A takes frames and sends relays"},
                  {"--channel-b", value, "HOST:PORT:PORT", "The same for coupler B"},
                  {"--field", value, "HOST:PORT", "Where the yard serves the field link"},
                  {"--admission-key", value, "FILE", "The key to a slot on the bus"},
                  {"--frame-key", value, "FILE", "The key that seals frames"},
                  {"--field-key", value, "FILE", "The key of the field link"},
                  {"--clock-offset", value, "DURATION", "Sets this process's clock ahead of the host's"},
                  {"--clock-drift", value, "PPM", "Makes this process's clock run fast or slow"},
                  {"--status", value, "FILE", "Keeps a report there for `tappet status`; choose a file in memory"},
                  {"--name", value, "NAME", "What to call this process in its log"},
                  {"--orders", value, "DESCRIPTOR", "The socket on which `tappet run` orders faults"}});
  return options;
}

Seat::Seat(const Arguments& arguments, const bus::Schedule& schedule, const std::string& name)
    : arguments_(&arguments),
      name_(arguments.text("--name").value_or(name)),
      driver_({.clock_offset = arguments.duration("--clock-offset").value_or(Duration::zero()),
               .clock_drift_ppm = drift_from(arguments),
               .largest_message = nodes::launch::message_limit(schedule),
               .stop_on_signals = true}) {
  ::prctl(PR_SET_NAME, "tappet");  // Rather than the name of the link or loader that it was started through.
}

bus::NoticeSink Seat::notices() const {
  // Under `run` the narrator tells once what every process would tell.
  if (arguments_->has("--orders")) return {};
  return [name = name_](const std::string& line) { fmt::print(stderr, "{}: {}\n", name, line); };
}

std::string Seat::required(const std::string& option) const {
  const auto given = arguments_->text(option);
  if (!given) throw InputError(fmt::format("{} needs {}; `tappet deploy` writes the whole command", name_, option));
  return *given;
}

nodes::Attachment Seat::join_bus() {
  driver_.join_channel(bus::Port::channel_a, nodes::launch::parse_channel_address(required("--channel-a")));
  driver_.join_channel(bus::Port::channel_b, nodes::launch::parse_channel_address(required("--channel-b")));
  return {.keys = {.frame = key("--frame-key"), .admission = key("--admission-key")},
          .field_key = arguments_->has("--field") ? key("--field-key") : bus::Key{},
          .incarnation = bus::generate_incarnation(),
          .notices = notices()};
}

void Seat::run(bus::Process& process, const Status& status) {
  faultinject::Shim shim(process);
  const auto orders = arguments_->number("--orders", 0, INT_MAX);
  if (orders) shim.take_orders(driver_, static_cast<int>(*orders));

  const auto file = arguments_->text("--status");
  do {
    if (file) {
      Json report{{"tappet_status", 1}, {"name", name_}};
      report.update(status());
      write_file(*file, report.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
    }
    driver_.run(orders ? shim : process, file ? driver_.now() + status_period : bus::never);
  } while (!driver_.stopped());
}

Json status_of(const bus::Endpoint& endpoint) {
  const bus::Health health = endpoint.health();
  return {{"healthy", endpoint.running() && (health.channel_up[0] || health.channel_up[1])},
          {"channel_a", health.channel_up[0]},
          {"channel_b", health.channel_up[1]},
          {"missed_rounds", health.missed_rounds},
          {"resynchronisations", health.resynchronisations},
          {"rejected", health.rejections.total()}};
}

}  // namespace tappet::cli
