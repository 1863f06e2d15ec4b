// Every address is numeric, because looking up a dead name would stall a node's healthy channel too. Compose can fix a
// container's address. Swarm cannot, so the stack uses the hosts' own networks, as the plain commands do.
#include "nodes/launch/recipes.hpp"

#include <fmt/core.h>

#include "base/random.hpp"
#include "base/text.hpp"

namespace tappet::nodes::launch {
namespace {

/// The first three in the order of bus::Port and of their hubs' roles. Each has a quarter of the subnet.
constexpr std::array<std::string_view, 4> networks{"channel-a", "channel-b", "field", "panel"};
constexpr std::uint32_t network_size = 1024;
constexpr std::uint32_t hub_number = 2;

constexpr std::size_t widest_offset_ms = 10'000;
constexpr int widest_drift_ppm = 500;

/// The hosts of the two couplers and the yard.
using Hubs = std::array<std::string, bus::port_count>;

Hubs hubs_from_environment() {
  return {"${TAPPET_CHANNEL_A:-127.0.0.1}", "${TAPPET_CHANNEL_B:-127.0.0.1}", "${TAPPET_FIELD:-127.0.0.1}"};
}

std::string address_in(const Deployment& deployment, std::size_t network, std::uint32_t number) {
  const std::size_t address = deployment.subnet + (network * network_size) + number;
  return fmt::format("{}.{}.{}.{}", address >> 24U, (address >> 16U) & 255U, (address >> 8U) & 255U, address & 255U);
}

bool is_coupler(Role role) { return role == Role::coupler_a || role == Role::coupler_b; }

Words secrets_of(Role role) {
  if (is_coupler(role)) return {admission_key_file};
  return {admission_key_file, frame_key_file, role == Role::monitor ? panel_token_file : field_key_file};
}

std::vector<std::size_t> networks_of(Role role) {
  if (is_coupler(role)) return {index_of(role)};
  return {0, 1, role == Role::monitor ? 3U : 2U};
}

/// `root` and `keys` are the prefixes of the service's file and of its secrets.
Words command_of(const Service& service, const Hubs& hubs, const std::string& root, const std::string& keys) {
  const Surroundings given{.channels = {to_text({hubs[0], 7401, 7402}), to_text({hubs[1], 7403, 7404})},
                           .field = to_text(bus::zeromq::Address{hubs[2], 7405}),
                           .admission_key = keys + admission_key_file,
                           .frame_key = keys + frame_key_file,
                           .field_key = keys + field_key_file};
  const std::string file = root + service.file;
  Words words;
  switch (service.role) {
    case Role::coupler_a: words = coupler_arguments(bus::Port::channel_a, file, given); break;
    case Role::coupler_b: words = coupler_arguments(bus::Port::channel_b, file, given); break;
    case Role::yard: words = yard_arguments(file, given); break;
    case Role::monitor: words = monitor_arguments(file, given); break;
    case Role::controller: words = controller_arguments(file, given); break;
  }
  words.insert(words.end(), service.settings.begin(), service.settings.end());
  return words;
}

/// A container of its own network must listen on every address for its port to be published.
void add_monitor_options(Words& words, const Deployment& deployment, std::string_view host, const std::string& root,
                         const std::string& keys) {
  words.insert(words.end(),
               {fmt::format("--panel={}:{}", host, deployment.options.panel_port),
                fmt::format("--token-file={}{}", keys, panel_token_file), fmt::format("--bars={}data/bars.json", root),
                fmt::format("--record={}data/recording.tappet", root)});
}

Words container_command(const Deployment& deployment, const Service& service, const Hubs& hubs,
                        std::string_view panel_host) {
  Words words = command_of(service, hubs, "/", "/run/secrets/");
  if (service.role == Role::monitor) add_monitor_options(words, deployment, panel_host, "/", "/run/secrets/");
  words.push_back(fmt::format("--status={}", status_in_container));
  return words;
}

/// The words are ours, and hold nothing that needs escaping.
std::string quoted(const Words& words, std::string_view separator) {
  return '"' + joined(words, fmt::format("\"{}\"", separator)) + '"';
}

std::string opening_of(const Service& service, const Words& command) {
  return fmt::format("  \"{}\":\n    <<: *node\n    command:\n      - {}\n", service.name,
                     quoted(command, "\n      - "));
}

std::string common_settings(const Deployment& deployment) {
  return fmt::format(R"(x-node: &node
  image: "{}"
  user: "{}:{}"
  read_only: true
  cap_drop: [ALL]
  healthcheck: {{test: [CMD, /tappet, status], interval: 30s, timeout: 10s, retries: 3}}
  logging: {{driver: json-file, options: {{max-size: 5m, max-file: "2"}}}}
)",
                     deployment.options.name, deployment.user, deployment.group);
}

std::string compose_service(const Deployment& deployment, const Service& service, Random& random) {
  const auto hub = [&](std::size_t network) { return address_in(deployment, network, hub_number); };
  Words command = container_command(deployment, service, {hub(0), hub(1), hub(2)}, "0.0.0.0");
  command.push_back(fmt::format("--clock-offset={}ms", random.below(widest_offset_ms + 1)));
  command.push_back(
      fmt::format("--clock-drift={}", static_cast<int>(random.below((2 * widest_drift_ppm) + 1)) - widest_drift_ppm));

  std::string text = opening_of(service, command);
  // One service builds the image that all use. It comes first, which is the order that docker-compose follows.
  text += service.role == Role::coupler_a ? "    build: image\n" : "    pull_policy: never\n";
  text += fmt::format("    volumes:\n      - ./{0}:/{0}:ro\n", service.file);
  for (const std::string& secret : secrets_of(service.role))
    text += fmt::format("      - ./keys/{0}:/run/secrets/{0}:ro\n", secret);
  if (service.role == Role::monitor)
    text += fmt::format("      - monitor:/data\n    ports: [\"127.0.0.1:{0}:{0}\"]\n", deployment.options.panel_port);

  text += "    networks:\n";
  for (const std::size_t network : networks_of(service.role)) {
    const bool is_hub = network < bus::port_count && network == index_of(service.role);
    text += fmt::format("      {}: {{{}}}\n", networks.at(network), is_hub ? "ipv4_address: " + hub(network) : "");
  }
  return text;
}

std::string config_name(const Service& service) { return service.file.substr(service.file.find('/') + 1); }

std::string stack_service(const Deployment& deployment, const Service& service) {
  std::string text = opening_of(service, container_command(deployment, service, hubs_from_environment(), "127.0.0.1"));
  text += fmt::format("    configs: [{{source: {}, target: /{}}}]\n    secrets:\n", config_name(service), service.file);
  for (const std::string& secret : secrets_of(service.role)) {
    text += fmt::format("      - {{source: {}, uid: \"{}\", gid: \"{}\", mode: 0400}}\n", secret, deployment.user,
                        deployment.group);
  }
  if (service.role == Role::monitor) text += "    volumes: [\"monitor:/data\"]\n";
  text += "    deploy:\n      restart_policy: {condition: any, delay: 1s}\n";
  if (service.role != Role::controller)
    text += fmt::format("      placement: {{constraints: [node.labels.tappet-{} == true]}}\n", service.name);
  return text;
}

}  // namespace

