#include "verify/prove/signal_box/hand_back.hpp"

#include <fmt/core.h>

namespace tappet::verify::prove::signal_box {
namespace {

class HandBack {
 public:
  HandBack(Survey& survey, Claims& claims, const Meetings& meetings, const statecharts::signal_box::Resource& resource)
      : survey_(survey),
        claims_(claims),
        meetings_(meetings),
        resource_(resource),
        telling_(at_box_of(resource.ways_out.front(), "hand-back " + resource.name + ".telling")),
        abandoned_(at_box_of(resource.ways_in.front(), "abandoned " + resource.name)),
        permit_(survey.writer(at_box_of(resource.ways_in.front(), "permit " + resource.name + ".taken"))) {}

  void add_all(Waits& waits) {
    std::vector<ClaimId> uses =
        waits.of_abandonment(abandoned_, resource_.name, resource_.ways_in.front(), resource_.sections);
    uses.push_back(add_word_of_a_train());
    for (const railway::SectionId section : resource_.sections) add_taken(section, std::nullopt);
    for (const RouteId route : resource_.ways_in) {
      add_taken(first_section(route), route);
      add_no_pass(route, uses);
    }
  }

 private:
  [[nodiscard]] VariableId at_box_of(RouteId route, const std::string& name) const {
    return find_variable(survey_.model, owner_of(survey_.model, meetings_.pass_of(route)), name).value();
  }
  [[nodiscard]] railway::SectionId first_section(RouteId route) const { return survey_.routes[route].sections.front(); }

  /// In the box's step before this one, which is what its permits and hand-backs read.
  [[nodiscard]] Fact was_granted(RouteId route) const {
    return [granted = survey_.state(meetings_.pass_of(route), "granted")](Observer& at) {
      return at.circuit().earlier(at.value(granted));
    };
  }

  ClaimId add_word_of_a_train() {
    const CellId word = survey_.writer(telling_);
    Scope scope;
    scope.keep(survey_.model, word);
    std::vector<std::pair<Fact, VariableId>> ways;
    ways.reserve(resource_.ways_out.size());
    for (const RouteId route : resource_.ways_out) {
      const VariableId occupied = survey_.line(first_section(route), Line::occupied).value();
      ways.emplace_back(was_granted(route), occupied);
      scope.add(survey_.ways_to(word, {occupied}));
      scope.cells.insert(meetings_.pass_of(route));
    }
    return claims_.add(
        {Standing::property,
         "hand-back",
         fmt::format("the next box begins to hand back resource {} only when a pass out of it is granted, and the "
                     "first section of that route reads occupied",
                     resource_.name),
         [ways, telling = telling_, rounds = survey_.window()](Observer& at) {
           Bit unfounded = at.value(telling) && !at.circuit().earlier(at.value(telling));
           for (const auto& [granted, occupied] : ways) {
             const Bit untrodden = at.circuit().throughout(!at.live(occupied), rounds);
             unfounded = unfounded && (untrodden || !granted(at));
           }
           return unfounded;
         },
         {std::move(scope)},
         resource_.ways_out});
  }

  /// A train is seen in the resource or, given a route, to take the pass for it.
  void add_taken(railway::SectionId section, std::optional<RouteId> route) {
    const VariableId occupied = survey_.logic.devices.at(section).occupied.variable();
    Scope scope{{permit_, survey_.writer(occupied)}, {survey_.pin(permit_, "entered"), survey_.pin(permit_, "vacant")}};
    if (route) scope.cells.insert(meetings_.pass_of(*route));
    claims_.add(
        {Standing::property,
         "hand-back",
         fmt::format("the permit for resource {} is not home while its box sees {} occupied{}", resource_.name,
                     survey_.words(section), route ? " under the pass for route " + survey_.routes[*route].id : ""),
         [occupied, home = survey_.state(permit_, "home"), box = owner_of(survey_.model, permit_),
          granted = route ? was_granted(*route) : Fact()](Observer& at) {
           const Bit unnoticed = at.live(home) && at.view(box, occupied);
           return granted ? unnoticed && granted(at) : unnoticed;
         },
         {std::move(scope)},
         {route.value_or(resource_.ways_in.front())}});
  }

  void add_no_pass(RouteId route, const std::vector<ClaimId>& uses) {
    Scope scope = meetings_.granting_scope(route);
    scope.cells.insert({permit_, survey_.writer(telling_)});
    for (const char* input : {"vacant", "telling", "abandoned"}) scope.pins.insert(survey_.pin(permit_, input));
    Fact broken = [telling = telling_, abandoned = abandoned_, taken = survey_.state(permit_, "taken"),
                   unknown = survey_.state(permit_, "unknown"),
                   setting = survey_.state(meetings_.pass_of(route), "setting"),
                   rounds = survey_.window()](Observer& at) {
      const Bit untold = at.circuit().throughout(!at.live(telling), rounds);
      const Bit excused = at.value(abandoned) || at.value(unknown);
      const Bit owed = at.circuit().since(at.value(taken), untold && !excused);
      return owed && at.value(setting) && !at.circuit().earlier(at.value(setting));
    };
    claims_.add({Standing::property,
                 "hand-back",
                 fmt::format("route {} gets no pass until the permit for resource {} has come back from the next box, "
                             "or has been abandoned, or its box has restarted",
                             survey_.routes[route].id, resource_.name),
                 std::move(broken),
                 {std::move(scope), uses},
                 {route}});
  }

  Survey& survey_;
  Claims& claims_;
  const Meetings& meetings_;
  const statecharts::signal_box::Resource& resource_;
  VariableId telling_;
  VariableId abandoned_;
  CellId permit_;
};

}  // namespace

void add_hand_back(Survey& survey, Claims& claims, const Meetings& meetings, Waits& waits,
                   const statecharts::signal_box::Resource& resource) {
  if (resource.ways_out.empty() || !std::holds_alternative<railway::SignalId>(resource.end)) return;
  HandBack(survey, claims, meetings, resource).add_all(waits);
}

}  // namespace tappet::verify::prove::signal_box
