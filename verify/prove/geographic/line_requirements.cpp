// The paper's four safety requirements, under the names that the report gives them:
//
//   1  line-direction     Signals and trains keep to the direction.
//   2  line-permission    Proceed needs a clear block, and the next clear or behind stop.
//   3  line-protection    An occupied block is behind stop.
//   4  direction-locking  The direction changes only while every block is clear.

#include "verify/prove/geographic/line_requirements.hpp"

#include <fmt/core.h>

#include "railway/block_line.hpp"
#include "verify/prove/geographic/line_facts.hpp"

namespace tappet::verify::prove::geographic::line {
namespace {

using railway::SectionId;

/// A station, with the claims about it that others use.
struct LineEnd : Station {
  using Station::Station;
  ClaimId apart{};
  ClaimId reminded{};
  ClaimId following{};
  std::vector<ClaimId> locked;  ///< For each block.
  std::map<RouteId, ClaimId> directed;
  std::vector<Handshakes::Lock> locks;
  std::vector<ClaimId> kept;  ///< For each lock.
};

class LineRequirements {
 public:
  LineRequirements(Survey& survey, Claims& claims, Handshakes& handshakes, railway::BlockLineId line)
      : survey_(survey),
        claims_(claims),
        handshakes_(handshakes),
        line_(survey.layout.lines[line]),
        ends_{LineEnd(survey, {line, railway::End::first}), LineEnd(survey, {line, railway::End::second})} {}

  void add_all() {
    for (LineEnd& end : ends_) add_exclusion(end);
    for (LineEnd& end : ends_) {
      for (const SectionId block : line_.blocks) add_locking(end, block);
      add_agreement(end);
    }
    for (const RouteId route : survey_.routes.ids()) {
      for (LineEnd& end : ends_) {
        if (survey_.routes[route].direction == end.direction) add_route(end, route);
      }
    }
    add_opposing_routes();
    for (const LineEnd& end : ends_) add_train(end);
  }

 private:
  [[nodiscard]] const LineEnd& other(const LineEnd& end) const { return ends_.at(1 - index_of(end.direction.from)); }

  ClaimId lemma(std::string sentence, Fact broken, Argument argument) {
    return claims_.add({Standing::lemma, "line", std::move(sentence), std::move(broken), std::move(argument)});
  }

  /// The whole line takes part in a search for a counterexample.
  ClaimId property(const char* rule, std::string sentence, Fact broken, Argument argument,
                   std::vector<RouteId> routes = {}, std::vector<ClaimId> premises = {}) {
    std::vector<Device> devices(line_.homes.begin(), line_.homes.end());
    devices.insert(devices.end(), line_.blocks.begin(), line_.blocks.end());
    for (const railway::ControlPoint& point : line_.control_points) devices.emplace_back(point.signals[0]);
    return claims_.add({Standing::property, rule, std::move(sentence), std::move(broken), std::move(argument),
                        std::move(routes), std::move(devices), std::move(premises)});
  }

  // Facts.

  /// It has been false for longer than news of that can take.
  [[nodiscard]] Fact long_not(Fact fact) const {
    return [fact = std::move(fact), rounds = survey_.window()](Observer& at) {
      return at.circuit().throughout(!fact(at), rounds);
    };
  }

  [[nodiscard]] Fact without(Fact act, Fact needed) const {
    return [act = std::move(act), lacking = long_not(std::move(needed))](Observer& at) {
      const Bit acts = act(at);
      return acts && lacking(at);
    };
  }

  [[nodiscard]] std::vector<VariableId> lines_of(SectionId block) const {
    return {survey_.line(block, Line::clear).value(), survey_.line(block, Line::occupied).value()};
  }

  // Scopes.

  [[nodiscard]] Scope chart_with(const LineEnd& end, std::initializer_list<std::string_view> inputs) const {
    Scope scope{{end.chart}, {handshakes_.pin(end.chart, "rested")}};
    scope.keep(survey_.model, end.rest);
    for (const std::string_view input : inputs) scope.pins.insert(handshakes_.pin(end.chart, input));
    return scope;
  }

