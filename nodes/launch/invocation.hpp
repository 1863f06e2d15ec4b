#pragma once

// The arguments that start each kind of process, whoever starts it. cli/node.cpp reads them.

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "bus/zeromq/driver.hpp"
#include "nodes/installation.hpp"

namespace tappet::nodes::launch {

/// Where a process finds its peers and its keys. It is told only what its kind needs.
struct Surroundings {
  std::array<std::string, 2> channels;
  std::string field;
  std::string admission_key;  ///< A path, as are the next two.
  std::string frame_key;
  std::string field_key;
};

using Words = std::vector<std::string>;

/// In memory, and writable even in a read-only container.
inline constexpr const char* status_in_container = "/dev/shm/tappet-status.json";

[[nodiscard]] Words coupler_arguments(bus::Port channel, const std::string& slice, const Surroundings& given);
[[nodiscard]] Words controller_arguments(const std::string& slice, const Surroundings& given);
[[nodiscard]] Words yard_arguments(const std::string& station, const Surroundings& given);
[[nodiscard]] Words monitor_arguments(const std::string& station, const Surroundings& given);

[[nodiscard]] std::string_view coupler_name(bus::Port channel);

/// "HOST:PORT" and "HOST:FRAMES_PORT:RELAYS_PORT". The parsers throw InputError.
[[nodiscard]] std::string to_text(const bus::zeromq::Address& address);
[[nodiscard]] std::string to_text(const bus::zeromq::ChannelAddress& address);
[[nodiscard]] bus::zeromq::Address parse_address(const std::string& text);
[[nodiscard]] bus::zeromq::ChannelAddress parse_channel_address(const std::string& text);

/// For DriverOptions::largest_message. It is generous, so that ordinary junk does not cost a connection.
[[nodiscard]] std::size_t message_limit(const bus::Schedule& schedule);

/// Throws InputError if the installation cannot run as separate processes.
void require_launchable(const Installation& installation);

}  // namespace tappet::nodes::launch
