#include <fmt/core.h>

#include <algorithm>

#include "nodes/monitor/indications.hpp"
#include "nodes/monitor/web/views.hpp"

namespace tappet::nodes::monitor {
namespace {

std::string label(std::string_view name, std::string_view value) {
  std::string text = fmt::format("{}=\"", name);
  for (const char letter : value) {
    if (letter == '\\' || letter == '"' || letter == '\n') text.push_back('\\');
    text.push_back(letter == '\n' ? 'n' : letter);
  }
  return text + '"';
}

class Page {
 public:
  /// A name that ends in "_total" is a counter's.
  Page& family(std::string_view name, std::string_view help) {
    name_ = fmt::format("tappet_{}", name);
    text_ +=
        fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", name_, help, name.ends_with("_total") ? "counter" : "gauge");
    return *this;
  }

  void sample(auto value, const std::string& labels = "") {
    text_ += fmt::format("{}{} {}\n", name_, labels.empty() ? "" : "{" + labels + "}", static_cast<double>(value));
  }

  void sample_rejections(const bus::Rejections& rejections, const std::string& labels) {
    for (const bus::Cause cause : IdRange<bus::Cause>(bus::cause_count))
      sample(rejections[cause], labels + "," + label("cause", to_string(cause)));
  }

  [[nodiscard]] std::string text() && { return std::move(text_); }

 private:
  std::string name_;
  std::string text_;
};

void add_railway(Page& page, const statecharts::Logic& logic, const Moment& moment) {
  using Shown = statecharts::DeviceIndications;
  const runtime::Picture& picture = *moment.picture;
  const auto devices = [&](runtime::Term Shown::* indication) {
    return std::ranges::count_if(logic.devices,
                                 [&](const auto& each) { return picture.holds(each.second.*indication); });
  };
  page.family("rounds_total", "Rounds in which the monitor has stepped.").sample(moment.index + 1);
  page.family("railway_time_seconds", "The railway's clock.").sample(in_seconds(moment.time));
  page.family("objects", "Objects of the interlocking.").sample(logic.controlled_objects());
  page.family("objects_silent", "Objects that the monitor does not hear.")
      .sample(std::ranges::count_if(IdRange<ObjectId>(logic.controlled_objects()),
                                    [&](ObjectId object) { return picture.silent(object); }));
  page.family("sections_occupied", "Sections that read occupied.").sample(devices(&Shown::occupied));
  page.family("signals_at_proceed", "Signals and line ends that show proceed.").sample(devices(&Shown::proceed));
  page.family("devices_barred", "Devices under a bar or a forced stop.").sample(devices(&Shown::barred));
  page.family("device_alarms", "Devices that are not as commanded.").sample(devices(&Shown::alarm));
  page.family("forced_stops", "Devices that this monitor holds until a reset.").sample(moment.notices->forced.size());
  page.family("monitor_alarms", "Failures of the recording or the store.").sample(moment.notices->alarms.size());
  page.family("routes", "Routes in each state.");
  for (const std::string_view state : {"idle", "setting", "proceed", "stopped", "releasing", "unknown"}) {
    const auto in_state = [&](const statecharts::RouteIndications& route) {
      return state_word(route, picture) == state;
    };
    page.sample(std::ranges::count_if(logic.route_indications, in_state), label("state", state));
  }
}

void add_bus(Page& page, const bus::Schedule& schedule, const BusReport& report) {
  const auto for_nodes = [&](std::string_view name, std::string_view help, const auto& value) {
    page.family(name, help);
    for (const bus::NodeId node : schedule.slots.ids())
      page.sample(value(report.nodes[node]), label("node", schedule.slots[node].name));
  };
  using Node = BusReport::Node;
  for_nodes("node_member", "Whether the monitor hears the node.", [](const Node& node) { return node.member; });
  if (!report.measured) return;
  for_nodes("node_clock_deviation_seconds", "The node's clock less the global time.",
            [](const Node& node) { return in_seconds(node.health.deviation); });
  for_nodes("node_missed_rounds_total", "Rounds in which the node did not step.",
            [](const Node& node) { return node.health.missed_rounds; });
  for_nodes("node_resynchronisations_total", "Times that the node lost the global time.",
            [](const Node& node) { return node.health.resynchronisations; });
  for_nodes("node_views_lost_total", "Times that a peer fell silent to the node.",
            [](const Node& node) { return node.health.views_lost; });
  for_nodes("node_rejected_total", "Messages that the node rejected.",
            [](const Node& node) { return node.health.rejections.total(); });

  const std::array labels{label("channel", "A"), label("channel", "B")};
  page.family("channel_up", "Whether the channel carries the monitor's frames.");
  for (std::size_t channel = 0; channel < labels.size(); ++channel)
    page.sample(report.channels[channel].up, labels[channel]);
  page.family("channel_rejected_total", "Frames that the channel's coupler rejected.");
  for (std::size_t channel = 0; channel < labels.size(); ++channel)
    page.sample_rejections(report.channels[channel].rejections, labels[channel]);
}

}  // namespace

std::string metrics_text(const Installation& installation, const Moment& moment) {
  Page page;
  add_railway(page, installation.logic, moment);
  add_bus(page, installation.schedule, *moment.bus);
  return std::move(page).text();
}

}  // namespace tappet::nodes::monitor
