#include "verify/prove/explorer.hpp"

#include <algorithm>
#include <deque>
#include <optional>
#include <unordered_set>
#include <utility>

namespace tappet::verify::prove {
namespace {

using Lanes = std::uint64_t;
constexpr std::size_t lane_count = 64;
constexpr int most_rounds_to_settle = 2000;

}  // namespace

/// The circuit without the nodes that can never change, run in 64 lanes.
class Explorer {
 public:
  Explorer(const Circuit& circuit, const Exploration& exploration)
      : exploration_(&exploration), codes_(circuit.nodes_.size()) {
    const std::vector<Circuit::Node>& nodes = circuit.nodes_;
    const std::vector<Level> levels = levels_of(nodes);
    std::uint32_t kept = 1;
    for (std::size_t index = 0; index < nodes.size(); ++index) {
      codes_[index] = levels[index] == Level::varying ? 2 * kept++ : static_cast<std::uint32_t>(levels[index]);
    }
    for (std::size_t index = 0; index < nodes.size(); ++index) {
      if (levels[index] != Level::varying || nodes[index].kind == Circuit::Kind::input) continue;
      (nodes[index].kind == Circuit::Kind::gate ? gates_ : latches_)
          .push_back({codes_[index], code_of(nodes[index].left), code_of(nodes[index].right)});
    }
    values_.resize(2 * std::size_t{kept});
    for (std::uint32_t code = 0; code < values_.size(); code += 2) put(code, 0);
    next_.resize(latches_.size());
  }

  Explored run() {
    visits_.push_back({&*seen_.emplace((latches_.size() + 7) / 8, '\0').first});
    for (std::deque<Step> steps{{0, std::nullopt}}; !steps.empty();) {
      if (seen_.size() > exploration_->most_states) return {Explored::End::too_many_states, visits_.size() - 1};
      const auto end = steps.begin() + static_cast<std::ptrdiff_t>(std::min(steps.size(), lane_count));
      const std::vector<Step> batch(steps.begin(), end);
      steps.erase(steps.begin(), end);

      const Lanes restless = settle(batch);
      const Lanes wrong = at(exploration_->wrong);
      for (const Bit latch : exploration_->scratch) {
        if (code_of(latch.code_) > 1) put(code_of(latch.code_), 0);
      }
      for (std::size_t lane = 0; lane < batch.size(); ++lane) {
        if (in(restless, lane)) return {Explored::End::restless, visits_.size() - 1, way_of(batch[lane])};
        if (in(wrong, lane)) return {Explored::End::wrong, visits_.size() - 1, way_of(batch[lane])};
        visit(lane, batch[lane], steps);
      }
    }
    return {Explored::End::exhausted, visits_.size() - 1};
  }

 private:
  enum class Level : std::uint8_t { low, high, varying };
  struct Part {
    std::uint32_t code;
    std::uint32_t left;
    std::uint32_t right;
  };
  struct Step {
    std::size_t from = 0;  ///< Indexes visits_, whose first is the initial state, not yet settled.
    std::optional<std::size_t> stir;
  };
  struct Visit {
    const std::string* state;
    Step reached_by;
  };

  static bool in(Lanes lanes, std::size_t lane) { return ((lanes >> lane) & 1U) != 0; }

  /// Three-valued simulation: a latch is low until its next value may be anything else.
  static std::vector<Level> levels_of(const std::vector<Circuit::Node>& nodes) {
    std::vector<Level> levels(nodes.size());
    const auto level = [&](std::uint32_t code) {
      const Level plain = levels[code / 2];
      return plain == Level::varying ? plain : static_cast<Level>(static_cast<unsigned>(plain) ^ (code & 1U));
    };
    for (bool changed = true; std::exchange(changed, false);) {
      for (std::size_t index = 0; index < nodes.size(); ++index) {
        const auto [kind, left, right] = nodes[index];
        if (kind == Circuit::Kind::input) levels[index] = Level::varying;
        if (kind != Circuit::Kind::gate) continue;
        const auto [least, most] = std::minmax({level(left), level(right)});
        levels[index] = least == Level::low ? least : most;
      }
      for (std::size_t index = 0; index < nodes.size(); ++index) {
        if (nodes[index].kind != Circuit::Kind::latch || level(nodes[index].left) == Level::low) continue;
        changed |= std::exchange(levels[index], Level::varying) != Level::varying;
      }
    }
    return levels;
  }

