#include "verify/equivalence/formulas.hpp"

#include <algorithm>
#include <bit>
#include <cadical.hpp>
#include <ctime>

#include "base/error.hpp"

namespace tappet::verify::equivalence {
namespace {

constexpr int solver_says_satisfiable = 10;
constexpr int solver_says_unsatisfiable = 20;

bool is_negated(Value value) { return (value >> 63U) != 0; }
std::size_t node_of(Value value) { return negated_if(value, is_negated(value)); }

std::chrono::nanoseconds processor_time() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return std::chrono::seconds(now.tv_sec) + std::chrono::nanoseconds(now.tv_nsec);
}

}  // namespace

class Formulas::Clock final : public CaDiCaL::Terminator {
 public:
  explicit Clock(std::chrono::seconds limit) : end_(processor_time() + limit) {}
  bool terminate() override { return ++calls_ % 64 == 0 && processor_time() > end_; }

 private:
  std::chrono::nanoseconds end_;
  std::size_t calls_ = 0;
};

std::size_t Formulas::Hash::operator()(std::span<const Value> values) const {
  std::size_t hash = 0;
  for (const Value value : values) hash = std::rotl((hash ^ value) * 0x9e3779b97f4a7c15U, 29);
  return hash;
}

Formulas::Formulas(std::chrono::seconds limit)
    : clock_(std::make_unique<Clock>(limit)), solver_(std::make_unique<CaDiCaL::Solver>()) {
  // The questions are many and easy, so simplifying between them does not pay.
  solver_->configure("plain");
  solver_->set("quiet", 1);
  solver_->set("profile", 0);
  solver_->set("stabilize", 0);
  solver_->connect_terminator(clock_.get());
  const Value nothing = unknown({});
  assume_any_of(std::array{~nothing});
  static_cast<void>(representative(nothing));
}

Formulas::~Formulas() = default;

Value Formulas::unknown(const Signature& signature) {
  ensure(found_.empty(), "every unknown is there before the first example is found");
  nodes_.push_back({.variable = ++variables_});
  signatures_.push_back(signature);
  solver_->reserve(variables_);
  return nodes_.size() - 1;
}

void Formulas::assume_any_of(std::span<const Value> values) { add_clause(values, false); }

void Formulas::rule_out(std::span<const Value> values) {
  add_clause(values, true);
  if (!normalise(values)) gates_[terms_] = never;
}

/// Leaves the terms that matter in `terms_`, and gives their conjunction if it is a constant.
std::optional<Value> Formulas::normalise(std::span<const Value> values) {
  terms_.clear();
  for (const Value value : values) {
    if (value == never || std::ranges::find(terms_, ~value) != terms_.end()) return never;
    if (value != always && std::ranges::find(terms_, value) == terms_.end()) terms_.push_back(value);
  }
  std::ranges::sort(terms_);
  return terms_.empty() ? std::optional(always) : std::nullopt;
}

Value Formulas::gate() {
  if (terms_.size() == 1) return terms_.front();
  const auto [found, is_new] = gates_.try_emplace(terms_, nodes_.size());
  if (!is_new) return found->second;

  Signature signature;
  signature.fill(always);
  for (const Value term : terms_) {
    const Signature& its = signatures_[node_of(term)];
    const Value flip = is_negated(term) ? always : never;
    std::ranges::transform(signature, its, signature.begin(),
                           [flip](Value all, Value one) { return all & (one ^ flip); });
  }
  for (std::vector<Value>& word : found_) {
    Value all = always;
    for (const Value term : terms_) all &= negated_if(word[node_of(term)], is_negated(term));
    word.push_back(all);
  }
  signatures_.push_back(signature);
  nodes_.push_back({.terms = &found->first});
  return found->second;
}

Value Formulas::all_of(std::span<const Value> values) {
  const std::optional<Value> constant = normalise(values);
  return constant ? *constant : gate();
}

Value Formulas::event(std::span<const Value> values) { return example_of(values) ? all_of(values) : never; }

std::optional<Formulas::Example> Formulas::example_of(std::span<const Value> values) {
  if (normalise(values) == never) return std::nullopt;
  if (const auto example = known_example_of(terms_)) return example;
  if (const auto found = gates_.find(terms_); found != gates_.end() && found->second == never) return std::nullopt;
  const Terms terms = terms_;
  if (!satisfiable(terms)) {
    rule_out(terms);
    return std::nullopt;
  }
  keep_example();
  const std::optional<Example> example = known_example_of(terms);
  ensure(example.has_value(), "the solver's example is one");
  return example;
}