std::string dockerfile(const Deployment& deployment) {
  return fmt::format(R"(FROM scratch
COPY root /
COPY --chown={0}:{1} data /data
ENV LD_LIBRARY_PATH=/libraries
USER {0}:{1}
ENTRYPOINT ["/tappet"]
)",
                     deployment.user, deployment.group);
}

std::string compose_file(const Deployment& deployment) {
  std::string text = "# Up: docker compose up -d --build    Down: docker compose down    (or docker-compose)\n";
  text += common_settings(deployment);
  text += "  security_opt: [\"no-new-privileges:true\"]\n  restart: unless-stopped\n\nservices:\n";
  Random random(deployment.options.seed);
  for (const Service& service : deployment.services) text += compose_service(deployment, service, random);

  text += "\n# Hubs have fixed addresses, outside the range that the others draw from.\nnetworks:\n";
  for (std::size_t network = 0; network < networks.size(); ++network) {
    // Docker publishes no port from an internal network.
    text += fmt::format("  {}:\n    internal: {}\n    ipam: {{config: [{{subnet: {}/22, ip_range: {}/23}}]}}\n",
                        networks.at(network), network < bus::port_count, address_in(deployment, network, 0),
                        address_in(deployment, network, network_size / 2));
  }
  return text + "\nvolumes:\n  monitor: {}\n";
}

std::string stack_file(const Deployment& deployment) {
  std::string text = fmt::format(
      "# Up: docker stack deploy --resolve-image never -c stack.yaml {0}\n"
      "# Down: docker stack rm {0}\nversion: \"3.8\"\n",
      deployment.options.name);
  text += common_settings(deployment) + "  networks: [host]\n\nservices:\n";
  std::string configs;
  for (const Service& service : deployment.services) {
    text += stack_service(deployment, service);
    const bool shares_its_file = service.role == Role::coupler_b || service.role == Role::monitor;
    if (!shares_its_file) configs += fmt::format("  {}: {{file: {}}}\n", config_name(service), service.file);
  }
  text += "\nconfigs:\n" + configs + "\nsecrets:\n";
  for (const char* secret : {admission_key_file, frame_key_file, field_key_file, panel_token_file})
    text += fmt::format("  {0}: {{file: keys/{0}}}\n", secret);
  return text + "\nnetworks:\n  host: {external: true}\n\nvolumes:\n  monitor: {}\n";
}

std::string start_script(const Deployment& deployment, const std::string& loader) {
  std::string text = fmt::format(R"sh(#!/bin/sh
# Runs one service in the foreground, without Docker: ./start SERVICE [OPTION...]. Without a service, lists them.
# TAPPET_CHANNEL_A, TAPPET_CHANNEL_B and TAPPET_FIELD give the addresses of the couplers and the yard,
# and TAPPET_PANEL the one on which the monitor listens.
set -eu
cd "$(dirname "$0")"

tappet() {{ exec image/root{} --library-path image/root/libraries image/root/tappet "$@"; }}

service=${{1:-}}
[ $# -eq 0 ] || shift
case $service in
)sh",
                                 loader);
  Words names;
  for (const Service& service : deployment.services) {
    names.push_back(service.name);
    Words command = command_of(service, hubs_from_environment(), "", "keys/");
    const bool monitor = service.role == Role::monitor;
    if (monitor) add_monitor_options(command, deployment, "${TAPPET_PANEL:-127.0.0.1}", "", "keys/");
    text += fmt::format("  ({}) {}tappet {} \"$@\" ;;\n", service.name, monitor ? "mkdir -p data && " : "",
                        quoted(command, " "));
  }
  return text + fmt::format(R"sh(  ("") printf '%s\n' {} ;;
  (*) printf 'there is no service "%s"; ./start lists them\n' "$service" >&2; exit 2 ;;
esac
)sh",
                            quoted(names, " "));
}

}  // namespace tappet::nodes::launch
