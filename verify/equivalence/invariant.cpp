#include "verify/equivalence/invariant.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

namespace tappet::verify::equivalence {
namespace {

/// Parts that are further apart would give many implications that hold by chance, and each costs a failed step.
constexpr int most_wires_between = 1;

/// A slot's value in every sample.
using Column = std::vector<Value>;

Column column_of(const Samples& samples, Slot slot, bool negated = false) {
  Column column;
  column.reserve(samples.batches().size());
  for (const State& batch : samples.batches()) column.push_back(negated_if(batch[slot], negated));
  return column;
}

Indexed<Slot, Term> aliases_in(const Samples& samples) {
  const State& first = samples.batches().front();
  std::map<Column, Term> classes{{Column(samples.batches().size(), never), Term::never()}};
  Indexed<Slot, Term> aliases;
  for (const Slot slot : first.ids()) {
    const bool negated = (first[slot] & 1U) != 0;
    const auto found = classes.try_emplace(column_of(samples, slot, negated), Term(slot).negated_if(negated)).first;
    aliases.add(found->second.negated_if(negated));
  }
  return aliases;
}

bool ever_together(const Column& one, bool one_negated, const Column& other, bool other_negated) {
  for (std::size_t batch = one.size(); batch-- > 0;) {
    if ((negated_if(one[batch], one_negated) & negated_if(other[batch], other_negated)) != never) return true;
  }
  return false;
}

/// Leaves out each that follows from two others. Equal slots are one by now, so no implications go round in a circle.
std::vector<Lemma> without_shortcuts(const std::vector<Lemma>& implications) {
  std::unordered_map<std::uint32_t, std::vector<Term>> consequences;
  for (const auto [one, other] : implications) {
    consequences[(!one).code()].push_back(other);
    consequences[(!other).code()].push_back(one);
  }
  for (auto& [cause, effects] : consequences) std::ranges::sort(effects);

  std::vector<Lemma> kept;
  for (const Lemma& lemma : implications) {
    const std::vector<Term>& contrary = consequences.at((!lemma[1]).code());
    const auto leads_on = [&](Term between) { return std::ranges::binary_search(contrary, !between); };
    if (std::ranges::none_of(consequences.at((!lemma[0]).code()), leads_on)) kept.push_back(lemma);
  }
  return kept;
}

void sort_uniquely(auto& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

std::vector<Slot> classes_of(const std::vector<Slot>& slots, const Indexed<Slot, Term>& aliases) {
  std::vector<Slot> classes;
  for (const Slot slot : slots) {
    if (!aliases[slot].is_gate()) classes.push_back(aliases[slot].variable());
  }
  sort_uniquely(classes);
  return classes;
}

}  // namespace

Guesser::Guesser(const Miter& miter) {
  // What each slot is worked out from, if it has no memory of its own.
  Indexed<Slot, std::vector<Slot>> sources(miter.names.size());
  for (const auto& [variable, heard] : miter.broadcasts) sources[heard] = {variable};
  for (const Part& part : miter.parts) {
    std::vector<Slot> read;
    for (const Term input : part.inputs)
      miter.conditions.for_each_variable(input, [&](Slot slot) { read.push_back(slot); });
    if (part.kind == Part::Kind::machine || std::ranges::count(read, part.outputs.front()) > 0) {
      memories_.push_back({part.outputs, read});
    } else {
      sources[part.outputs.front()] = read;
    }
  }
  for (const Move& move : miter.moves) {
    std::vector<Slot> levels;
    levels.reserve(move.levels.size());
    for (const Term level : move.levels) levels.push_back(level.variable());
    if (!levels.empty()) memories_.push_back({levels, {}});
  }

  Indexed<Slot, const Memory*> keepers(miter.names.size(), nullptr);
  for (const Memory& memory : memories_) {
    for (const Slot slot : memory.own) keepers[slot] = &memory;
  }
  for (Memory& memory : memories_) {
    std::vector<Slot> read = std::exchange(memory.near, memory.own);
    for (int wires = 0; wires <= most_wires_between; ++wires) {
      sort_uniquely(read);
      for (const Slot slot : std::exchange(read, {})) {
        if (keepers[slot] != nullptr) std::ranges::copy(keepers[slot]->own, std::back_inserter(memory.near));
        read.insert(read.end(), sources[slot].begin(), sources[slot].end());
      }
    }
    sort_uniquely(memory.near);
  }
}

std::vector<std::pair<Slot, Slot>> Guesser::neighbours(const Indexed<Slot, Term>& aliases) const {
  std::vector<std::pair<Slot, Slot>> pairs;
  for (const Memory& memory : memories_) {
    const std::vector<Slot> near = classes_of(memory.near, aliases);
    for (const Slot own : classes_of(memory.own, aliases)) {
      for (const Slot other : near) {
        if (own != other) pairs.emplace_back(std::minmax(own, other));
      }
    }
  }
  sort_uniquely(pairs);
  return pairs;
}

Invariant Guesser::guess(const Samples& samples) const {
  Invariant invariant{.aliases = aliases_in(samples)};
  Indexed<Slot, Column> columns(invariant.aliases.size());
  for (const Slot slot : invariant.aliases.ids()) {
    const Term alias = invariant.aliases[slot];
    if (alias == Term(slot)) {
      columns[slot] = column_of(samples, slot);
      continue;
    }
    if (alias != Term::always()) invariant.lemmas.push_back({!Term(slot), alias});
    if (alias != Term::never()) invariant.lemmas.push_back({Term(slot), !alias});
  }

  for (const auto& [one, other] : neighbours(invariant.aliases)) {
    for (const bool one_negated : {false, true}) {
      for (const bool other_negated : {false, true}) {
        if (ever_together(columns[one], one_negated, columns[other], other_negated)) continue;
        invariant.implications.push_back({Term(one).negated_if(!one_negated), Term(other).negated_if(!other_negated)});
      }
    }
  }
  invariant.implications = without_shortcuts(invariant.implications);
  std::ranges::copy(invariant.implications, std::back_inserter(invariant.lemmas));
  return invariant;
}

}  // namespace tappet::verify::equivalence
