#pragma once

#include <array>
#include <cstdint>
#include <string>

namespace tappet::bus {

/// A secret of 128 bits. There is deliberately no way to print one.
struct Key {
  std::array<unsigned char, 16> secret{};

  bool operator==(const Key&) const = default;
};

/// What a node holds. A coupler is given only the admission key, so it cannot forge a frame.
/// The field link has a third key of its own.
struct Keys {
  Key frame;
  Key admission;

  bool operator==(const Keys&) const = default;
};

/// From the operating system's entropy.
[[nodiscard]] Key generate_key();

/// For simulations and tests only: anyone who knows the seed knows the key.
[[nodiscard]] Key key_from_seed(std::uint64_t seed);

/// Names one life of a process, and must never be used for another. Simulations draw it from their seed.
enum class Incarnation : std::uint64_t {};

/// From the operating system's entropy.
[[nodiscard]] Incarnation generate_incarnation();

/// Creates or replaces the file in one step, readable only by its owner from the start. Throws InputError.
void write_key_file(const std::string& path, const Key& key);

/// Throws InputError if the file is missing, is not a key file, or is open to anyone but its owner.
[[nodiscard]] Key read_key_file(const std::string& path);

}  // namespace tappet::bus