  /// Both stations, with only what each must hear of the other in order to send or receive.
  [[nodiscard]] Scope both_stations() const {
    Scope scope;
    for (const LineEnd& end : ends_)
      scope.add(chart_with(end, {"take", "restore", "other_sending", "other_receiving"}));
    return scope;
  }

  // Claims.

  void add_exclusion(LineEnd& end) {
    const LineEnd& far = other(end);
    end.apart = property(
        "line-direction",
        fmt::format("{} never sends on line {} while {} does, or just after", end.id, line_.id, far.id),
        [ours = end.sending, theirs = lately([sending = far.sending](Observer& at) { return at.value(sending); },
                                             survey_.window())](Observer& at) { return at.value(ours) && theirs(at); },
        {both_stations()});
    end.reminded = lemma(fmt::format("{} holds line {} when it hears {} receiving", end.id, line_.id, far.id),
                         [holds = end.holds_line(), reader = end.object, receiving = far.receiving](Observer& at) {
                           const Bit held = at.circuit().earlier(holds(at));
                           return at.steps(reader) && at.view(reader, receiving) && !held;
                         },
                         {both_stations()});
    end.following = lemma(fmt::format("{} holds line {} while {} receives", end.id, line_.id, far.id),
                          [holds = end.holds_line(), receiving = far.receiving](Observer& at) {
                            return !holds(at) && at.value(receiving);
                          },
                          {both_stations()});
  }

  void add_locking(LineEnd& end, SectionId block) {
    const Fact changes = [takes = end.takes_line(), restoring = end.wants.at(Verb::restore), neutral = end.neutral,
                          receiving = end.receiving](Observer& at) {
      const Bit set = takes(at) && !at.value(restoring);
      return set || (rises(at, neutral) && !was(at, receiving));
    };
    const Scope reported = survey_.ways_to(end.clear, lines_of(block));
    Scope scope = chart_with(end, {"clear", "restore", "other_receiving"});
    scope.add(reported);
    end.locked.push_back(property(
        "direction-locking",
        fmt::format("{} sets or releases line {} only while {} reads clear", end.id, line_.id, survey_.words(block)),
        without(changes, reads(lines_of(block))), {scope, {end.reminded}}));

    Scope deciding{{end.decision},
                   {handshakes_.pin(end.decision, "may_send"), handshakes_.pin(end.decision, "may_release")}};
    deciding.add(reported);
    property("direction-locking",
             fmt::format("{} asks to take or release line {} only while {} reads clear", end.id, line_.id,
                         survey_.words(block)),
             without(end.wants_either(Verb::send, Verb::release_line), reads(lines_of(block))), {deciding});
  }

  void add_agreement(const LineEnd& end) {
    const LineEnd& far = other(end);
    const auto unagreed = [&](const Fact& act, const Fact& ours, Fact theirs) {
      return [act, ours, refused = long_not(std::move(theirs))](Observer& at) {
        const Bit acts = act(at);
        const Bit wanted = ours(at);
        return acts && (!wanted || refused(at));
      };
    };
    Scope taking = chart_with(end, {"take", "restore", "other_receiving"});
    taking.add({{far.chart, far.decision}, {handshakes_.pin(far.chart, "accept")}});
    property("line-agreement", fmt::format("{} takes line {} only as it and {} have decided", end.id, line_.id, far.id),
             unagreed(end.takes_line(), end.wants_either(Verb::send, Verb::restore),
                      running_with(far.wants.at(Verb::receive))),
             {taking, {end.reminded}});

    Scope giving = chart_with(end, {"give_up"});
    giving.cells.insert(far.decision);
    const Fact gives_up = [sending = end.sending, neutral = end.neutral](Observer& at) {
      const Bit sent = was(at, sending);
      return sent && at.value(neutral);
    };
    property("line-agreement",
             fmt::format("{} gives up line {} only as it and {} have decided", end.id, line_.id, far.id),
             unagreed(gives_up, end.wants_either(Verb::release_line, Verb::receive),
                      far.wants_either(Verb::release_line, Verb::send)),
             {giving});
  }

