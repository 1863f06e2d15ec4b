#pragma once

// What is to be proved, and the way to prove it.
//
// Only a property's own condition, and the premises, have to be trusted. Scopes and lemmas are advice: each step is
// checked by the model checker, and a claim may use only earlier ones, so that no argument can go round in a circle.

#include <functional>
#include <string>
#include <vector>

#include "statecharts/logic.hpp"
#include "verify/prove/encoding.hpp"

namespace tappet::verify::prove {

using railway::Device;
using railway::RouteId;

/// Something that is true or false in each round.
using Fact = std::function<Bit(Observer&)>;

enum class ClaimId : std::uint32_t {};

enum class Standing : std::uint8_t {
  property,  ///< Asked for by the layout and the control table.
  lemma,     ///< A step on the way.
  premise,   ///< How trains behave. It is given, and not proved.
};

struct Argument {
  Scope scope;
  std::vector<ClaimId> uses;  ///< Taken to have held in every round up to and including this one.
};

struct Claim {
  Standing standing = Standing::property;
  std::string rule;
  std::string sentence;  ///< Unique, and so also its name.
  Fact broken;
  Argument argument;

  // Of a property: where to look for a counterexample, and what a counterexample must respect.
  std::vector<RouteId> routes;
  std::vector<Device> devices;
  std::vector<ClaimId> premises;
  std::vector<ObjectId> objects;  ///< Besides those of the routes and devices.
};

using Claims = Indexed<ClaimId, Claim>;

[[nodiscard]] std::optional<ClaimId> find_property(const Claims& claims, std::string_view sentence);

/// True when the claim is broken though none of `given` has ever been.
[[nodiscard]] Bit violation(Observer& observer, const Claims& claims, ClaimId claim, std::span<const ClaimId> given);

}  // namespace tappet::verify::prove
