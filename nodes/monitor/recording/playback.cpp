#include "nodes/monitor/recording/playback.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "nodes/monitor/recording/format.hpp"

namespace tappet::nodes::monitor {

bool is_recording(std::string_view bytes) { return bytes.starts_with(recording_magic); }

Playback::Playback(std::string bytes, const std::string& file) : bytes_(std::move(bytes)) {
  if (!is_recording(bytes_)) throw InputError({file}, "this is not a recording");
  std::string_view left = std::string_view(bytes_).substr(recording_magic.size());
  const auto header = take_block(left);
  if (!header) throw InputError({file}, "the recording's header is cut short or damaged, so nothing can be read");
  installation_ = std::make_unique<Installation>(decode_header(*header, file));
  read_rounds(left);
  if (blocks_.empty()) throw InputError({file}, "the recording holds no whole round");
}

void Playback::read_rounds(std::string_view bytes) {
  Moment last;
  left_over_ = bytes.size();
  while (const auto block = take_block(bytes)) {
    Moment moment{.index = blocks_.size(), .picture = last.picture, .bus = last.bus, .notices = last.notices};
    try {
      if (decode_round(*block, *installation_, moment)) whole_blocks_.push_back(blocks_.size());
    } catch (const InputError&) {
      break;
    }
    for (Entry& entry : moment.entries) {
      entry.number = entries_.size() + 1;
      entry.moment = moment.index;
      entries_.push_back(entry);
    }
    blocks_.push_back(*block);
    left_over_ = bytes.size();
    last = std::move(moment);
  }
  last_ = std::make_shared<Moment>(std::move(last));
}

void Playback::for_each(const std::function<void(const Moment&)>& visit) const {
  Moment moment;
  for (; moment.index < size(); ++moment.index) {
    decode_round(blocks_[moment.index], *installation_, moment);
    visit(moment);
  }
}

std::shared_ptr<const Moment> Playback::at(std::uint64_t index) const {
  if (index >= size()) return nullptr;
  auto moment = std::make_shared<Moment>(Moment{.index = index});
  for (std::size_t block = *std::prev(std::ranges::upper_bound(whole_blocks_, index)); block <= index; ++block)
    decode_round(blocks_[block], *installation_, *moment);
  return moment;
}

std::vector<Entry> Playback::log(std::uint64_t after, std::size_t most) const {
  const auto first = std::ranges::upper_bound(entries_, after, {}, &Entry::number);
  return {first, std::ranges::next(first, static_cast<std::ptrdiff_t>(most), entries_.end())};
}

}  // namespace tappet::nodes::monitor
