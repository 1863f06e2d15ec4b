#pragma once

// The bytes of a recording. Each block carries its own length and check, so a file that was cut off anywhere can be
// read up to its last whole round.

#include <optional>
#include <string>
#include <string_view>

#include "nodes/installation.hpp"
#include "nodes/monitor/moment.hpp"

namespace tappet::nodes::monitor {

inline constexpr std::string_view recording_magic{"TAPPETR\0", 8};
inline constexpr std::uint16_t recording_version = 1;

/// The magic and the header's block.
[[nodiscard]] std::string encode_header(const Installation& installation);

class RoundEncoder {
 public:
  /// The installation must outlive the encoder.
  explicit RoundEncoder(const Installation& installation) : model_(&installation.logic.model) {}

  /// One block, which as a rule holds only what changed since the last.
  [[nodiscard]] std::string encode(const Moment& moment);
  /// Makes the next block whole, as the first of a file and the first after a failed write must be.
  void start_afresh() { since_whole_ = 0; }

 private:
  const runtime::Model* model_;
  Moment last_;
  std::size_t since_whole_ = 0;
};

/// Takes the next block off the front. Empty, and nothing is taken, if the block is cut short or fails its check.
[[nodiscard]] std::optional<std::string_view> take_block(std::string_view& bytes);

/// Wires the station again, with its variables where the recording has them. Throws InputError.
[[nodiscard]] Installation decode_header(std::string_view block, const std::string& file);

/// Turns the moment before into this one, all but its index, and returns whether the block was whole.
/// Throws InputError if the block does not fit the installation.
bool decode_round(std::string_view block, const Installation& installation, Moment& moment);

}  // namespace tappet::nodes::monitor
