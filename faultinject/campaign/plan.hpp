#pragma once

// The runs of a campaign, in a fixed order. Each is an ordinary scenario, made on demand from its number.

#include <string>
#include <vector>

#include "base/random.hpp"
#include "faultinject/campaign/campaign.hpp"
#include "faultinject/campaign/story.hpp"

namespace tappet::faultinject {

/// Something that a fault can strike.
struct Target {
  std::string id;
  std::string type;  ///< "section", "coupler", ...
  std::optional<nodes::ObjectId> object;
  std::optional<railway::Device> device;  ///< Its own device, if it has just one, or is one.
  bool has_node = true;                   ///< False for a device whose object goes by another id.
};

enum class TargetId : std::uint32_t {};
enum class PhaseId : std::uint32_t {};

/// A failure mode of one element.
struct Blow {
  TargetId target{};
  const FaultKind* kind = nullptr;
  auto operator<=>(const Blow&) const = default;
};

struct Run {
  std::optional<PhaseId> phase;  ///< Empty under automatic traffic.
  std::vector<Blow> blows;
  Scenario scenario;
};

class Plan {
 public:
  /// Throws InputError if the campaign does not fit the station. The installation must outlive the plan.
  Plan(const nodes::Installation& installation, Campaign campaign, std::size_t threads = 1);

  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] Run run(std::size_t number) const;
  /// Perhaps without its scenario, which is dear to write.
  [[nodiscard]] Run outline(std::size_t number) const;
  /// "kill P1 during S1-S3: points moving"
  [[nodiscard]] std::string describe(const Run& run) const;

  [[nodiscard]] const nodes::Installation& installation() const { return *installation_; }
  [[nodiscard]] const Indexed<TargetId, Target>& targets() const { return targets_; }
  [[nodiscard]] const Indexed<PhaseId, Phase>& phases() const { return phases_; }

 private:
  struct Entry {
    std::uint32_t serial = 0;  ///< Before sampling. It seeds whatever varies from run to run.
    PhaseId phase{};
    Blow first;  ///< A blow with no kind is none.
    Blow second;
  };

  void add_targets();
  [[nodiscard]] bool wanted(TargetId target) const;
  [[nodiscard]] std::vector<Blow> blows_on(TargetId target) const;
  [[nodiscard]] std::vector<Blow> blows_on(const std::vector<nodes::ObjectId>& objects) const;
  [[nodiscard]] std::vector<Blow> blows_on_the_whole() const;
  void add(PhaseId phase, Blow first = {}, Blow second = {});
  void add_in_turn(const std::vector<PhaseId>& phases, Blow first, Blow second = {});
  void add_singles_at_rest();
  void add_singles(railway::RouteId route, const std::vector<PhaseId>& phases);
  void add_pairs(railway::RouteId route, const std::vector<PhaseId>& phases);
  [[nodiscard]] Run random_run(std::uint64_t serial) const;

  const nodes::Installation* installation_;
  Campaign campaign_;
  Indexed<TargetId, Target> targets_;
  Indexed<nodes::ObjectId, std::vector<TargetId>> targets_of_;
  Indexed<PhaseId, Phase> phases_;
  std::vector<Entry> entries_;
  std::size_t turn_ = 0;
};

/// Keeps `count` of the items, chosen by the seed, in their order.
template <class Item>
void keep_sample(std::vector<Item>& items, std::uint64_t count, std::uint64_t seed) {
  Random random(seed);
  std::vector<Item> kept;
  for (std::size_t left = items.size(); left > 0; --left) {
    if (random.below(left) < count - kept.size()) kept.push_back(items[items.size() - left]);
  }
  items = std::move(kept);
}

}  // namespace tappet::faultinject
