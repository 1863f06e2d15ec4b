#pragma once

// A campaign on one station, ready to run.

#include <map>
#include <memory>

#include "faultinject/campaign/mutants.hpp"

namespace tappet::faultinject {

/// By the number of the run.
using Results = std::map<std::size_t, Result>;

class Study {
 public:
  /// It works the station as this text reads back, which is the copy that its scenarios and shards carry.
  /// Throws InputError.
  Study(std::string station_yaml, Campaign campaign, std::size_t threads = 1);
  Study(const Study&) = delete;
  Study& operator=(const Study&) = delete;

  [[nodiscard]] std::size_t size() const { return mutants_ ? mutants_->size() : plan_.size(); }
  /// Once, before any run.
  void prepare(std::size_t threads);
  /// From any thread.
  [[nodiscard]] Result run(std::size_t number) const;

  /// Differs between two studies whose results must not be mixed, also if they differ only in the program.
  [[nodiscard]] std::string fingerprint() const;

  [[nodiscard]] const std::string& station_yaml() const { return station_yaml_; }
  [[nodiscard]] const Campaign& campaign() const { return campaign_; }
  [[nodiscard]] const nodes::Installation& installation() const { return installation_; }
  [[nodiscard]] const Catalogue& catalogue() const { return catalogue_; }
  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] const std::optional<Mutants>& mutants() const { return mutants_; }

 private:
  std::string station_yaml_;
  Campaign campaign_;
  nodes::Installation installation_;
  Catalogue catalogue_;
  Plan plan_;
  std::optional<Mutants> mutants_;
};

}  // namespace tappet::faultinject