  void add_route(LineEnd& end, RouteId route) {
    const railway::Route& row = survey_.routes[route];
    const CellId chart = survey_.chart_of(route);
    const auto require = [&](const char* rule, const std::string& words, Fact needed,
                             const std::vector<VariableId>& sources) {
      property(rule, fmt::format("route {} shows proceed only while {}", row.id, words),
               without(survey_.is_set(route), std::move(needed)), {survey_.ways_to(chart, sources)}, {route});
    };
    require("line-direction", fmt::format("{} sends on line {}", end.id, line_.id), running_with(end.sending),
            {end.sending});
    // Unlike that property, this also speaks of the first rounds of a run.
    end.directed[route] =
        lemma(fmt::format("{} has sent lately when route {} is set", end.id, row.id),
              [set = survey_.is_set(route), sent = lately(running_with(end.sending), survey_.window())](Observer& at) {
                return set(at) && !sent(at);
              },
              {survey_.ways_to(chart, {end.sending})});

    const std::vector<railway::Block> blocks = blocks_along(survey_.layout, end.direction);
    const bool automatic = is_automatic(survey_.layout, row);
    const auto block = automatic
                           ? std::ranges::find(blocks, std::get<railway::SignalId>(row.entry), &railway::Block::entry)
                           : blocks.begin();
    require("line-permission", survey_.words(block->section) + " reads clear", reads(lines_of(block->section)),
            lines_of(block->section));
    if (const auto next = block + 1; next != blocks.end()) {
      const std::vector stop{survey_.line(block->exit, Line::red_lit).value(),
                             survey_.line(block->exit, Line::proceed_lit).value()};
      std::vector<VariableId> sources = lines_of(next->section);
      sources.insert(sources.end(), stop.begin(), stop.end());
      require(
          "line-permission",
          fmt::format("{} reads clear or {} is proved at stop", survey_.words(next->section),
                      survey_.words(block->exit)),
          [clear = reads(lines_of(next->section)), protecting = reads(stop)](Observer& at) {
            const Bit free = clear(at);
            return free || protecting(at);
          },
          sources);
    }
    add_protection(end, route, *block);
    if (automatic) {
      add_aspects(route, *block);
    } else {
      add_departure(end, route);
    }
  }

  /// A block signal that is out protects nothing, so that counts too while its direction is set.
  void add_protection(const LineEnd& end, RouteId route, const railway::Block& block) {
    std::vector<VariableId> sources = lines_of(block.section);
    Fact unprotected = survey_.is_set(route);
    std::vector<ClaimId> uses;
    if (block.entry) {
      sources.push_back(other(end).sending);
      uses.push_back(end.apart);
      unprotected = [set = unprotected, off = survey_.line(*block.entry, Line::show_off).value(),
                     sending = end.sending](Observer& at) {
        const Bit proceed = set(at);
        const Bit out = at.live(off);
        return proceed || (out && at.value(sending));
      };
    }
    property("line-protection",
             fmt::format("route {} shows stop once {} no longer reads clear", survey_.routes[route].id,
                         survey_.words(block.section)),
             without(unprotected, reads(lines_of(block.section))),
             {survey_.ways_to(survey_.chart_of(route), sources), uses}, {route});
  }

  void add_aspects(RouteId route, const railway::Block& block) {
    const railway::SignalId signal = block.entry.value();
    std::vector<VariableId> better;
    for (const Line line : {Line::show_clear, Line::show_preliminary, Line::show_diverging}) {
      better.push_back(survey_.line(signal, line).value());
    }
    const Fact shown = [better](Observer& at) {
      Bit any;
      for (const VariableId aspect : better) any = any || at.live(aspect);
      return any;
    };
    const VariableId next = survey_.line(block.exit, Line::show_proceed).value();
    property("aspects",
             fmt::format("{} shows S2, S3 or S4 only while {} shows proceed", survey_.words(signal),
                         survey_.words(block.exit)),
             without(shown, running_with(next)), {survey_.ways_to(survey_.chart_of(route), {next})}, {route});
  }

