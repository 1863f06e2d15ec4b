#include "nodes/launch/invocation.hpp"

#include <fmt/core.h>

#include <charconv>

#include "base/error.hpp"
#include "base/text.hpp"

namespace tappet::nodes::launch {
namespace {

/// A coupler has two connections for each node, within the usual limit of 1,024 open files.
constexpr std::size_t most_controllers = 400;

Words on_the_bus(const char* command, const std::string& file, const Surroundings& given) {
  return {command,
          file,
          "--channel-a=" + given.channels[0],
          "--channel-b=" + given.channels[1],
          "--admission-key=" + given.admission_key,
          "--frame-key=" + given.frame_key};
}

Words on_the_field_link(Words words, const Surroundings& given) {
  words.insert(words.end(), {"--field=" + given.field, "--field-key=" + given.field_key});
  return words;
}

/// Takes ":PORT" off the end of `rest`.
std::uint16_t take_port(std::string_view& rest, const std::string& whole, std::string_view form) {
  const std::size_t colon = rest.rfind(':');
  const std::string_view digits = rest.substr(colon + 1);
  std::uint16_t port = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), port);
  if (colon == std::string_view::npos || error != std::errc{} || end != digits.end() || port == 0) {
    throw InputError(fmt::format("{} is not an address; write it as {}", in_quotes(whole), form));
  }
  rest = rest.substr(0, colon);
  return port;
}

}  // namespace

Words coupler_arguments(bus::Port channel, const std::string& slice, const Surroundings& given) {
  const char* flag = channel == bus::Port::channel_a ? "--channel-a=" : "--channel-b=";
  return {"coupler", slice, flag + given.channels.at(index_of(channel)), "--admission-key=" + given.admission_key};
}

Words controller_arguments(const std::string& slice, const Surroundings& given) {
  return on_the_field_link(on_the_bus("controller", slice, given), given);
}

Words yard_arguments(const std::string& station, const Surroundings& given) {
  return on_the_field_link(on_the_bus("yard", station, given), given);
}

Words monitor_arguments(const std::string& station, const Surroundings& given) {
  return on_the_bus("monitor", station, given);
}

std::string_view coupler_name(bus::Port channel) { return channel == bus::Port::channel_a ? "coupler-a" : "coupler-b"; }

std::string to_text(const bus::zeromq::Address& address) { return fmt::format("{}:{}", address.host, address.port); }

std::string to_text(const bus::zeromq::ChannelAddress& address) {
  return fmt::format("{}:{}:{}", address.host, address.frames_port, address.relays_port);
}

bus::zeromq::Address parse_address(const std::string& text) {
  std::string_view rest = text;
  const std::uint16_t port = take_port(rest, text, "HOST:PORT");
  return {std::string(rest), port};
}

bus::zeromq::ChannelAddress parse_channel_address(const std::string& text) {
  constexpr std::string_view form = "HOST:FRAMES_PORT:RELAYS_PORT";
  std::string_view rest = text;
  const std::uint16_t relays = take_port(rest, text, form);
  const std::uint16_t frames = take_port(rest, text, form);
  return {std::string(rest), frames, relays};
}

std::size_t message_limit(const bus::Schedule& schedule) {
  return largest_message(schedule) + (2 * bus::largest_payload);
}

void require_launchable(const Installation& installation) {
  if (installation.controllers.size() > most_controllers) {
    throw InputError(fmt::format("{} nodes are too many to run as processes; pack the objects with --nodes {} or fewer",
                                 installation.controllers.size(), most_controllers));
  }
  validate(installation.schedule);
}

}  // namespace tappet::nodes::launch
