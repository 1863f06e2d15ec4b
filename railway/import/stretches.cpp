#include "railway/import/stretches.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace tappet::railway::foreign {
namespace {

/// The part of a run between two ports.
struct Piece {
  Ports ends{};
  Metres from;
  Metres to;
  bool inside_slip = false;
  std::vector<Anchor> drawing;  ///< Offsets, like those of the marks, are along the run.
  std::vector<Mark> marks;
  bool walked = false;
};

std::vector<Anchor> part_of_drawing(const std::vector<Anchor>& drawing, Metres from, Metres to) {
  if (drawing.empty()) return {};
  std::vector<Anchor> part{{from, *drawn_at(drawing, from)}};
  auto anchor = std::ranges::partition_point(drawing, [&](const Anchor& each) { return each.offset <= from; });
  for (; anchor != drawing.end() && anchor->offset < to; ++anchor) part.push_back(*anchor);
  part.push_back({to, *drawn_at(drawing, to)});
  return part;
}

std::vector<Piece> pieces_of(Run run, const std::vector<Mark>& marks) {
  std::ranges::stable_sort(run.splits, {}, [](const Split& split) { return split.offset.value; });
  std::ranges::stable_sort(run.drawing, {}, [](const Anchor& anchor) { return anchor.offset.value; });
  run.splits.push_back({run.length, {run.ends[1], run.ends[1]}});

  std::vector<Piece> pieces;
  Split previous{{}, {run.ends[0], run.ends[0]}};
  for (const Split& split : run.splits) {
    pieces.push_back({.ends = {previous.sides[1], split.sides[0]},
                      .from = previous.offset,
                      .to = split.offset,
                      .inside_slip = run.inside_slip,
                      .drawing = part_of_drawing(run.drawing, previous.offset, split.offset)});
    previous = split;
  }
  // A signal at the very position of a junction stands in rear of it, and so protects it.
  for (const Mark& mark : marks) {
    const auto piece = std::partition_point(pieces.begin(), pieces.end() - 1, [&](const Piece& each) {
      return mark.towards == End::second ? each.to < mark.offset : each.to <= mark.offset;
    });
    piece->marks.push_back(mark);
  }
  return pieces;
}

class Walker {
 public:
  explicit Walker(const Plan& plan) : plan_(plan), piece_at_(plan.ports.size()) {
    Indexed<RunId, std::vector<Mark>> marks(plan.runs.size());
    for (const FeatureId id : plan.features.ids()) {
      const Feature& feature = plan.features[id];
      if (!is_junction(feature.kind)) marks[feature.spot.run].push_back({id, feature.spot.offset, feature.towards});
    }
    for (const RunId run : plan.runs.ids()) {
      for (Piece& piece : pieces_of(plan.runs[run], marks[run])) {
        for (const PortId port : piece.ends) piece_at_[port] = pieces_.size();
        pieces_.push_back(std::move(piece));
      }
    }
  }

  /// Follows the file's own order and direction of track wherever it can.
  std::vector<Stretch> stretches() {
    std::vector<Stretch> all;
    for (const bool circles : {false, true}) {
      for (const std::size_t side : {0U, 1U}) {
        for (const Piece& piece : pieces_) {
          const PortId start = piece.ends[side];
          if (!piece.walked && (circles || junction_at(start).kind != FeatureKind::joint)) all.push_back(walk(start));
        }
      }
    }
    return all;
  }

 private:
  [[nodiscard]] const Feature& junction_at(PortId port) const {
    ensure(plan_.ports[port].has_value(), "every port belongs to a junction");
    return plan_.features[*plan_.ports[port]];
  }

  [[nodiscard]] StretchEnd end_at(PortId port) const {
    const std::vector<PortId>& legs = junction_at(port).legs;
    return {*plan_.ports[port], static_cast<std::size_t>(std::ranges::find(legs, port) - legs.begin())};
  }

  Stretch walk(PortId port) {
    Stretch stretch;
    stretch.ends[0] = end_at(port);
    do {
      const PortId far = append(stretch, port);
      stretch.ends[1] = end_at(far);
      if (junction_at(far).kind != FeatureKind::joint) break;
      port = junction_at(far).legs[stretch.ends[1].leg ^ 1U];
    } while (!pieces_[piece_at_[port]].walked);
    std::ranges::stable_sort(stretch.marks, {}, [](const Mark& mark) { return mark.offset.value; });
    return stretch;
  }

  /// Adds the piece that begins at the port, and returns its other port.
  PortId append(Stretch& stretch, PortId port) {
    Piece& piece = pieces_[piece_at_[port]];
    piece.walked = true;
    const bool forwards = piece.ends[0] == port;
    const auto along = [&](Metres offset) {
      return stretch.length + (forwards ? offset - piece.from : piece.to - offset);
    };
    if (!forwards) std::ranges::reverse(piece.drawing);
    for (const Anchor& anchor : piece.drawing) stretch.drawing.push_back({along(anchor.offset), anchor.at});
    for (const Mark& mark : piece.marks) {
      stretch.marks.push_back({mark.feature, along(mark.offset), forwards ? mark.towards : opposite(mark.towards)});
    }
    stretch.length += piece.to - piece.from;
    stretch.inside_slip = stretch.inside_slip && piece.inside_slip;
    return piece.ends[forwards ? 1 : 0];
  }

  const Plan& plan_;
  std::vector<Piece> pieces_;
  Indexed<PortId, std::size_t> piece_at_;
};

}  // namespace

std::vector<Stretch> find_stretches(const Plan& plan) { return Walker(plan).stretches(); }

}  // namespace tappet::railway::foreign
