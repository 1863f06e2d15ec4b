#pragma once

// What the commands for a single process share: `controller`, `coupler`, `yard` and `monitor`.

#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <vector>

#include "bus/zeromq/driver.hpp"
#include "cli/command.hpp"
#include "nodes/attachment.hpp"

namespace tappet::cli {

/// Adds the addresses, key files, clock, and the means of supervision.
[[nodiscard]] std::vector<Option> with_process_options(std::vector<Option> options);

/// One process's place on the network, from its arguments. Make it before any thread.
class Seat {
 public:
  /// What `tappet status` will print. It must set "healthy".
  using Status = std::function<nlohmann::ordered_json()>;

  /// The arguments must outlive the seat. `name` begins each line of the log.
  Seat(const Arguments& arguments, const bus::Schedule& schedule, const std::string& name);

  [[nodiscard]] bus::zeromq::Driver& driver() { return driver_; }
  [[nodiscard]] bus::NoticeSink notices() const;
  /// Both throw InputError if the option was not given.
  [[nodiscard]] std::string required(const std::string& option) const;
  [[nodiscard]] bus::Key key(const std::string& option) const { return bus::read_key_file(required(option)); }

  /// Joins both channels. The attachment has the field key only if the process was given it.
  [[nodiscard]] nodes::Attachment join_bus();

  /// Until SIGINT or SIGTERM. An exception ends the process, which is how it falls silent.
  void run(bus::Process& process, const Status& status);

 private:
  const Arguments* arguments_;
  std::string name_;
  bus::zeromq::Driver driver_;
};

/// A node is healthy while it holds the global time and a channel carries its frames.
[[nodiscard]] nlohmann::ordered_json status_of(const bus::Endpoint& endpoint);

}  // namespace tappet::cli
