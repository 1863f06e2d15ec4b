#include "bus/wire/envelope.hpp"

#include <sodium.h>

#include <bit>
#include <cstring>
#include <limits>

#include "base/error.hpp"

namespace tappet::bus::wire {
namespace {

struct Label {
  std::array<char, 2> magic{'T', 'P'};
  std::uint8_t version = 1;
  Kind kind{};
  std::uint16_t sender = 0;
  std::uint16_t words = 0;
  std::uint64_t configuration = 0;
  std::uint64_t key_name = 0;
};
static_assert(sizeof(Label) == label_size && std::endian::native == std::endian::little);
static_assert(code_size == crypto_shorthash_siphashx24_BYTES);
static_assert(sizeof(Key::secret) == crypto_shorthash_siphashx24_KEYBYTES);

using Code = std::array<unsigned char, code_size>;

const unsigned char* characters(Bytes bytes) { return reinterpret_cast<const unsigned char*>(bytes.data()); }

Label label_of(Bytes bytes) {
  Label label;
  std::memcpy(&label, bytes.data(), label_size);
  return label;
}

Code code_of(const Envelope& envelope, const Key& key) {
  Code code;
  crypto_shorthash_siphashx24(code.data(), characters(envelope.whole), envelope.whole.size() - code_size,
                              key.secret.data());
  return code;
}

}  // namespace

std::uint64_t Envelope::fingerprint() const {
  std::uint64_t half = 0;
  std::memcpy(&half, whole.last(code_size).data(), sizeof half);
  return half;
}

std::optional<Envelope> find_envelope(Kind kind, Bytes bytes) {
  if (bytes.size() < envelope_size) return std::nullopt;
  constexpr Label expected;
  const Label label = label_of(bytes);
  const std::size_t size = envelope_size + (label.words * word_size);
  if (label.magic != expected.magic || label.version != expected.version || label.kind != kind || size > bytes.size()) {
    return std::nullopt;
  }
  return Envelope{label.sender, bytes.first(size)};
}

std::optional<Envelope> as_envelope(Kind kind, Bytes bytes) {
  const std::optional<Envelope> envelope = find_envelope(kind, bytes);
  return envelope && envelope->whole.size() == bytes.size() ? envelope : std::nullopt;
}

Seal::Seal(const Key& key, std::uint64_t configuration)
    : key_(key), configuration_(configuration), key_name_(digest(std::as_bytes(std::span("the name of this key")))) {}

Envelope Seal::close(Kind kind, std::uint16_t sender, std::span<std::byte> buffer, std::size_t body_size) const {
  const std::size_t words = body_size / word_size;
  ensure(body_size % word_size == 0 && words <= std::numeric_limits<std::uint16_t>::max() &&
             envelope_size + body_size <= buffer.size(),
         "a body fits its envelope");
  const Label label{.kind = kind,
                    .sender = sender,
                    .words = static_cast<std::uint16_t>(words),
                    .configuration = configuration_,
                    .key_name = key_name_};
  std::memcpy(buffer.data(), &label, label_size);
  const Envelope envelope{sender, buffer.first(envelope_size + body_size)};
  std::memcpy(&buffer[label_size + body_size], code_of(envelope, key_).data(), code_size);
  return envelope;
}

std::optional<Cause> Seal::flaw_in(const Envelope& envelope) const {
  const Label label = label_of(envelope.whole);
  if (crypto_verify_16(code_of(envelope, key_).data(), characters(envelope.whole.last(code_size))) != 0) {
    // Another key's name differs in about half of its bits; a name damaged on the way differs in few.
    return std::popcount(label.key_name ^ key_name_) > 8 ? Cause::wrong_key : Cause::bad_code;
  }
  if (label.configuration != configuration_) return Cause::wrong_configuration;
  return std::nullopt;
}

std::uint64_t Seal::digest(Bytes bytes) const {
  std::array<unsigned char, crypto_shorthash_BYTES> hash{};
  crypto_shorthash(hash.data(), characters(bytes), bytes.size(), key_.secret.data());
  return std::bit_cast<std::uint64_t>(hash);
}

}  // namespace tappet::bus::wire
