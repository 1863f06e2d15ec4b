#pragma once

// Trains moved by hand over the real charts, as on a model railway. After each move the logic settles and every timer
// runs out, so that where the trains are and what the variables hold is the whole state.

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "statecharts/signal_box/network.hpp"
#include "verify/compare/specimen.hpp"
#include "verify/prove/prover.hpp"

namespace tappet::verify::prove::signal_box {

/// The signals at which trains stand.
using Placement = std::vector<railway::SignalId>;

/// A train. They are all alike, so they have no names.
struct Piece {
  enum class Stage : std::uint8_t { waiting, let_go, astride };
  railway::Limit at;             ///< Its signal, or the line end outside which it waits.
  std::optional<RouteId> route;  ///< Once it has asked for one, it keeps to it.
  Stage stage = Stage::waiting;
  auto operator<=>(const Piece&) const = default;
};

/// A waiting train asks for the route. One that was let go runs in until it is astride two resources, and then clears
/// the one in rear.
struct Move {
  Piece piece;
  RouteId route{};
};

class Tabletop {
 public:
  /// The station must outlive it.
  Tabletop(const railway::Station& station, const statecharts::Logic& logic, Routing routing);

  /// Starts the logic afresh. Besides the placed trains, one always waits outside each line end at which trains enter.
  void set_up(const Placement& placement);
  [[nodiscard]] std::vector<Move> moves() const;
  /// Says whether it came off: a request may be refused, and no train passes a lamp at stop.
  bool play(const Move& move);

  [[nodiscard]] bool admits_trains() const { return !entries_.empty(); }
  [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }
  /// Equal for two positions only if all that can follow them is.
  [[nodiscard]] std::string position() const;

  [[nodiscard]] const statecharts::signal_box::Network& network() const { return network_; }
  /// "R12": the resource in rear of the signal, if a box controls it.
  [[nodiscard]] std::string place_name(railway::SignalId signal) const;
  [[nodiscard]] std::string describe(const Move& move, bool came_off) const;
  /// What keeps each train waiting, in the logic's own words.
  [[nodiscard]] std::vector<std::string> complaints() const;

 private:
  [[nodiscard]] const statecharts::Logic& logic() const { return specimen_.logic(); }
  [[nodiscard]] const std::vector<RouteId>& ways_from(const railway::Limit& limit) const { return ways_.at(limit); }
  [[nodiscard]] std::string train_name(const Piece& piece) const;
  void settle();
  void tread(const std::vector<railway::SectionId>& sections, int trains);
  bool ask(RouteId route);
  void arrive(std::vector<Piece>::iterator piece, RouteId route);

  const railway::Layout* layout_;
  compare::Specimen specimen_;
  statecharts::signal_box::Network network_;
  Routing routing_;
  std::map<railway::Limit, std::vector<RouteId>> ways_;
  std::set<railway::PlaceId> entries_;
  Indexed<railway::SignalId, std::vector<railway::SectionId>> in_rear_;

  std::vector<Piece> pieces_;  ///< Sorted.
  Indexed<railway::SectionId, int> trains_in_;
  std::set<RouteId> served_;  ///< Under paired routing: those that have had their turn, while another has not.
};

}  // namespace tappet::verify::prove::signal_box
