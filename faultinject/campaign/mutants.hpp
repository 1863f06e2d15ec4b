#pragma once

// Drops each required term of the logic in turn, and asks whether any run notices.
//
// Playing every run against every mutant would take days. So the true logic first plays a broad set of runs, while
// the bus is watched for moments at which a term alone decides what its cell does. A mutant then plays only runs that
// had such a moment for its term.

#include <map>

#include "faultinject/campaign/result.hpp"
#include "runtime/mutation.hpp"

namespace tappet::faultinject {

class Mutants {
 public:
  /// The installation and the catalogue must outlive this.
  Mutants(const nodes::Installation& installation, const Campaign& campaign, const Catalogue& catalogue);

  [[nodiscard]] std::size_t size() const { return chosen_.size(); }
  [[nodiscard]] const runtime::Mutation& mutation(std::size_t number) const { return all_[chosen_.at(number)]; }

  /// Once, before any is judged.
  void survey(std::size_t threads);
  [[nodiscard]] Result judge(std::size_t number) const;

 private:
  [[nodiscard]] nodes::Installation mutant(const std::vector<runtime::Mutation>& mutations) const;
  [[nodiscard]] std::vector<runtime::Mutation> same_checks_elsewhere(const runtime::Mutation& own) const;

  const nodes::Installation* installation_;
  const Catalogue* catalogue_;
  Plan runs_;
  std::vector<runtime::Mutation> all_;
  std::vector<std::size_t> chosen_;
  std::vector<std::vector<std::size_t>> telling_runs_;  ///< For each chosen mutation.
};

}  // namespace tappet::faultinject
