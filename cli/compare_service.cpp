#include "cli/compare_service.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <nlohmann/json.hpp>

namespace tappet::cli {
namespace {

using verify::compare::Outage;
using verify::compare::Running;
using verify::compare::Service;

constexpr std::string_view service_row = "{:<52}{:>14}{:>14}\n";

double hourly(double amount, const Running& running) {
  return running.length > Duration::zero() ? amount * 3600 / in_seconds(running.length) : 0;
}
double trains_an_hour(const Running& running) { return hourly(static_cast<double>(running.completed), running); }
double kilometres_an_hour(const Running& running) { return hourly(running.distance.value / 1000, running); }
double standing_in_a_train_hour(const Running& running) {
  return running.train_time > Duration::zero() ? 3600 * in_seconds(running.waiting) / in_seconds(running.train_time)
                                               : 0;
}

nlohmann::ordered_json json_of_running(const Running& running) {
  return {{"seconds", in_seconds(running.length)},
          {"trains", running.trains},
          {"trains_completed", running.completed},
          {"trains_per_hour", trains_an_hour(running)},
          {"train_km_per_hour", kilometres_an_hour(running)},
          {"standing_seconds_per_train_hour", standing_in_a_train_hour(running)},
          {"longest_wait_seconds", in_seconds(running.longest_wait)},
          {"hazards", running.hazards}};
}

std::string mean_and_worst_loss(const Service& service) {
  if (service.outages.empty()) return "-";
  double sum = 0;
  double worst = service.lost_in(service.outages.front());
  for (const Outage& outage : service.outages) {
    sum += service.lost_in(outage);
    worst = std::max(worst, service.lost_in(outage));
  }
  return fmt::format("{:.0f}% / {:.0f}%", 100 * sum / static_cast<double>(service.outages.size()), 100 * worst);
}

/// A node that both models have stands on one line.
void print_outages(const ServiceReport& report) {
  std::vector<std::string> nodes;
  for (const Service& service : report.services) {
    for (const Outage& outage : service.outages) {
      if (std::ranges::count(nodes, outage.node) == 0) nodes.push_back(outage.node);
    }
  }
  if (nodes.empty()) return;
  constexpr std::string_view row = "{:<32}{:>24}{:>24}\n";
  fmt::print("\nWith one controller dead: routes lost, trains an hour, train-km lost\n");
  fmt::print(row, "", report.models[0], report.models[1]);
  for (const std::string& node : nodes) {
    const auto cell = [&](const Service& service) -> std::string {
      const auto outage = std::ranges::find(service.outages, node, &Outage::node);
      if (outage == service.outages.end()) return "-";
      return fmt::format("{} {:>6.1f} {:>5.0f}%", outage->routes_lost, trains_an_hour(outage->running),
                         100 * service.lost_in(*outage));
    };
    fmt::print(row, node, cell(report.services[0]), cell(report.services[1]));
  }
}

}  // namespace

std::vector<std::string> ServiceReport::hazards() const {
  std::vector<std::string> sentences;
  for (std::size_t side = 0; side < services.size(); ++side) {
    const auto add = [&](const Running& running, const std::string& circumstance) {
      for (const std::string& hazard : running.hazards) {
        sentences.push_back(fmt::format("under {}{}: {}", models.at(side), circumstance, hazard));
      }
    };
    add(services.at(side).healthy, "");
    for (const Outage& outage : services.at(side).outages) add(outage.running, " with " + outage.node + " dead");
  }
  return sentences;
}

ServiceReport compare_service(const std::array<nodes::Installation, 2>& installations,
                              const faultinject::Scenario& scenario, std::size_t outages) {
  return {{installations[0].options.model, installations[1].options.model},
          {verify::compare::service_of(installations[0], scenario, outages),
           verify::compare::service_of(installations[1], scenario, outages)}};
}

void print_service(const ServiceReport& report) {
  const auto print = [&](const char* title, const std::function<std::string(const Service&)>& text) {
    fmt::print(service_row, title, text(report.services[0]), text(report.services[1]));
  };
  const auto figure = [&](const char* title, double (*of)(const Running&)) {
    print(title, [of](const Service& service) { return fmt::format("{:.1f}", of(service.healthy)); });
  };
  fmt::print(service_row, "service", report.models[0], report.models[1]);
  print("railway time", [](const Service& of) { return format_duration(of.healthy.length); });
  figure("trains completed an hour", &trains_an_hour);
  figure("train-km an hour", &kilometres_an_hour);
  figure("seconds standing in each train-hour", &standing_in_a_train_hour);
  figure("seconds of the longest stand", [](const Running& of) { return in_seconds(of.longest_wait); });
  print("frames; payload bytes, a round",
        [](const Service& of) { return fmt::format("{}; {}", of.load.frames, of.load.payload_bytes); });
  print("controllers failed in turn, of all",
        [](const Service& of) { return fmt::format("{} of {}", of.outages.size(), of.load.nodes); });
  print("train-km lost with one controller, mean / worst", &mean_and_worst_loss);
  print_outages(report);

  for (const std::string& hazard : report.hazards()) fmt::print("hazard {}\n", hazard);
  for (std::size_t side = 0; side < report.services.size(); ++side) {
    if (report.services.at(side).healthy.completed > 0) continue;
    fmt::print("no train completed under {}, so this says little; let it run for longer\n", report.models.at(side));
  }
}

nlohmann::ordered_json to_json(const ServiceReport& report) {
  auto list = nlohmann::ordered_json::array();
  for (const Service& service : report.services) {
    nlohmann::ordered_json entry = json_of_running(service.healthy);
    entry["nodes"] = service.load.nodes;
    entry["frames_per_round"] = service.load.frames;
    entry["payload_bytes_per_round"] = service.load.payload_bytes;
    entry["outages"] = nlohmann::ordered_json::array();
    for (const Outage& outage : service.outages) {
      nlohmann::ordered_json row{
          {"node", outage.node}, {"routes_lost", outage.routes_lost}, {"share_lost", service.lost_in(outage)}};
      row.update(json_of_running(outage.running));
      entry["outages"].push_back(std::move(row));
    }
    list.push_back(std::move(entry));
  }
  return list;
}

}  // namespace tappet::cli
