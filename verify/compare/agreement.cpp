#include "verify/compare/agreement.hpp"

#include <fmt/core.h>

#include <map>

#include "statecharts/boundary.hpp"

namespace tappet::verify::compare {
namespace {

using runtime::Term;
using statecharts::Line;
using statecharts::Logic;
using statecharts::words_for;

std::string_view doing(Line line) {
  if (line == Line::open_road) return "is held open";
  if (line == Line::drive_normal) return "is driven normal";
  if (line == Line::drive_reverse) return "is driven reverse";
  return line == Line::show_proceed ? "is told to show proceed" : "is told to show clear";
}

/// Pairs terms by name. What one model lacks never holds in it.
class Pairing {
 public:
  void read(const railway::Layout& layout, const Logic& logic, std::size_t side) {
    side_ = side;
    mentions_.clear();
    for (const statecharts::FieldLine& line : logic.field) {
      if (is_output(line.line)) add(words_for(layout, line.device), doing(line.line), Term(line.variable));
    }
    for (const railway::RouteId id : logic.routes.ids()) {
      const statecharts::RouteIndications& shown = logic.route_indications[id];
      const std::string route = "route " + logic.routes[id].id;
      add(route, "is idle", shown.idle);
      add(route, "is setting", shown.setting);
      add(route, "is at proceed", shown.proceed);
      add(route, "is stopped", shown.stopped);
      add(route, "is releasing", shown.releasing);
      add(route, "can be set", shown.settable);
    }
    for (const auto& [device, shown] : logic.devices) {
      const std::string words = words_for(layout, device);
      add(words, "is clear", shown.clear);
      add(words, "is occupied", shown.occupied);
      add(words, "lies normal", shown.normal);
      add(words, "lies reverse", shown.reverse);
      add(words, "is proved at stop", shown.at_stop);
      add(words, "is open", shown.road_open);
      add(words, "is closing", shown.road_closing);
      add(words, "is proved closed", shown.road_closed);
      add(words, "is opening", shown.road_opening);
      add(words, "is overdue", shown.overdue);
      add(words, "is barred", shown.barred);
    }
    for (const statecharts::LockIndication& lock : logic.locks) {
      // Where a model decides a conflict is its own affair. The outcome shows in whether the rival can be set.
      if (lock.role == statecharts::Role::conflict) continue;
      add(words_for(layout, lock.device),
          fmt::format("has the {} lock of route {}", name_of(lock.role), logic.routes[lock.route].id), lock.held);
    }
  }

  std::vector<Observable> take() { return std::move(observables_); }

 private:
  void add(const std::string& subject, std::string_view predicate, Term term) {
    if (term == Term::never()) return;
    std::string name = fmt::format("{} {}", subject, predicate);
    // A table that is worked as written may list a device twice.
    if (const int count = ++mentions_[name]; count > 1) name += fmt::format(" ({})", count);
    const auto [place, is_new] = places_.try_emplace(name, observables_.size());
    if (is_new) observables_.push_back({name});
    observables_[place->second].terms.at(side_) = term;
  }

  std::size_t side_ = 0;
  std::map<std::string, int> mentions_;
  std::map<std::string, std::size_t> places_;
  std::vector<Observable> observables_;
};

}  // namespace

std::vector<Observable> observables_of(const railway::Layout& layout, const Logic& first, const Logic& second) {
  Pairing pairing;
  pairing.read(layout, first, 0);
  pairing.read(layout, second, 1);
  return pairing.take();
}

bool is_railway_timer(const runtime::Cell& cell, const statecharts::Timing& timing) {
  return cell.kind == runtime::CellKind::timer && index_of(cell.delay) > 2 * index_of(timing.reaction_rounds());
}

}  // namespace tappet::verify::compare
