#pragma once

// A recording that has been read. It keeps the packed bytes, and reaches a round from the last whole one before it.

#include <functional>
#include <string>
#include <string_view>

#include "nodes/monitor/feed.hpp"

namespace tappet::nodes::monitor {

[[nodiscard]] bool is_recording(std::string_view bytes);

class Playback final : public Feed {
 public:
  /// Reads up to the first block that is cut short or damaged. Throws InputError if that leaves no round.
  Playback(std::string bytes, const std::string& file);
  Playback(const Playback&) = delete;
  Playback& operator=(const Playback&) = delete;

  [[nodiscard]] const Installation& installation() const { return *installation_; }
  [[nodiscard]] std::size_t size() const { return blocks_.size(); }
  /// What follows the last round that could be read.
  [[nodiscard]] std::size_t bytes_left_over() const { return left_over_; }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  void for_each(const std::function<void(const Moment&)>& visit) const;

  [[nodiscard]] Powers powers() const override { return {.recorded_moments = size()}; }
  [[nodiscard]] std::shared_ptr<const Moment> latest() const override { return last_; }
  [[nodiscard]] std::shared_ptr<const Moment> at(std::uint64_t index) const override;
  [[nodiscard]] std::vector<Entry> log(std::uint64_t after, std::size_t most) const override;

 private:
  void read_rounds(std::string_view bytes);

  std::string bytes_;
  std::unique_ptr<const Installation> installation_;
  std::vector<std::string_view> blocks_;
  std::vector<std::size_t> whole_blocks_;
  std::vector<Entry> entries_;
  std::shared_ptr<const Moment> last_;
  std::size_t left_over_ = 0;
};

}  // namespace tappet::nodes::monitor
