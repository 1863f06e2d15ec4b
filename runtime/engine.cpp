#include "runtime/engine.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/error.hpp"

namespace tappet::runtime {

Engine::Engine(const Slice& slice)
    : slice_(&slice),
      published_size_(published_size(slice)),
      memory_(memory_size(slice)),
      cells_(slice.cells.size()),
      reader_starts_((memory_.size() * 8) + 1),
      stirred_cells_((slice.cells.size() + 63) / 64) {
  index_readers();
  for (std::uint32_t cell = 0; cell < slice.cells.size(); ++cell) {
    if (slice.cells[cell].kind == CellKind::machine) cells_[cell].machine = slice.cells[cell].chart->start();
    if (slice.cells[cell].kind == CellKind::timer) timers_.push_back(cell);
  }
  stir_all();
}

void Engine::index_readers() {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> reads;
  std::uint32_t cell = 0;
  const std::function<void(VariableId)> note = [&](VariableId address) {
    reads.emplace_back(index_of(address), cell);
    ++reader_starts_[index_of(address)];
  };
  for (; cell < slice_->cells.size(); ++cell) {
    for (const Term input : slice_->cells[cell].inputs) slice_->conditions.for_each_variable(input, note);
  }
  std::partial_sum(reader_starts_.begin(), reader_starts_.end(), reader_starts_.begin());
  readers_.resize(reads.size());
  for (const auto& [bit, reader] : reads) readers_[--reader_starts_[bit]] = reader;
}

void Engine::hear(std::size_t index, std::span<const std::byte> image) {
  const Excerpt& excerpt = slice_->heard[index];
  ensure(image.empty() || image.size() == excerpt.size, "an image has its object's size");
  for (std::size_t at = excerpt.start; const std::uint32_t offset : excerpt.bytes) {
    const std::byte heard = image.empty() ? std::byte{} : image[offset];
    auto differing = std::to_integer<unsigned>(heard ^ std::exchange(memory_[at], heard));
    for (; differing != 0; differing &= differing - 1) {
      stir_readers((at * 8) + static_cast<std::size_t>(std::countr_zero(differing)));
    }
    ++at;
  }
}

void Engine::stir_all() {
  for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
    cells_[cell].resting_on.reset();
    stir(cell);
  }
}

bool Engine::run_stirred_cells() {
  if (round_ >= next_due_) stir_due_timers();
  stirred_ = false;
  for (std::size_t word = 0; word < stirred_cells_.size(); ++word) {
    // A cell stirred by a later one, or by itself, stays marked for the next round.
    for (std::uint64_t ahead = ~std::uint64_t{0}; (stirred_cells_[word] & ahead) != 0;) {
      const int bit = std::countr_zero(stirred_cells_[word] & ahead);
      stirred_cells_[word] &= ~(std::uint64_t{1} << bit);
      ahead = ~std::uint64_t{1} << bit;
      run((word * 64) + static_cast<std::size_t>(bit));
    }
  }
  return std::exchange(changed_, false);
}

void Engine::stir_due_timers() {
  next_due_ = not_running;
  for (const std::uint32_t timer : timers_) {
    const std::uint64_t due = cells_[timer].due;
    if (due == round_) stir(timer);
    if (due > round_) next_due_ = std::min(next_due_, due);
  }
}

void Engine::run(std::size_t cell) {
  const Cell& definition = slice_->cells[cell];
  if (definition.kind == CellKind::machine) {
    run_machine(cell);
    return;
  }
  bool output = holds(definition.inputs.front());
  if (definition.kind == CellKind::timer) {
    std::uint64_t& due = cells_[cell].due;
    due = output ? std::min(due, round_ + index_of(definition.delay)) : not_running;
    if (due > round_) next_due_ = std::min(next_due_, due);
    output = due <= round_;
  }
  sense(definition.outputs.front(), output);
}

void Engine::run_machine(std::size_t cell) {
  const Cell& definition = slice_->cells[cell];
  InputSet inputs = 0;
  for (std::size_t input = 0; input < definition.inputs.size(); ++input) {
    inputs |= static_cast<InputSet>(holds(definition.inputs[input])) << input;
  }

  CellState& state = cells_[cell];
  if (state.resting_on == inputs) return;
  const StateSet before = state.machine->active();
  state.machine->step(inputs);
  const StateSet after = state.machine->active();

  for (StateSet differing = after ^ std::exchange(state.shown, after); differing != 0; differing &= differing - 1) {
    const auto output = static_cast<std::size_t>(std::countr_zero(differing));
    change(definition.outputs[output], ((after >> output) & 1U) != 0);
  }
  state.resting_on = after == before ? std::optional(inputs) : std::nullopt;
  if (after == before) return;
  stir(cell);  // The same inputs may lead on from the new state.
  if (watcher_) watcher_(*definition.chart, before, after);
}

bool Engine::holds(Term term) const {
  return slice_->conditions.holds(term, [this](VariableId address) { return value(address); });
}

void Engine::change(VariableId address, bool value) {
  set_bit(memory_, index_of(address), value);
  changed_ = true;
  stirred_ = true;
  stir_readers(index_of(address));
}

void Engine::stir_readers(std::size_t bit) {
  const std::uint32_t first = reader_starts_[bit];
  for (const std::uint32_t reader : std::span(readers_).subspan(first, reader_starts_[bit + 1] - first)) stir(reader);
}

void Engine::stir(std::size_t cell) {
  stirred_cells_[cell / 64] |= std::uint64_t{1} << (cell % 64);
  stirred_ = true;
}

}  // namespace tappet::runtime
