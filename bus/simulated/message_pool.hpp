#pragma once

#include <cstdint>
#include <vector>

#include "base/indexed.hpp"
#include "bus/process.hpp"

namespace tappet::bus::simulated {

enum class MessageId : std::uint32_t {};

/// The bytes of messages in flight, counted and recycled so that a steady run allocates nothing.
class MessagePool {
 public:
  /// The caller holds the new message once.
  [[nodiscard]] MessageId make(Bytes bytes) {
    if (free_.empty()) free_.push_back(messages_.add({}));
    const MessageId id = free_.back();
    free_.pop_back();
    messages_[id].bytes.assign(bytes.begin(), bytes.end());
    return hold(id);
  }

  MessageId hold(MessageId id) {
    ++messages_[id].holders;
    return id;
  }

  void release(MessageId id) {
    if (--messages_[id].holders == 0) free_.push_back(id);
  }

  /// The bytes stay where they are while the message is held.
  [[nodiscard]] Bytes operator[](MessageId id) const { return messages_[id].bytes; }

 private:
  struct Message {
    std::vector<std::byte> bytes;
    std::size_t holders = 0;
  };
  Indexed<MessageId, Message> messages_;
  std::vector<MessageId> free_;
};

}  // namespace tappet::bus::simulated
