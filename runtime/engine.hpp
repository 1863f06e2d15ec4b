#pragma once

// Steps one slice. A restart is a new Engine: every variable false, every chart in its initial state.
//
// A cell is a function of its inputs and its own state, so it is run only when one of those has changed or its
// timer is due. On a railway that is seldom, and an idle round costs a comparison.

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "runtime/slice.hpp"

namespace tappet::runtime {

class Engine {
 public:
  using TransitionWatcher = std::function<void(const Chart& chart, StateSet from, StateSet to)>;

  /// The slice must outlive the engine.
  explicit Engine(const Slice& slice);

  /// Replaces what is known of Slice::heard[index]. An empty image means that the object is silent.
  void hear(std::size_t index, std::span<const std::byte> image);

  /// Writes an input of a hosted object.
  void sense(VariableId address, bool value) {
    if (value != bit_at(memory_, index_of(address))) change(address, value);
  }

  /// Runs one round, and says whether what the node publishes has changed since the last one.
  bool step() {
    ++round_;
    if (!stirred_ && round_ < next_due_) return false;
    return run_stirred_cells();
  }

  /// How many of the next steps will do nothing, unless something is heard or sensed first.
  [[nodiscard]] std::uint64_t idle_rounds() const {
    return stirred_ || next_due_ <= round_ ? 0 : next_due_ - round_ - 1;
  }
  /// Stands for that many idle steps, or fewer.
  void skip(std::uint64_t rounds) { round_ += rounds; }

  /// Makes the next step run every cell, as the plain semantics does.
  void stir_all();

  [[nodiscard]] bool value(VariableId address) const { return bit_at(memory_, index_of(address)); }
  [[nodiscard]] std::span<const std::byte> published() const { return std::span(memory_).first(published_size_); }

  void watch(TransitionWatcher watcher) { watcher_ = std::move(watcher); }

 private:
  static constexpr std::uint64_t not_running = UINT64_MAX;

  struct CellState {
    std::unique_ptr<Machine> machine;
    StateSet shown = 0;                  ///< By the machine's outputs.
    std::optional<InputSet> resting_on;  ///< The inputs of its last step, if that took no transition.
    std::uint64_t due = not_running;     ///< The round in which a running timer expires.
  };

  void index_readers();
  bool run_stirred_cells();
  void stir_due_timers();
  void run(std::size_t cell);
  void run_machine(std::size_t cell);
  [[nodiscard]] bool holds(Term term) const;
  void change(VariableId address, bool value);
  void stir_readers(std::size_t bit);
  void stir(std::size_t cell);

  const Slice* slice_;
  std::size_t published_size_;
  std::vector<std::byte> memory_;
  std::vector<CellState> cells_;
  std::vector<std::uint32_t> timers_;
  std::vector<std::uint32_t> readers_;        ///< The cells that read each bit, bit after bit.
  std::vector<std::uint32_t> reader_starts_;  ///< Where each bit's part of readers_ starts.
  std::vector<std::uint64_t> stirred_cells_;  ///< One bit a cell.
  bool stirred_ = false;
  bool changed_ = false;
  std::uint64_t round_ = 0;
  std::uint64_t next_due_ = not_running;
  TransitionWatcher watcher_;
};

}  // namespace tappet::runtime
