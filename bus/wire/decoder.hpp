// Turns untrusted bytes into checked frames and relays.
//
// Each frame arrives twice, and in a simulation every node receives the same bytes. So the decoder remembers the last
// good message from each sender, and answers from memory when it meets exactly those bytes again. Its answers depend on
// nothing but the bytes, the keys and the schedule, which is why processes can share one without changing any result.
#pragma once

#include <array>
#include <vector>

#include "bus/wire/envelope.hpp"
#include "bus/wire/messages.hpp"

namespace tappet::bus {

/// A message that lasts until the decoder's next call of the same kind, or why there is none.
template <class Message>
struct Checked {
  const Message* message = nullptr;
  Cause cause = Cause::malformed;
  std::string_view claimed_sender;
};

struct SealedFrame : wire::Frame {
  NodeId sender{};
  std::uint64_t fingerprint = 0;
  Bytes bytes;
};

struct Relay : wire::RelayHead {
  static constexpr std::uint16_t absent = 0xffff;

  /// What frames cite. It is keyed with the frame key, so a coupler cannot make two relays that share one.
  std::uint64_t digest = 0;
  Indexed<NodeId, std::uint16_t> positions;  ///< Of each node among the entries, or `absent`.
  std::vector<std::size_t> offsets;          ///< Of each entry's frame in the message, and then of the end.
  std::vector<NodeId> members;               ///< The senders that were in their slots.
};

class Decoder {
 public:
  Decoder(const Schedule& schedule, const Keys& keys);

  [[nodiscard]] const Schedule& schedule() const { return schedule_; }
  [[nodiscard]] const Keys& keys() const { return keys_; }

  /// For a coupler: checks the outer envelope. The frame inside is well formed, but its own code is not checked.
  [[nodiscard]] Checked<SealedFrame> admission(Bytes bytes);
  /// For a node: checks the head, and none of the frames.
  [[nodiscard]] Checked<Relay> relay(Port channel, Bytes bytes);
  /// For a node: checks one frame of a relay, end to end.
  [[nodiscard]] Checked<SealedFrame> frame(const Relay& relay, std::size_t position, Bytes relay_bytes);

  /// Remembers what a holder of these same keys has just sealed, which saves computing both codes a second time.
  void vouch_for(const wire::Envelope& admission, const wire::Envelope& frame);

 private:
  // The copies also align the bytes, as Cap'n Proto needs.
  struct LastFrame {
    std::vector<std::byte> admission;
    std::vector<std::byte> bytes;
    SealedFrame frame;
    bool authentic = false;
  };
  struct LastRelay {
    std::vector<std::byte> head;
    Relay relay;
  };

  bool load(const wire::Envelope& envelope, LastFrame& last) const;
  bool load(const wire::Envelope& envelope, LastRelay& last) const;

  Schedule schedule_;
  Keys keys_;
  wire::Seal frame_seal_;
  wire::Seal admission_seal_;
  Indexed<NodeId, LastFrame> frames_;
  std::array<LastRelay, 2> relays_;
};

}  // namespace tappet::bus
