#include "nodes/launch/deployment.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <unistd.h>

#include <set>

#include "base/error.hpp"
#include "base/text.hpp"

namespace tappet::nodes::launch {
namespace {

constexpr std::uint32_t unprivileged_id = 65532;
constexpr std::size_t longest_name = 24;  // Swarm allows 63 characters for a stack's name and a service's together.

/// The ASCII letters and digits of the text, with one hyphen for whatever stood between them.
std::string plain_name(std::string_view text, const char* otherwise) {
  std::string name;
  for (const char each : lower_case(text)) {
    if (name.size() == longest_name) break;
    const bool plain = (each >= 'a' && each <= 'z') || (each >= '0' && each <= '9');
    if (plain || (!name.empty() && name.back() != '-')) name.push_back(plain ? each : '-');
  }
  if (name.ends_with('-')) name.pop_back();
  return name.empty() ? otherwise : name;
}

std::uint32_t parse_subnet(const std::string& text) {
  constexpr std::string_view length = "/20";
  constexpr std::uint32_t host_bits = 0xFFF;
  in_addr address{};
  if (!text.ends_with(length) ||
      ::inet_pton(AF_INET, text.substr(0, text.size() - length.size()).c_str(), &address) != 1 ||
      (ntohl(address.s_addr) & host_bits) != 0) {
    throw InputError(fmt::format("--subnet: {} is not a network of 20 bits, such as 10.213.16.0/20", in_quotes(text)));
  }
  return ntohl(address.s_addr);
}

/// What makes the yard and the monitor arrive at the same installation.
Words settings_of(const Installation& installation, const DeployOptions& options) {
  const InstallOptions& made = installation.options;
  Words words{"--model=" + made.model, "--round=" + format_duration(made.round), fmt::format("--hold={}", made.hold),
              fmt::format("--speed={}", made.speed)};
  if (made.controllers) words.push_back(fmt::format("--nodes={}", *made.controllers));
  if (options.as_written) words.emplace_back("--as-written");
  return words;
}

std::vector<Service> services_of(const Installation& installation, const DeployOptions& options) {
  const Words settings = settings_of(installation, options);
  Words of_yard = settings;
  of_yard.push_back(options.traffic ? fmt::format("--seed={}", options.seed) : "--no-traffic");
  std::vector<Service> services{
      {std::string(coupler_name(bus::Port::channel_a)), Role::coupler_a, "slices/couplers.slice"},
      {std::string(coupler_name(bus::Port::channel_b)), Role::coupler_b, "slices/couplers.slice"},
      {"yard", Role::yard, "station.yaml", of_yard},
      {"monitor", Role::monitor, "station.yaml", settings}};

  std::set<std::string> taken{"couplers"};
  for (const Service& service : services) taken.insert(service.name);
  for (const bus::NodeId node : installation.controllers.ids()) {
    const std::string wanted = plain_name(installation.schedule.slots[node].name, "node");
    std::string name = wanted;
    for (int count = 2; !taken.insert(name).second; ++count) name = fmt::format("{}-{}", wanted, count);
    Service service{.name = name, .role = Role::controller, .file = fmt::format("slices/{}.slice", name), .node = node};
    for (const ObjectId object : installation.objects_on[node])
      service.objects.push_back(installation.logic.model.objects[object].id);
    services.push_back(std::move(service));
  }
  return services;
}

}  // namespace

Deployment plan_deployment(const Installation& installation, DeployOptions options) {
  require_launchable(installation);
  if (options.name.empty()) options.name = plain_name("tappet " + installation.station.name, "tappet");
  if (options.name != plain_name(options.name, "")) {
    throw InputError(fmt::format("--name: {} will not do for Docker; use at most {} of a-z, 0-9 and single hyphens",
                                 in_quotes(options.name), longest_name));
  }
  // Only a key's owner may read it, so the containers must run as that owner.
  const bool root = ::geteuid() == 0;
  return {.options = options,
          .subnet = parse_subnet(options.subnet),
          .user = root ? unprivileged_id : ::geteuid(),
          .group = root || ::getegid() == 0 ? unprivileged_id : ::getegid(),
          .services = services_of(installation, options)};
}

}  // namespace tappet::nodes::launch