Value Formulas::word_of(Value value, std::size_t word) const {
  const std::size_t node = node_of(value);
  return negated_if(word < given_words ? signatures_[node][word] : found_[word - given_words][node], is_negated(value));
}

bool Formulas::holds(Value value, Example example) const {
  return (word_of(value, example.word) & lane_bit(example.lane)) != 0;
}

std::optional<Formulas::Example> Formulas::known_example_of(std::span<const Value> values) const {
  for (std::size_t word = 0; word < words(); ++word) {
    Value all = always;
    for (const Value value : values) all &= word_of(value, word);
    if (all != never) return Example{word, static_cast<std::size_t>(std::countr_zero(all))};
  }
  return std::nullopt;
}

bool Formulas::look_alike(Value one, Value other) const {
  for (std::size_t word = 0; word < words(); ++word) {
    if (word_of(one, word) != word_of(other, word)) return false;
  }
  return true;
}

bool Formulas::equal(Value one, Value other) {
  return one == other ||
         (look_alike(one, other) && !example_of(std::array{one, ~other}) && !example_of(std::array{~one, other}));
}

Value Formulas::revise(Value was, Value now) {
  const std::size_t node = node_of(now);
  if (nodes_[node].stands_for) now = negated_if(*nodes_[node].stands_for, is_negated(now));
  if (!equal(was, now)) return representative(now);
  if (!nodes_[node_of(now)].stands_for) nodes_[node_of(now)].stands_for = negated_if(was, is_negated(now));
  return was;
}

/// The first formula that was found equal to this one. So a variable that comes back to a value gets the same formula.
Value Formulas::representative(Value value) {
  const std::size_t node = node_of(value);
  if (!nodes_[node].stands_for) {
    const bool flipped = (signatures_[node].front() & 1U) != 0;
    const Value plain = negated_if(node, flipped);
    Signature signature = signatures_[node];
    for (Value& word : signature) word = negated_if(word, flipped);
    std::vector<Value>& alike = by_signature_[Hash{}(signature)];
    const auto found = std::ranges::find_if(alike, [&](Value other) { return equal(plain, other); });
    nodes_[node].stands_for = negated_if(found != alike.end() ? *found : alike.emplace_back(plain), flipped);
  }
  return negated_if(*nodes_[node].stands_for, is_negated(value));
}

int Formulas::literal(Value value) {
  for (std::vector<std::size_t> path; nodes_[node_of(value)].variable == 0;) {
    if (path.empty()) path.push_back(node_of(value));
    Node& node = nodes_[path.back()];
    const Terms& terms = *node.terms;
    const auto missing = std::ranges::find_if(terms, [&](Value term) { return nodes_[node_of(term)].variable == 0; });
    if (missing != terms.end()) {
      path.push_back(node_of(*missing));
      continue;
    }
    path.pop_back();
    node.variable = ++variables_;
    for (const Value term : terms) {
      for (const int each : {-node.variable, literal(term), 0}) solver_->add(each);
    }
    for (const Value term : terms) solver_->add(-literal(term));
    solver_->add(node.variable);
    solver_->add(0);
  }
  const int variable = nodes_[node_of(value)].variable;
  return is_negated(value) ? -variable : variable;
}

void Formulas::add_clause(std::span<const Value> values, bool negated) {
  // A gate that is new to the solver brings clauses of its own, which must come first.
  for (const Value value : values) static_cast<void>(literal(value));
  for (const Value value : values) solver_->add(literal(negated_if(value, negated)));
  solver_->add(0);
}

bool Formulas::satisfiable(std::span<const Value> values) {
  for (const Value value : values) static_cast<void>(literal(value));
  for (const Value value : values) solver_->assume(literal(value));
  const int answer = clock_->terminate() ? 0 : solver_->solve();
  if (answer != solver_says_satisfiable && answer != solver_says_unsatisfiable) throw OutOfTime{};
  return answer == solver_says_satisfiable;
}

/// The example also fills the lanes after its own, so that every lane satisfies what is assumed.
void Formulas::keep_example() {
  const std::size_t lane = examples_found_++ % Lanes::count;
  if (lane == 0) found_.emplace_back(nodes_.size());
  const Value lanes = always << lane;
  std::vector<Value>& word = found_.back();
  for (std::size_t index = 1; index < nodes_.size(); ++index) {
    const Node& node = nodes_[index];
    if (node.terms == nullptr) {
      word[index] = solver_->val(node.variable) > 0 ? word[index] | lanes : word[index] & ~lanes;
      continue;
    }
    word[index] = always;
    for (const Value term : *node.terms) word[index] &= negated_if(word[node_of(term)], is_negated(term));
  }
}

}  // namespace tappet::verify::equivalence
