#pragma once

// What a campaign is asked to do. With the station, this decides every run and every result. docs/campaigns.md
// describes the file.

#include <optional>
#include <string>
#include <vector>

#include "faultinject/fault.hpp"
#include "nodes/installation.hpp"

namespace tappet::faultinject {

enum class Method : std::uint8_t { singles, pairs, random, mutants };

[[nodiscard]] std::string_view name_of(Method method);
/// Throws InputError, which lists the classes.
[[nodiscard]] FaultClass fault_class_named(std::string_view name);

constexpr std::uint64_t most_runs = 20'000'000;

struct Campaign {
  std::optional<std::string> station;  ///< A path, as in a scenario.
  nodes::InstallOptions install;
  FaultClass faults = FaultClass::fail_silent;
  Method method = Method::singles;
  std::uint64_t runs = 1000;  ///< Of a random campaign.
  std::uint64_t seed = 1;
  bool every_phase = false;                         ///< Also for the faults that otherwise take the phases in turn.
  std::optional<std::uint64_t> sample;              ///< Only so many of the runs, chosen by the seed.
  std::vector<const FaultKind*> kinds;              ///< Empty for the whole class.
  std::optional<std::vector<std::string>> objects;  ///< The only ones to strike or mutate.
};

/// Both throw InputError.
[[nodiscard]] Campaign read_campaign(const std::string& path);
[[nodiscard]] Campaign parse_campaign(std::string_view utf8, const std::string& file);

[[nodiscard]] std::string to_yaml(const Campaign& campaign);

/// Every count-th run, so that all shards have the same mix.
struct Shard {
  std::uint64_t number = 1;  ///< From 1.
  std::uint64_t count = 1;

  [[nodiscard]] bool has(std::size_t run) const { return run % count == number - 1; }
};

constexpr std::uint64_t most_shards = 100'000;

/// Reads "2/8". Throws InputError.
[[nodiscard]] Shard parse_shard(std::string_view text);

}  // namespace tappet::faultinject
