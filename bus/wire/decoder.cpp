#include "bus/wire/decoder.hpp"

#include <algorithm>

#include "base/bytes.hpp"

namespace tappet::bus {
namespace {

bool remembers(const std::vector<std::byte>& copy, Bytes bytes) { return !copy.empty() && same_bytes(copy, bytes); }

}  // namespace

Decoder::Decoder(const Schedule& schedule, const Keys& keys)
    : schedule_(schedule),
      keys_(keys),
      frame_seal_(keys.frame, configuration_hash(schedule)),
      admission_seal_(keys.admission, configuration_hash(schedule)),
      frames_(schedule.slots.size()) {
  validate(schedule);
}

Checked<SealedFrame> Decoder::admission(Bytes bytes) {
  const auto outer = wire::as_envelope(wire::Kind::admission, bytes);
  if (!outer) return {};
  const NodeId sender{outer->sender};
  if (index_of(sender) >= frames_.size()) {
    return {nullptr, admission_seal_.flaw_in(*outer).value_or(Cause::malformed), "a node that has no slot"};
  }
  LastFrame& last = frames_[sender];
  if (remembers(last.admission, bytes)) return {&last.frame};

  const std::string_view name = schedule_.slots[sender].name;
  if (const auto flaw = admission_seal_.flaw_in(*outer)) return {nullptr, *flaw, name};
  const auto inner = wire::as_envelope(wire::Kind::frame, outer->body());
  if (!inner || inner->sender != outer->sender || !load(*inner, last)) return {nullptr, Cause::malformed, name};
  last.admission.assign(bytes.begin(), bytes.end());
  return {&last.frame};
}

Checked<Relay> Decoder::relay(Port channel, Bytes bytes) {
  constexpr std::string_view name = "the coupler";
  const auto envelope = wire::find_envelope(wire::Kind::relay, bytes);
  if (!envelope) return {};
  LastRelay& last = relays_[index_of(channel)];
  if (!remembers(last.head, envelope->whole)) {
    if (const auto flaw = admission_seal_.flaw_in(*envelope)) return {nullptr, *flaw, name};
    if (envelope->sender != index_of(channel) || !load(*envelope, last)) return {nullptr, Cause::malformed, name};
  }
  if (last.relay.offsets.back() != bytes.size()) return {nullptr, Cause::malformed, name};
  return {&last.relay};
}

Checked<SealedFrame> Decoder::frame(const Relay& relay, std::size_t position, Bytes relay_bytes) {
  const wire::Entry& entry = relay.entries[position];
  const Bytes bytes = relay_bytes.subspan(relay.offsets[position], entry.size);
  LastFrame& last = frames_[entry.sender];
  if (last.authentic && remembers(last.bytes, bytes)) return {&last.frame};

  const std::string_view name = schedule_.slots[entry.sender].name;
  const auto envelope = wire::as_envelope(wire::Kind::frame, bytes);
  if (!envelope) return {nullptr, Cause::malformed, name};
  if (const auto flaw = frame_seal_.flaw_in(*envelope)) return {nullptr, *flaw, name};
  if (NodeId{envelope->sender} != entry.sender || !load(*envelope, last)) return {nullptr, Cause::malformed, name};
  last.authentic = true;
  return {&last.frame};
}

void Decoder::vouch_for(const wire::Envelope& admission, const wire::Envelope& frame) {
  LastFrame& last = frames_[NodeId{frame.sender}];
  if (!load(frame, last)) return;
  last.authentic = true;
  last.admission.assign(admission.whole.begin(), admission.whole.end());
}

bool Decoder::load(const wire::Envelope& envelope, LastFrame& last) const {
  if (remembers(last.bytes, envelope.whole)) return true;
  last.admission.clear();
  last.authentic = false;
  last.bytes.assign(envelope.whole.begin(), envelope.whole.end());

  SealedFrame& frame = last.frame;
  frame.sender = NodeId{envelope.sender};
  frame.fingerprint = envelope.fingerprint();
  frame.bytes = last.bytes;
  const Bytes body = wire::Envelope{envelope.sender, last.bytes}.body();
  const std::size_t payload_size = schedule_.slots[frame.sender].payload_size;
  const bool good = body.size() <= payload_size + wire::body_overhead && wire::decode(body, schedule_.round, frame) &&
                    (!frame.payload || frame.payload->size() == payload_size);
  if (!good) last.bytes.clear();
  return good;
}

bool Decoder::load(const wire::Envelope& envelope, LastRelay& last) const {
  last.head.assign(envelope.whole.begin(), envelope.whole.end());
  Relay& relay = last.relay;
  const auto strange = [&](const wire::Entry& entry) { return index_of(entry.sender) >= frames_.size(); };
  if (!wire::decode(wire::Envelope{envelope.sender, last.head}.body(), schedule_.round, relay) ||
      std::ranges::any_of(relay.entries, strange) ||
      std::ranges::adjacent_find(relay.entries, std::greater_equal{}, &wire::Entry::sender) != relay.entries.end()) {
    last.head.clear();
    return false;
  }
  relay.digest = frame_seal_.digest(last.head);
  if (relay.positions.empty()) relay.positions = Indexed<NodeId, std::uint16_t>(frames_.size());
  std::ranges::fill(relay.positions, Relay::absent);
  relay.offsets.assign(1, last.head.size());
  relay.members.clear();
  for (std::uint16_t position = 0; const wire::Entry& entry : relay.entries) {
    relay.positions[entry.sender] = position++;
    if (entry.in_slot) relay.members.push_back(entry.sender);
    relay.offsets.push_back(relay.offsets.back() + entry.size);
  }
  return true;
}

}  // namespace tappet::bus
