#include "bus/schedule.hpp"

#include <fmt/core.h>
#include <sodium.h>

#include <array>

#include "base/error.hpp"

namespace tappet::bus {

using namespace std::chrono_literals;

void validate(const Schedule& schedule) {
  if (schedule.round < 100us || schedule.round > 1min) {
    throw InputError(
        fmt::format("a round of {} cannot be kept; choose one from 100us to 1m", format_duration(schedule.round)));
  }
  if (schedule.hold > 1000) {
    throw InputError(fmt::format("a hold of {} rounds is too long; choose at most 1000", schedule.hold));
  }
  if (schedule.slots.empty() || schedule.slots.size() > most_nodes) {
    throw InputError(fmt::format("a bus carries from 1 to {} nodes, not {}; pack the objects onto that many",
                                 most_nodes, schedule.slots.size()));
  }
  for (const Slot& slot : schedule.slots) {
    if (slot.payload_size > largest_payload) {
      throw InputError(fmt::format("node {} would send {} bytes a round, but a frame holds {}; use more nodes",
                                   slot.name, slot.payload_size, largest_payload));
    }
  }
}

std::uint64_t configuration_hash(const Schedule& schedule) {
  std::string text = fmt::format("{} {} {}", schedule.round.count(), schedule.hold, schedule.application);
  for (const Slot& slot : schedule.slots) {
    text += fmt::format(" {} {}:{}", slot.payload_size, slot.name.size(), slot.name);
  }
  return hash_of(text);
}

std::uint64_t hash_of(std::string_view text) {
  ensure(sodium_init() >= 0, "libsodium starts");
  std::array<unsigned char, crypto_generichash_BYTES_MIN> digest{};
  crypto_generichash(digest.data(), digest.size(), reinterpret_cast<const unsigned char*>(text.data()), text.size(),
                     nullptr, 0);
  std::uint64_t hash = 0;
  for (std::size_t index = 0; index < sizeof hash; ++index) hash = (hash << 8U) | digest[index];
  return hash;
}

std::size_t largest_message(const Schedule& schedule) {
  constexpr std::size_t overhead = 320;  // More than a frame, or the head of a relay, adds to its contents.
  std::size_t size = overhead;
  for (const Slot& slot : schedule.slots) size += slot.payload_size + overhead;
  return size;
}

}  // namespace tappet::bus
