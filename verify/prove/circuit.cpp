#include "verify/prove/circuit.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"

namespace tappet::verify::prove {
namespace {

void append_difference(std::string& bytes, std::uint32_t difference) {
  for (; difference >= 0x80; difference >>= 7U) bytes.push_back(static_cast<char>(difference | 0x80U));
  bytes.push_back(static_cast<char>(difference));
}

}  // namespace

Bit operator&&(Bit left, Bit right) {
  if (left == Bit(false) || right == Bit(false) || left == !right) return Bit(false);
  if (left == Bit(true) || left == right) return right;
  if (right == Bit(true)) return left;
  ensure(left.circuit_ == right.circuit_, "a gate joins bits of one circuit");
  return left.circuit_->gate(left.code_, right.code_);
}

Bit choose(Bit condition, Bit then, Bit otherwise) {
  return then == otherwise ? then : (condition && then) || (!condition && otherwise);
}

Bit Circuit::add(Node node) {
  nodes_.push_back(node);
  return {this, static_cast<std::uint32_t>(2 * (nodes_.size() - 1))};
}

Bit Circuit::gate(std::uint32_t left, std::uint32_t right) {
  const std::uint64_t key = (std::uint64_t{std::min(left, right)} << 32U) | std::max(left, right);
  const auto [found, is_new] = gates_.try_emplace(key);
  if (is_new) found->second = add({Kind::gate, left, right}).code_;
  return {this, found->second};
}

Bit Circuit::input() { return add({Kind::input}); }

Bit Circuit::latch(bool initial) { return add({Kind::undriven_latch}).negated_if(initial); }

void Circuit::drive(Bit latch, Bit next) {
  Node& node = nodes_[latch.code_ / 2];
  ensure(node.kind == Kind::undriven_latch, "a latch is driven once");
  node = {Kind::latch, next.code_ ^ (latch.code_ & 1U)};
}

Bit Circuit::earlier(Bit bit, bool initial) {
  if (bit == Bit(initial)) return bit;
  const Bit stored = latch(initial);
  drive(stored, bit);
  return stored;
}

Bit Circuit::throughout(Bit bit, std::uint32_t rounds) {
  Bit lasted = bit;
  for (std::uint32_t round = 1; round < rounds; ++round) lasted = bit && earlier(lasted);
  return lasted;
}

Bit Circuit::since(Bit set, Bit keep) {
  if (set == Bit(false)) return set;
  const Bit stored = latch();
  const Bit now = keep && (set || stored);
  drive(stored, now);
  return now;
}

std::vector<std::uint32_t> Circuit::support_of(std::uint32_t output) const {
  std::vector<std::uint32_t> order;
  std::vector<bool> done(nodes_.size());
  done[0] = true;
  std::vector<std::uint32_t> roots{output / 2};
  for (std::size_t root = 0; root < roots.size(); ++root) {
    for (std::vector<std::uint32_t> path{roots[root]}; !path.empty();) {
      const std::uint32_t index = path.back();
      const Node& node = nodes_[index];
      ensure(node.kind != Kind::undriven_latch, "every latch is driven");
      if (node.kind == Kind::gate && !(done[node.left / 2] && done[node.right / 2])) {
        path.push_back(done[node.left / 2] ? node.right / 2 : node.left / 2);
        continue;
      }
      path.pop_back();
      if (done[index]) continue;
      done[index] = true;
      order.push_back(index);
      if (node.kind == Kind::latch) roots.push_back(node.left / 2);
    }
  }
  return order;
}

Cone Circuit::cone(Bit output) {
  const std::vector<std::uint32_t> support = support_of(output.code_);
  std::vector<std::uint32_t> numbers(nodes_.size());
  std::uint32_t last = 0;
  const auto number_all = [&](Kind kind) {
    std::vector<std::uint32_t> found;
    for (const std::uint32_t index : support) {
      if (nodes_[index].kind != kind) continue;
      found.push_back(index);
      numbers[index] = ++last;
    }
    return found;
  };
  // ABC's engines refuse a circuit with no input or no latch, so the file has a spare one of each.
  const std::vector<std::uint32_t> inputs = number_all(Kind::input);
  last += 2;
  const std::vector<std::uint32_t> latches = number_all(Kind::latch);
  const std::vector<std::uint32_t> gates = number_all(Kind::gate);
  const auto literal = [&](std::uint32_t code) { return (2 * numbers[code / 2]) + (code & 1U); };

  Cone cone{fmt::format("aig {} {} {} 1 {}\n0\n", last, inputs.size() + 1, latches.size() + 1, gates.size())};
  for (const std::uint32_t index : inputs) cone.inputs.push_back({this, 2 * index});
  for (const std::uint32_t index : latches) cone.aiger += fmt::format("{}\n", literal(nodes_[index].left));
  cone.aiger += fmt::format("{}\n", literal(output.code_));
  for (const std::uint32_t index : gates) {
    const auto [low, high] = std::minmax({literal(nodes_[index].left), literal(nodes_[index].right)});
    append_difference(cone.aiger, (2 * numbers[index]) - high);
    append_difference(cone.aiger, high - low);
  }
  return cone;
}

void Evaluator::set(Bit input, bool value) {
  if (input.code_ < 2) return;
  ensure(circuit_->nodes_[input.code_ / 2].kind == Circuit::Kind::input, "only an input is set");
  values_[input.code_ / 2] = value != ((input.code_ & 1U) != 0) ? 1 : 0;
}

void Evaluator::step() {
  const std::vector<Circuit::Node>& nodes = circuit_->nodes_;
  for (const auto& [latch, value] : next_) values_[latch] = value;
  next_.clear();
  for (std::uint32_t index = 0; index < nodes.size(); ++index) {
    if (nodes[index].kind == Circuit::Kind::gate) values_[index] = at(nodes[index].left) & at(nodes[index].right);
    if (nodes[index].kind == Circuit::Kind::latch) next_.emplace_back(index, 0);
  }
  for (auto& [latch, value] : next_) value = at(nodes[latch].left);
}

}  // namespace tappet::verify::prove
