// Every message travels in an envelope: a label, a body of whole words, and a keyed code over both.
//
//   bytes  0-1 "TP"   2 version   3 kind   4-5 sender   6-7 words in the body   8-15 configuration   16-23 key's name
//
// The label has a fixed layout so that junk is refused, and a stranger is told apart from corruption, before any parser
// runs. The code is SipHash-2-4 with 128 bits of output, which is made for short messages.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "bus/health.hpp"
#include "bus/keys.hpp"

namespace tappet::bus::wire {

enum class Kind : std::uint8_t { frame = 1, admission, relay, request, reply };

inline constexpr std::size_t word_size = 8;
inline constexpr std::size_t label_size = 24;
inline constexpr std::size_t code_size = 16;
inline constexpr std::size_t envelope_size = label_size + code_size;

struct Envelope {
  std::uint16_t sender = 0;
  Bytes whole;

  [[nodiscard]] Bytes body() const { return whole.subspan(label_size, whole.size() - envelope_size); }
  /// Half of the code: it names this message, and nobody without the key can know it in advance.
  [[nodiscard]] std::uint64_t fingerprint() const;
};

/// The envelope at the front of the bytes, if there is one of this kind. Nothing in it is verified.
[[nodiscard]] std::optional<Envelope> find_envelope(Kind kind, Bytes bytes);

/// The same, if nothing follows the envelope.
[[nodiscard]] std::optional<Envelope> as_envelope(Kind kind, Bytes bytes);

class Seal {
 public:
  Seal(const Key& key, std::uint64_t configuration);

  /// Writes the label and the code around a body that already lies at `label_size` in the buffer.
  Envelope close(Kind kind, std::uint16_t sender, std::span<std::byte> buffer, std::size_t body_size) const;

  /// Why the envelope is not to be trusted, if it is not.
  [[nodiscard]] std::optional<Cause> flaw_in(const Envelope& envelope) const;

  /// A short keyed hash.
  [[nodiscard]] std::uint64_t digest(Bytes bytes) const;

 private:
  Key key_;
  std::uint64_t configuration_;
  std::uint64_t key_name_;
};

}  // namespace tappet::bus::wire
