#include "verify/equivalence/miter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/error.hpp"
#include "statecharts/boundary.hpp"

namespace tappet::verify::equivalence {

using compare::LampHealth;
using compare::Occupancy;
using railway::Device;
using runtime::VariableId;
using statecharts::Line;

class MiterBuilder {
 public:
  MiterBuilder(Miter& miter, const railway::Layout& layout, const Models& models)
      : miter_(miter), layout_(layout), models_(models) {}

  void build() {
    require_one_boundary();
    for (const std::size_t side : sides) add_variables(side);
    add_lamps();
    for (const auto crossing : layout_.crossings.ids()) add_road(crossing);
    for (const std::size_t side : sides) {
      for (const runtime::Object& object : logic(side).model.objects) {
        for (const runtime::CellId cell : object.cells) add_cell(side, cell);
      }
    }
    for (const auto section : layout_.sections.ids()) add_readings(section);
    for (const auto point : layout_.points.ids()) add_detections(point);
    for (const auto& [device, line] : desk(0).bars) add_bars(device);
    for (const auto& [order, line] : desk(0).commands) add_order(order);
    add_expiries();
    for (const auto& [name, terms] : compare::observables_of(layout_, logic(0), logic(1))) {
      miter_.disagreements.push_back(
          {"the models may differ on whether " + name, differ(term_of(0, terms[0]), term_of(1, terms[1]))});
    }
    for (const auto& [line, slot] : lines_) {
      if (!driven_.contains(slot) && !is_output(std::get<Line>(line))) miter_.unmodelled.push_back(miter_.names[slot]);
    }
    miter_.restart = move_for({compare::Restart{}});
    find_readers();
  }

 private:
  static constexpr std::array<std::size_t, 2> sides{0, 1};

  struct Timer {
    Slot due{};
    Slot broken{};
    Term counting;
  };

  [[nodiscard]] const statecharts::Logic& logic(std::size_t side) const { return models_.at(side).logic; }
  [[nodiscard]] const statecharts::Source& desk(std::size_t side) const { return logic(side).operators.front(); }

  Term all(std::initializer_list<Term> terms) { return miter_.conditions.all_of({terms.begin(), terms.size()}); }
  Term any(std::initializer_list<Term> terms) { return miter_.conditions.any_of({terms.begin(), terms.size()}); }
  Term differ(Term one, Term other) { return any({all({one, !other}), all({!one, other})}); }

  Slot add_slot(std::string name) { return miter_.names.add(std::move(name)); }
  void add_wire(Slot output, Term input) { miter_.parts.push_back({Part::Kind::wire, {input}, {output}}); }

  void require_one_boundary() const {
    const auto lines_of = [&](std::size_t side) {
      std::set<std::pair<Device, Line>> lines;
      for (const statecharts::FieldLine& line : logic(side).field) lines.emplace(line.device, line.line);
      return lines;
    };
    const auto same_keys = [](const auto& one, const auto& other) {
      return std::ranges::equal(one, other,
                                [](const auto& left, const auto& right) { return left.first == right.first; });
    };
    if (lines_of(0) == lines_of(1) && same_keys(desk(0).commands, desk(1).commands) &&
        same_keys(desk(0).bars, desk(1).bars))
      return;
    throw InputError(
        fmt::format("{} and {} have different orders or field lines, so they cannot be given the same stimuli",
                    models_[0].name, models_[1].name));
  }

  void add_variables(std::size_t side) {
    for (const runtime::Variable& variable : logic(side).model.variables) {
      miter_.slots_.at(side).add(add_slot(fmt::format("{}: {}", models_.at(side).name, variable.meaning)));
    }
    for (const statecharts::FieldLine& line : logic(side).field) {
      lines_[{side, line.device, line.line}] = miter_.slot_of(side, line.variable);
    }
  }

  /// A condition over a model's variables, as they are or as an object knows them.
  Term term_of(std::size_t side, Term term, std::optional<runtime::ObjectId> reader = {}) {
    const runtime::Model& model = logic(side).model;
    return miter_.conditions.copy(model.conditions, term, [&](VariableId variable) {
      const Slot slot = miter_.slot_of(side, variable);
      if (!reader || model.variables[variable].object == *reader) return Term(slot);
      const auto [heard, is_new] = heard_.try_emplace(slot);
      if (is_new) miter_.broadcasts.emplace_back(slot, heard->second = add_slot(miter_.names[slot] + ", as heard"));
      return Term(heard->second);
    });
  }

