// Chooses the order of rows from top to bottom. Each is inserted where it causes the fewest crossings, and then each is
// taken out and inserted again a few times. That is not optimal, but real stations are nearly planar.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "railway/schematic/stages.hpp"

namespace tappet::railway::schematic {
namespace {

constexpr double crossing_cost = 10;
constexpr double wrong_side_cost = 2;
constexpr double distance_cost = 0.5;
constexpr int passes = 3;
constexpr std::size_t unplaced = SIZE_MAX;

bool overlap(const Row& one, const Row& other) { return one.left <= other.right && other.left <= one.right; }
bool covers(const Row& row, double x) { return row.left < x && x < row.right; }

class Stack {
 public:
  Stack(const std::vector<Row>& rows, const std::vector<Link>& links)
      : rows_(rows), links_(links), rank_(rows.size(), unplaced) {}

  void insert(std::size_t row) {
    std::erase(order_, row);
    renumber();
    rank_[row] = unplaced;

    // steps_[n] is how much dearer it is to insert before rank n than before rank n - 1.
    steps_.assign(order_.size() + 2, 0);
    for (const Link& link : links_) {
      if (link.one == row || link.other == row) {
        price_own(row, link.one == row ? link.other : link.one, link.x);
      } else if (placed(link.one) && placed(link.other) && covers(rows_[row], link.x)) {
        const auto [upper, lower] = std::minmax(rank_[link.one], rank_[link.other]);
        charge(upper + 1, lower, crossing_cost);
      }
    }
    std::partial_sum(steps_.begin(), steps_.end(), steps_.begin());
    // Among equals, the lowest place: a loop goes under its main line.
    const auto best = std::min_element(steps_.rbegin() + 1, steps_.rend());
    order_.insert(order_.begin() + (steps_.rend() - best - 1), row);
    renumber();
  }

  /// Rows that are linked, or overlap, keep their order; otherwise each goes as near the first as it can.
  [[nodiscard]] std::vector<int> levels(std::size_t first) const {
    std::vector<int> level(rows_.size());
    std::vector<std::vector<std::size_t>> linked(rows_.size());
    for (const Link& link : links_) {
      linked[link.one].push_back(link.other);
      linked[link.other].push_back(link.one);
    }
    const auto settle = [&](std::size_t rank, std::size_t from, std::size_t to, int away) {
      const std::size_t row = order_[rank];
      for (std::size_t inner = from; inner < to; ++inner) {
        const std::size_t other = order_[inner];
        if (!overlap(rows_[row], rows_[other]) && std::ranges::count(linked[row], other) == 0) continue;
        level[row] = away * std::max(away * level[row], (away * level[other]) + 1);
      }
    };
    for (std::size_t rank = rank_[first] + 1; rank < order_.size(); ++rank) settle(rank, rank_[first], rank, 1);
    for (std::size_t rank = rank_[first]; rank-- > 0;) settle(rank, rank + 1, order_.size(), -1);

    const int top = std::ranges::min(level);
    for (int& each : level) each -= top;
    return level;
  }

  [[nodiscard]] bool placed(std::size_t row) const { return rank_[row] != unplaced; }

 private:
  void renumber() {
    for (std::size_t rank = 0; rank < order_.size(); ++rank) rank_[order_[rank]] = rank;
  }

  /// To every place of insertion from `first` to `last`.
  void charge(std::size_t first, std::size_t last, double cost) {
    steps_[first] += cost;
    steps_[last + 1] -= cost;
  }

  void price_own(std::size_t row, std::size_t host, double x) {
    if (!placed(host)) return;
    const auto charge_side = [&](std::size_t rank, bool below, double cost) {
      charge(below ? rank + 1 : 0, below ? order_.size() : rank, cost);
    };
    for (const std::size_t other : order_) {
      if (other == host || !overlap(rows_[row], rows_[other])) continue;
      charge_side(rank_[other], rank_[other] > rank_[host], covers(rows_[other], x) ? crossing_cost : distance_cost);
    }
    if (rows_[row].hint && rows_[host].hint)
      charge_side(rank_[host], *rows_[row].hint < *rows_[host].hint, wrong_side_cost);
  }

  const std::vector<Row>& rows_;
  const std::vector<Link>& links_;
  std::vector<std::size_t> order_;
  std::vector<std::size_t> rank_;
  std::vector<double> steps_;
};

}  // namespace

std::vector<int> stack_rows(const std::vector<Row>& rows, const std::vector<Link>& links) {
  if (rows.empty()) return {};
  std::vector<std::size_t> by_length(rows.size());
  std::iota(by_length.begin(), by_length.end(), 0);
  std::ranges::stable_sort(by_length, {}, [&](std::size_t row) { return rows[row].left - rows[row].right; });

  Stack stack(rows, links);
  std::vector<std::size_t> sequence;
  const auto visit = [&](std::size_t row) {
    if (stack.placed(row)) return;
    stack.insert(row);
    sequence.push_back(row);
  };
  std::size_t done = 0;
  for (const std::size_t seed : by_length) {
    for (visit(seed); done < sequence.size(); ++done) {
      for (const Link& link : links) {
        if (link.one == sequence[done]) visit(link.other);
        if (link.other == sequence[done]) visit(link.one);
      }
    }
  }
  for (int pass = 0; pass < passes; ++pass) {
    for (std::size_t next = 1; next < sequence.size(); ++next) stack.insert(sequence[next]);
  }
  return stack.levels(by_length.front());
}

}  // namespace tappet::railway::schematic
