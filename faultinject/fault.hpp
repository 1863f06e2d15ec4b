#pragma once

// Faults as users write them: KIND[=AMOUNT]:TARGET@TIME[+DURATION].

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "base/duration.hpp"
#include "base/error.hpp"
#include "railway/yard/device.hpp"

namespace tappet::faultinject {

/// Only a wrong-side fault may ever cause a hazard.
enum class FaultClass : std::uint8_t { fail_silent, bus, field, wrong_side };

[[nodiscard]] std::string_view name_of(FaultClass kind);

enum class Effect : std::uint8_t {
  kill,
  restart,
  pause,
  omit_send,
  omit_receive,
  cut_a,
  cut_b,
  cut_field,
  delay,
  reorder,
  loss,
  duplicate,
  corrupt,
  replay,
  babble,
  junk,
  drift,
  clock_step,
  equipment,  ///< A fault of a device in the yard.
};

enum class AmountKind : std::uint8_t { none, chance, seconds, signed_seconds, per_second, ppm };

struct FaultKind {
  std::string_view name;
  FaultClass group{};
  Effect effect{};
  AmountKind amount = AmountKind::none;
  double usual_amount = 0;
  railway::FieldFault equipment{};  ///< Where the effect is `equipment`.

  /// It ends by itself, and needs no repair.
  [[nodiscard]] constexpr bool momentary() const { return effect == Effect::restart || effect == Effect::clock_step; }
};

[[nodiscard]] std::span<const FaultKind> fault_kinds();

/// Throws InputError, with a suggestion.
[[nodiscard]] const FaultKind& fault_kind(std::string_view name);

struct Fault {
  const FaultKind* kind = nullptr;
  /// An object or node; `coupler-a`, `coupler-b` or `couplers`; `all`, for every controller and coupler; or a device.
  std::string target;
  Duration at{};
  std::optional<Duration> lasting;  ///< Without it, the fault is never repaired.
  std::optional<double> amount;
  Origin origin;

  [[nodiscard]] double strength() const { return amount.value_or(kind->usual_amount); }
};

/// Throws InputError. The target is checked later, against a station.
[[nodiscard]] Fault parse_fault(std::string_view text, const Origin& origin = {});

/// As parse_fault reads it.
[[nodiscard]] std::string to_string(const Fault& fault);

}  // namespace tappet::faultinject