  void add_cell(std::size_t side, runtime::CellId id) {
    const runtime::Cell& cell = logic(side).model.cells[id];
    Part part;
    for (const Term input : cell.inputs) part.inputs.push_back(term_of(side, input, owner_of(logic(side).model, id)));
    for (const VariableId output : cell.outputs) part.outputs.push_back(miter_.slot_of(side, output));
    if (cell.kind == runtime::CellKind::timer) {
      add_timer(side, cell, part.inputs.front(), part.outputs.front());
      return;
    }
    if (cell.kind == runtime::CellKind::machine) {
      part.kind = Part::Kind::machine;
      part.table = &miter_.tables_.of(*cell.chart);
    }
    miter_.parts.push_back(std::move(part));
  }

  void add_timer(std::size_t side, const runtime::Cell& cell, Term input, Slot expired) {
    const Slot running = add_slot(miter_.names[expired] + ", running");
    add_wire(running, input);
    if (!compare::is_railway_timer(cell, logic(side).timing)) {
      miter_.parts.push_back({Part::Kind::delay, {Term(running)}, {expired}, index_of(cell.delay)});
      return;
    }
    const Timer timer{add_slot(miter_.names[expired] + ", due"), add_slot(miter_.names[expired] + ", broken off"),
                      all({Term(running), !Term(expired)})};
    add_wire(expired, all({Term(running), any({Term(expired), Term(timer.due)})}));
    add_wire(timer.broken, any({Term(timer.broken), !Term(running)}));
    miter_.breaks.emplace_back(running, timer.broken);
    timers_[cell.delay][logic(side).model.variables[cell.outputs.front()].meaning].push_back(timer);
  }

  void add_expiries() {
    Term counting = Term::never();
    for (const auto& [delay, of_one_length] : timers_) {
      const Term shorter_counting = counting;
      for (const auto& [meaning, twins] : of_one_length) {
        Move& move = miter_.moves.emplace_back(expiry_of(meaning, delay, twins));
        move.premature = shorter_counting;
        counting = any({counting, move.apt});
      }
    }
  }

  /// Twins have one meaning and one length. While both count, they must have started in the same settling.
  Move expiry_of(const std::string& meaning, runtime::Rounds delay, const std::vector<Timer>& twins) {
    Move move{.stimulus = {compare::Wait{miter_.round * index_of(delay)}},
              .words = "wait until " + meaning,
              .apt = Term::never()};
    for (auto one = twins.begin(); one != twins.end(); ++one) {
      move.pulses.push_back(one->due);
      move.apt = any({move.apt, one->counting});
      for (auto other = twins.begin(); other != one; ++other) {
        miter_.slips.push_back({"the models may start timing at different stimuli that " + meaning,
                                all({one->counting, other->counting, differ(Term(one->broken), Term(other->broken))})});
      }
    }
    return move;
  }

  Move move_for(const compare::Stimulus& stimulus) {
    return {.stimulus = stimulus, .words = describe(layout_, logic(0), stimulus)};
  }

  void add_levels(const compare::Stimulus& stimulus, const std::vector<Term>& levels) {
    Move move = move_for(stimulus);
    move.levels = levels;
    move.apt = !miter_.conditions.all_of(levels);
    for (const Term level : levels) {
      if (driven_.insert(level.variable()).second) miter_.outside.push_back(level.variable());
    }
    miter_.moves.push_back(std::move(move));
  }

  /// A device has two lines, of which at most one is true.
  void add_sensing(const compare::Stimulus& stimulus, Device device, std::array<Line, 2> lines,
                   std::optional<Line> reading) {
    std::vector<Term> levels;
    for (const std::size_t side : sides) {
      for (const Line line : lines) levels.push_back(Term(lines_.at({side, device, line})).negated_if(line != reading));
    }
    add_levels(stimulus, levels);
  }

  void add_readings(railway::SectionId section) {
    const auto add = [&](Occupancy occupancy, std::optional<Line> line) {
      add_sensing({compare::Reading{section, occupancy}}, section, {Line::clear, Line::occupied}, line);
    };
    add(Occupancy::clear, Line::clear);
    add(Occupancy::occupied, Line::occupied);
    add(Occupancy::unknown, std::nullopt);
  }

  void add_detections(railway::PointId point) {
    const auto add = [&](std::optional<railway::Position> position, std::optional<Line> line) {
      add_sensing({compare::Detection{point, position}}, point, {Line::detected_normal, Line::detected_reverse}, line);
    };
    add(railway::Position::normal, Line::detected_normal);
    add(railway::Position::reverse, Line::detected_reverse);
    add(std::nullopt, std::nullopt);
  }

  void add_bars(Device device) {
    for (const bool imposed : {true, false}) {
      const auto level = [&](std::size_t side) {
        return Term(miter_.slot_of(side, desk(side).bars.at(device))).negated_if(!imposed);
      };
      add_levels({compare::Bar{device, imposed}}, {level(0), level(1)});
    }
  }

