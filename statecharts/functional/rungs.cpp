#include "statecharts/functional/rungs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "statecharts/functional/functional.hpp"

namespace tappet::statecharts::functional {
namespace {

constexpr std::size_t page_width = 110;

/// Lines of equal width. The first carries labels, and the current runs through the second.
using Block = std::vector<std::string>;

std::size_t width_of(const std::string& utf8) {
  return static_cast<std::size_t>(
      std::ranges::count_if(utf8, [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; }));
}

std::string centred(const std::string& text, std::size_t width, char filler) {
  const std::size_t spare = width - width_of(text);
  return std::string(spare / 2, filler) + text + std::string(spare - (spare / 2), filler);
}

Block symbol(const std::string& label, const std::string& shape) {
  const std::size_t width = std::max(width_of(label), shape.size()) + 2;
  return {centred(label, width, ' '), centred(shape, width, '-')};
}

void append(Block& left, const Block& right) {
  left.resize(std::max(left.size(), right.size()), std::string(width_of(left.front()), ' '));
  for (std::size_t row = 0; row < left.size(); ++row) {
    left[row] += row < right.size() ? right[row] : std::string(width_of(right.front()), ' ');
  }
}

Block in_parallel(const std::vector<Block>& branches) {
  std::size_t width = 0;
  for (const Block& branch : branches) width = std::max(width, width_of(branch.front()));
  Block whole;
  for (const Block& branch : branches) {
    for (std::size_t row = 0; row < branch.size(); ++row) {
      const bool outside = whole.empty() || (&branch == &branches.back() && row > 1);
      const char bar = outside ? ' ' : '|';
      const char edge = row == 1 ? '+' : bar;
      whole.push_back(edge + branch[row] + std::string(width - width_of(branch[row]), row == 1 ? '-' : ' ') + edge);
    }
  }
  return whole;
}

class Draughtsman {
 public:
  Draughtsman(const runtime::Model& model, std::string prefix) : model_(&model), prefix_(std::move(prefix)) {}

  /// A rung too long for the page breaks off at `>`, and goes on below.
  [[nodiscard]] std::string rung(Term condition, const Block& coil) const {
    std::vector<Block> blocks = parts_in_series(condition);
    blocks.push_back(coil);
    std::string text;
    Block line{" ", "|"};
    const auto finish_line = [&](const char* end) {
      line[1] += end;
      for (const std::string& row : line) text += row.substr(0, row.find_last_not_of(' ') + 1) + '\n';
      line = {"   ", "  >"};
    };
    for (const Block& block : blocks) {
      if (&block != &blocks.front() && width_of(line.front()) + width_of(block.front()) > page_width) finish_line(">");
      append(line, block);
    }
    finish_line("|");
    return text + '\n';
  }

 private:
  [[nodiscard]] std::vector<Block> parts_in_series(Term term) const {
    if (term == Term::never()) return {symbol("never", "x x")};
    if (!term.is_gate()) {
      const std::string& name = model_->variables[term.variable()].name;
      return {symbol(name.starts_with(prefix_) ? name.substr(prefix_.size()) : name, term.negated() ? "]/[" : "] [")};
    }
    std::vector<Block> parts;
    for (const Term part : model_->conditions.terms(term.gate())) {
      Block whole{"", ""};
      for (const Block& block : parts_in_series(part.negated_if(term.negated()))) append(whole, block);
      parts.push_back(std::move(whole));
    }
    return term.negated() ? std::vector<Block>{in_parallel(parts)} : parts;
  }

  const runtime::Model* model_;
  std::string prefix_;
};

}  // namespace

std::string rungs_of(const runtime::Model& model, const railway::Route& route, bool all) {
  const std::string prefix = prefix_of(route);
  const Draughtsman draughtsman(model, prefix);
  std::string text;
  for (const runtime::Cell& cell : model.cells) {
    const std::string& name = model.variables[cell.outputs.front()].name;
    if (!name.starts_with(prefix) || (!all && cell.kind != runtime::CellKind::wire)) continue;
    const std::string part = name.substr(prefix.size());
    for (std::size_t input = 0; input < cell.inputs.size(); ++input) {
      const std::string label =
          cell.chart == nullptr ? part
                                : fmt::format("{} < {}", part.substr(0, part.rfind('.')), cell.chart->inputs[input]);
      text +=
          draughtsman.rung(cell.inputs[input], symbol(label, cell.kind == runtime::CellKind::timer ? "(T)" : "( )"));
    }
  }
  return text;
}

}  // namespace tappet::statecharts::functional
