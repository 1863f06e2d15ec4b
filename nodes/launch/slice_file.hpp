#pragma once

// All that one process is told of its station: the schedule and, for a controller, its own objects and what they read.
// The file is a heading with the version, a checksum, and a Cap'n Proto message. It holds no key.

#include <optional>
#include <string>
#include <string_view>

#include "nodes/controller.hpp"

namespace tappet::nodes::launch {

struct SliceFile {
  bus::Schedule schedule;
  std::optional<ControllerPlan> plan;  ///< Empty for a coupler.
};

/// `plan` is null for a coupler.
[[nodiscard]] std::string encode_slice(const bus::Schedule& schedule, const ControllerPlan* plan);

/// Both check every index, so that whatever they return can be run, and throw InputError.
[[nodiscard]] SliceFile decode_slice(std::string_view bytes, const std::string& file);
[[nodiscard]] SliceFile read_slice(const std::string& path);

}  // namespace tappet::nodes::launch