  void add_departure(LineEnd& end, RouteId route) {
    Argument argument;
    for (const Handshakes::Lock lock : survey_.locks(route, end.home)) {
      if (lock->role != statecharts::Role::held_at_stop) continue;
      Scope scope = both_stations();
      scope.add(chart_with(end, {"clear", "accept"}));
      scope.add({{handshakes_.cell_of(lock)}, {handshakes_.pin(handshakes_.cell_of(lock), "confirmed")}});
      scope.keep(survey_.model, end.clear);
      end.locks.push_back(lock);
      end.kept.push_back(lemma(fmt::format("line {} stays set while {} stands", line_.id, handshakes_.words(lock)),
                               [stands = handshakes_.stands(lock), set = end.has_line_set()](Observer& at) {
                                 const Bit locked = stands(at);
                                 return locked && !set(at);
                               },
                               {scope}));
      argument.uses = {handshakes_.handshake(lock), end.kept.back()};
    }
    property("direction-locking",
             fmt::format("line {} stays set from {} while route {} is set", line_.id, end.id, survey_.routes[route].id),
             [proceed = survey_.is_set(route), set = end.has_line_set()](Observer& at) {
               const Bit cleared = proceed(at);
               return cleared && !set(at);
             },
             std::move(argument), {route});
  }

  void add_opposing_routes() {
    for (const auto& [one, its_claim] : ends_[0].directed) {
      for (const auto& [another, their_claim] : ends_[1].directed) {
        const auto [first, second] = std::minmax(one, another);
        property(
            "conflict",
            fmt::format("routes {} and {} are never both set", survey_.routes[first].id, survey_.routes[second].id),
            [ours = survey_.is_set(one), theirs = survey_.is_set(another)](Observer& at) {
              const Bit set = ours(at);
              return set && theirs(at);
            },
            {.uses = {its_claim, their_claim, ends_[0].apart, ends_[1].apart}}, {first, second});
      }
    }
  }

  /// One fact stands for every train from this station: the rear of one is in some block.
  void add_train(const LineEnd& end) {
    const LineEnd& far = other(end);
    const std::string name = fmt::format("a train from {} is on line {}", end.id, line_.id);
    const Fact on_line = [name](Observer& at) { return at.train(name); };
    std::vector<ClaimId> premises;
    const auto given_that = [&](const std::string& words, bool at_first, std::vector<Fact> any_of) {
      const Fact broken = [on_line, at_first, any_of = std::move(any_of)](Observer& at) {
        Bit unfounded = on_line(at);
        if (at_first) unfounded = unfounded && !at.circuit().earlier(unfounded);
        for (const Fact& each : any_of) unfounded = unfounded && !each(at);
        return unfounded;
      };
      premises.push_back(claims_.add({Standing::premise, "trains", fmt::format("{} only {}", name, words), broken}));
    };
    std::vector<Fact> departures;
    departures.reserve(end.locks.size());
    for (const Handshakes::Lock lock : end.locks) {
      departures.emplace_back(
          [stands = handshakes_.stands(lock)](Observer& at) { return at.circuit().earlier(stands(at)); });
    }
    given_that("after a departure that was still locked", true, std::move(departures));
    std::vector<Fact> detections;
    detections.reserve(line_.blocks.size());
    for (const SectionId block : line_.blocks) detections.push_back(long_not(reads(lines_of(block))));
    given_that("while some block has long not read clear", false, std::move(detections));
    given_that(fmt::format("while {} is not told to restore", far.id), false,
               {[restoring = far.wants.at(Verb::restore)](Observer& at) { return !at.value(restoring); }});

    std::vector<ClaimId> uses = premises;
    for (const auto* used : {&end.kept, &end.locked, &far.locked}) uses.insert(uses.end(), used->begin(), used->end());
    uses.push_back(far.following);
    property(
        "line-direction", fmt::format("line {0} stays set from {1} while a train from {1} is on it", line_.id, end.id),
        [on_line, set = end.has_line_set()](Observer& at) {
          const Bit present = on_line(at);
          return present && !set(at);
        },
        {.uses = uses}, end.locks.empty() ? std::vector<RouteId>{} : std::vector{end.locks.front()->route}, premises);
  }

  Survey& survey_;
  Claims& claims_;
  Handshakes& handshakes_;
  const railway::BlockLine& line_;
  std::array<LineEnd, 2> ends_;
};

}  // namespace

void add_requirements(Survey& survey, Claims& claims, Handshakes& handshakes) {
  for (const railway::BlockLineId line : survey.layout.lines.ids())
    LineRequirements(survey, claims, handshakes, line).add_all();
}

}  // namespace tappet::verify::prove::geographic::line