  [[nodiscard]] std::uint32_t code_of(std::uint32_t original) const { return codes_[original / 2] ^ (original & 1U); }
  [[nodiscard]] Lanes at(Bit bit) const { return values_[code_of(bit.code_)]; }
  void put(std::uint32_t code, Lanes lanes) {
    values_[code] = lanes;
    values_[code ^ 1U] = ~lanes;
  }

  /// Runs a round, and gives the lanes in which a latch changed.
  Lanes step() {
    for (const Part& gate : gates_) put(gate.code, values_[gate.left] & values_[gate.right]);
    for (std::size_t index = 0; index < latches_.size(); ++index) next_[index] = values_[latches_[index].left];
    Lanes changed = 0;
    for (std::size_t index = 0; index < latches_.size(); ++index) {
      changed |= values_[latches_[index].code] ^ next_[index];
      put(latches_[index].code, next_[index]);
    }
    return changed;
  }

  /// Gives the lanes that did not settle. A lane beyond the batch repeats its last step.
  Lanes settle(const std::vector<Step>& batch) {
    std::ranges::fill(next_, 0);
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      const Step& step = batch[std::min(lane, batch.size() - 1)];
      const std::string& state = *visits_[step.from].state;
      for (std::size_t index = 0; index < latches_.size(); ++index) {
        next_[index] |= Lanes{(static_cast<unsigned>(state[index / 8]) >> (index % 8)) & 1U} << lane;
      }
      if (!step.stir) continue;
      const Bit pulse = exploration_->stirs[*step.stir].pulse;
      put(code_of(pulse.code_), at(pulse) | (Lanes{1} << lane));
    }
    for (std::size_t index = 0; index < latches_.size(); ++index) put(latches_[index].code, next_[index]);
    step();
    for (const Exploration::Stir& stir : exploration_->stirs) put(code_of(stir.pulse.code_), 0);
    Lanes changing = step();
    for (int round = 0; round < most_rounds_to_settle && changing != 0; ++round) changing = step();
    return changing;
  }

  void visit(std::size_t lane, const Step& reached_by, std::deque<Step>& steps) {
    std::string state((latches_.size() + 7) / 8, '\0');
    for (std::size_t index = 0; index < latches_.size(); ++index) {
      const auto bit = static_cast<int>((values_[latches_[index].code] >> lane) & 1U);
      state[index / 8] = static_cast<char>(state[index / 8] | (bit << (index % 8)));
    }
    const auto [stored, is_new] = seen_.insert(std::move(state));
    if (!is_new && reached_by.stir) return;
    visits_.push_back({&*stored, reached_by});
    for (std::size_t stir = 0; stir < exploration_->stirs.size(); ++stir) {
      if (in(at(exploration_->stirs[stir].possible), lane)) steps.push_back({visits_.size() - 1, stir});
    }
  }

  [[nodiscard]] std::vector<std::size_t> way_of(Step step) const {
    std::vector<std::size_t> stirs;
    for (; step.stir; step = visits_[step.from].reached_by) stirs.push_back(*step.stir);
    std::ranges::reverse(stirs);
    return stirs;
  }

  const Exploration* exploration_;
  std::vector<std::uint32_t> codes_;  ///< For each node of the circuit, where it is in values_.
  std::vector<Part> gates_;
  std::vector<Part> latches_;
  std::vector<Lanes> values_;  ///< Each followed by its inverse.
  std::vector<Lanes> next_;
  std::unordered_set<std::string> seen_;
  std::vector<Visit> visits_;
};

Explored explore(const Circuit& circuit, const Exploration& exploration) {
  return Explorer(circuit, exploration).run();
}

}  // namespace tappet::verify::prove