  void add_order(const compare::Order& order) {
    Move move = move_for({order});
    std::array<Term, 2> accepted;
    for (const std::size_t side : sides) {
      const statecharts::CommandLine& line = desk(side).commands.at(order);
      move.raised.push_back(miter_.slot_of(side, line.raised));
      accepted.at(side) = term_of(side, line.accepted);
    }
    move.answer = {fmt::format("the models may differ in accepting the order to {}", move.words),
                   differ(accepted[0], accepted[1])};
    move.apt = term_of(0, desk(0).commands.at(order).permitted);
    miter_.moves.push_back(std::move(move));
  }

  /// These wires run first, and so a healthy lamp reads back what its own model showed in the last round.
  void add_lamps() {
    std::map<Device, std::pair<Term, Term>> failures;
    for (const auto& [line, shown] : lines_) {
      const auto [side, device, kind] = line;
      if (kind != Line::show_proceed) continue;
      if (!failures.contains(device)) failures[device] = add_failures(device);
      const auto [dark, stuck] = failures.at(device);
      const Slot red = lines_.at({side, device, Line::red_lit});
      const Slot proceed = lines_.at({side, device, Line::proceed_lit});
      add_wire(red, all({!dark, !stuck, !Term(shown)}));
      add_wire(proceed, any({stuck, all({!dark, Term(shown)})}));
      driven_.insert({red, proceed});
    }
  }

  std::pair<Term, Term> add_failures(Device device) {
    const compare::Stimulus darkening{compare::LampChange{device, LampHealth::dark}};
    const compare::Stimulus sticking{compare::LampChange{device, LampHealth::stuck_at_proceed}};
    const Term dark(add_slot(describe(layout_, logic(0), darkening)));
    const Term stuck(add_slot(describe(layout_, logic(0), sticking)));
    add_levels(darkening, {dark, !stuck});
    add_levels(sticking, {!dark, stuck});
    add_levels({compare::LampChange{device, LampHealth::healthy}}, {!dark, !stuck});
    return {dark, stuck};
  }

  /// A level crossing obeys its own model at once, or else is stuck at one of all the readings that it could give.
  void add_road(railway::CrossingId crossing) {
    const auto fact = [&](const char* words) {
      return Term(add_slot(fmt::format("{} {}", statecharts::words_for(layout_, crossing), words)));
    };
    const Term stuck = fact("is stuck");
    const Term lit = fact("sticks at lit");
    const Term down = fact("sticks at down");
    const Term up = fact("sticks at up");
    const Term late = fact("sticks at overdue");
    add_levels({compare::RoadChange{crossing}}, {!stuck, !lit, !down, !up, !late});
    for (unsigned bits = 0; bits < 16; ++bits) {
      const railway::RoadReading reading{(bits & 1U) != 0, (bits & 2U) != 0, (bits & 4U) != 0, (bits & 8U) != 0};
      add_levels({compare::RoadChange{crossing, reading}},
                 {stuck, lit.negated_if(!reading.lit), down.negated_if(!reading.down), up.negated_if(!reading.up),
                  late.negated_if(reading.in_time)});
    }
    for (const std::size_t side : sides) {
      const Term open(lines_.at({side, crossing, Line::open_road}));
      const auto read = [&](Line line, Term reading) {
        // One with lights alone has no lines for barriers.
        const auto found = lines_.find({side, crossing, line});
        if (found == lines_.end()) return;
        add_wire(found->second, reading);
        driven_.insert(found->second);
      };
      read(Line::road_lit, any({lit, all({!stuck, !open})}));
      read(Line::barriers_down, any({down, all({!stuck, !open})}));
      read(Line::barriers_up, any({up, all({!stuck, open})}));
      read(Line::closure_in_time, !late);
    }
  }

  void find_readers() {
    miter_.readers = Indexed<Slot, std::vector<std::uint32_t>>(miter_.names.size());
    for (std::uint32_t part = 0; part < miter_.parts.size(); ++part) {
      for (const Term input : miter_.parts[part].inputs) {
        miter_.conditions.for_each_variable(input, [&](Slot slot) {
          std::vector<std::uint32_t>& readers = miter_.readers[slot];
          if (readers.empty() || readers.back() != part) readers.push_back(part);
        });
      }
    }
  }

  Miter& miter_;
  const railway::Layout& layout_;
  const Models& models_;
  std::map<std::tuple<std::size_t, Device, Line>, Slot> lines_;
  std::set<Slot> driven_;
  std::map<Slot, Slot> heard_;
  std::map<runtime::Rounds, std::map<std::string, std::vector<Timer>>> timers_;  ///< By length and meaning.
};

Miter::Miter(const railway::Layout& layout, const Models& models) : round(models[0].logic.timing.round) {
  MiterBuilder(*this, layout, models).build();
}

}  // namespace tappet::verify::equivalence
