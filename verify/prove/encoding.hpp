#pragma once

// Turns a wired model into a circuit: each chart from its extracted table, each condition as it stands, and between
// the objects the bus's contract. Only what is asked for is built.
//
// Given a scope, it builds just those cells, and lets all else take any value in any round. That only adds behaviour,
// so what holds of the part holds of the whole, and a wrong choice of scope can lose a proof but never make one.

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "runtime/transition_table.hpp"
#include "verify/prove/observer.hpp"

namespace tappet::verify::prove {

/// Extracts each chart's table once.
class ChartTables {
 public:
  struct Configuration {
    runtime::StateSet states = 0;
    std::size_t simple_state = 0;
    std::vector<runtime::Transition> ranked;
  };
  [[nodiscard]] const std::vector<Configuration>& of(const runtime::Chart& chart);

 private:
  std::map<const runtime::Chart*, std::vector<Configuration>> tables_;
};

struct Scope {
  std::set<CellId> cells;       ///< These work as they do. The outputs of all others are free.
  std::set<Pin> pins;           ///< These are given their conditions. All others are free.
  std::set<VariableId> unread;  ///< Free wherever a condition reads them, which spares their views.

  /// The cell with all its pins.
  void keep(const runtime::Model& model, CellId cell);
  void add(const Scope& other);
};

struct Link {
  ObjectId reader{};
  ObjectId writer{};
  auto operator<=>(const Link&) const = default;
};

/// A part of the real runs, for a search. They start from rest, and only some objects and inputs take part.
struct Stage {
  const Indexed<VariableId, bool>* rest = nullptr;  ///< No timer is still counting.
  std::set<ObjectId> running;
  std::set<VariableId> changing;  ///< Each is true in Unknowns::values while it differs from rest.
};

struct EncodingOptions {
  std::uint32_t hold = 0;
  bool late_views = true;  ///< Views are stale or silent at will.
  bool failures = true;    ///< Objects pause and restart at will.

  /// With a scope, a timer counts to `timer_floor` at most, and from then on may expire whenever it likes.
  const Scope* scope = nullptr;
  runtime::Rounds timer_floor{};
  const Unknowns* mentioned = nullptr;  ///< What the claims speak of. Though free, it is the same wherever it is read.

  const Stage* stage = nullptr;
};

class Encoding final : public Observer {
 public:
  /// The bus's choices for one link. Frames move down a line of `hold` places, and the reader sees the last place.
  struct Delivery {
    Bit silent;
    std::vector<Bit> overtakes;  ///< The place takes the same frame as the one before it, and drops its own.
  };

  /// Everything given, and everything that the options point to, must outlive the encoding.
  Encoding(Circuit& circuit, const runtime::Model& model, ChartTables& tables, const EncodingOptions& options)
      : Observer(circuit, model), tables_(&tables), options_(options) {}

  Bit value(VariableId variable) override;
  Bit view(ObjectId reader, VariableId variable) override;
  Bit pin(Pin pin) override;
  Bit steps(ObjectId object) override;

  /// Builds whatever the answers so far depend on in earlier rounds. Call it last.
  void finish();

  [[nodiscard]] const std::map<ObjectId, Bit>& restarts() const { return restarts_; }
  [[nodiscard]] const std::map<Link, Delivery>& deliveries() const { return deliveries_; }

 private:
  [[nodiscard]] bool at_rest(VariableId variable) const;
  [[nodiscard]] bool modelled(VariableId variable) const;
  Bit restarted(ObjectId object);
  Bit stored(VariableId variable);
  Bit remembered(VariableId variable);
  Bit sent(VariableId variable);
  const Delivery& delivery(Link link);
  std::optional<Bit> read(CellId cell, VariableId variable);
  std::optional<Bit> condition(CellId cell, Term term);
  std::vector<Bit> run_machine(CellId cell);
  Bit run_timer(CellId cell);

  ChartTables* tables_;
  EncodingOptions options_;
  std::map<VariableId, Bit> values_;
  std::map<VariableId, Bit> stored_;
  std::vector<VariableId> undriven_;
  std::map<std::pair<ObjectId, VariableId>, Bit> views_;
  std::map<Pin, Bit> pins_;
  std::map<ObjectId, Bit> restarts_;
  std::map<ObjectId, Bit> stepped_;
  std::map<Link, Delivery> deliveries_;
};

}  // namespace tappet::verify::prove
