#pragma once

// A counterexample as a YAML file. It holds names, not ids, and says what it was found in. See docs/proof.md.

#include <map>
#include <string>

#include "railway/yaml/value.hpp"
#include "verify/prove/counterexample.hpp"

namespace tappet::verify::prove {

/// The station and the options under which the logic was wired. Each is a list, so that an option can be repeated.
using Provenance = std::map<std::string, std::vector<std::string>>;

[[nodiscard]] std::string to_yaml(const Counterexample& counterexample, const runtime::Model& model,
                                  const Provenance& provenance);

[[nodiscard]] bool is_counterexample(const railway::yaml::Value& file);

/// Both throw InputError.
[[nodiscard]] Provenance provenance_in(const railway::yaml::Value& file, const std::vector<std::string_view>& keys);
[[nodiscard]] Counterexample counterexample_in(const railway::yaml::Value& file, const runtime::Model& model);

}  // namespace tappet::verify::prove
