// A simulated bus whose toy application checks the endpoint's contract at every step, against true time.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "bus/coupler.hpp"
#include "bus/endpoint.hpp"
#include "bus/simulated/network.hpp"

namespace tappet::bus::testing {

using namespace std::chrono_literals;
using simulated::Direction;
using simulated::Impairment;
using simulated::ProcessId;

struct ClusterOptions {
  std::size_t nodes = 5;
  std::uint64_t seed = 1;
  bool shared_decoder = true;
  std::size_t neighbours = most_nodes;  ///< Each node subscribes to itself and the nodes after it, this many in all.
};

/// What the toy applications have seen since the tally was last cleared.
struct Tally {
  std::uint64_t steps = 0;
  std::uint64_t missed = 0;
  std::uint64_t views = 0;
  std::uint64_t silent = 0;
  std::uint64_t aged = 0;     ///< Not silent, with an age above 0.
  std::uint64_t inexact = 0;  ///< Not silent, and made in another round than the age says.
  Duration oldest{};          ///< In true time.
};

class Cluster {
 public:
  struct Member {
    ProcessId id{};
    Schedule schedule;
    Keys keys;
    bool declines = false;
    Tally tally;
    std::vector<bool> sees;        ///< By node, at the last step.
    std::vector<Duration> newest;  ///< By node: when the newest payload seen in any life was made.
    std::vector<std::string> notices;
  };

  explicit Cluster(const ClusterOptions& options = {});

  /// Starts everything, and runs until it has settled.
  void start();
  void run_for(Duration duration) { network.run_until(network.now() + duration); }
  void impair(std::size_t node, Direction direction, const Impairment& impairment);

  [[nodiscard]] Endpoint& endpoint(std::size_t node) const;
  [[nodiscard]] Coupler& coupler(Port channel) const;
  [[nodiscard]] ProcessId id(std::size_t node) const { return members[node].id; }
  [[nodiscard]] ProcessId id(Port channel) const { return couplers[index_of(channel)]; }

  /// Runs for a while, and returns the sum of the tallies of the nodes from `first` on over that time.
  Tally watch(Duration duration, std::size_t first = 0);
  /// Runs for a second, and says whether every node took every step and saw every peer's last round.
  bool is_perfect();
  /// The greatest difference between the global times of the nodes from `first` on.
  [[nodiscard]] Duration spread(std::size_t first = 0) const;

  Schedule schedule;
  Keys keys{key_from_seed(1), key_from_seed(2)};
  std::deque<Member> members;
  std::array<ProcessId, 2> couplers{};
  std::vector<std::string> coupler_notices;
  std::string breach;  ///< The first breach of the contract, or empty.
  simulated::Network network;

 private:
  class ToyNode;
  ClusterOptions options_;
  std::shared_ptr<Decoder> decoder_;
};

[[nodiscard]] bool mentions(const std::vector<std::string>& notices, std::string_view words);

}  // namespace tappet::bus::testing
