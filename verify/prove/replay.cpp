#include <fmt/core.h>

#include "base/error.hpp"
#include "base/text.hpp"
#include "statecharts/boundary.hpp"
#include "verify/prove/counterexample.hpp"

namespace tappet::verify::prove {
namespace {

/// Tells what is done to the station, and each change of a chart or an output that follows.
class Narrator {
 public:
  Narrator(const statecharts::Logic& logic, const Claim& property, const Rig& rig) : model_(&logic.model), rig_(&rig) {
    const auto follow_chart = [&](Term term) {
      model_->conditions.for_each_variable(term, [&](VariableId variable) {
        const auto writer = model_->variables[variable].writer;
        if (!writer) return;
        for (const VariableId state : model_->cells[*writer].outputs) followed_[state] = rig.value(state);
      });
    };
    for (const RouteId route : property.routes) follow_chart(logic.route_indications[route].proceed);
    for (const statecharts::LockIndication& lock : logic.locks) {
      if (std::ranges::count(property.routes, lock.route) > 0) follow_chart(lock.held);
    }
    for (const statecharts::FieldLine& line : logic.field) {
      if (is_output(line.line)) followed_[line.variable] = rig.value(line.variable);
    }
  }

  void tell(std::size_t round, const Moment& moment, std::vector<Happening>& story) {
    const auto say = [&](std::string sentence) { story.push_back({round, std::move(sentence)}); };
    const auto id = [&](ObjectId object) { return model_->objects[object].id; };
    for (const auto& [input, value] : moment.inputs)
      say((value ? "" : "no longer: ") + model_->variables[input].meaning);
    for (const auto& [fact, value] : moment.train_facts) say((value ? "" : "no longer: ") + fact);
    for (const ObjectId object : moment.disturbance.paused) say(id(object) + " misses the round");
    for (const ObjectId object : moment.disturbance.restarted) say(id(object) + " restarts");
    for (const auto& [link, age] : moment.disturbance.ages) {
      say(age == Disturbance::silent ? fmt::format("{} does not hear {}", id(link.reader), id(link.writer))
                                     : fmt::format("{} hears {} as it was in round {}", id(link.reader),
                                                   id(link.writer), static_cast<std::int64_t>(round) - 1 - age));
    }

    // A chart lists a state before those inside it, so the last to rise says most.
    std::map<std::optional<CellId>, VariableId> risen;
    for (auto& [variable, was] : followed_) {
      if (!std::exchange(was, rig_->value(variable)) && was) risen[model_->variables[variable].writer] = variable;
    }
    for (const auto& [cell, variable] : risen) say("-> " + model_->variables[variable].meaning);
  }

 private:
  const runtime::Model* model_;
  const Rig* rig_;
  std::map<VariableId, bool> followed_;
};

/// A search records only the facts that the property and its premises read. Any other would be told, and not judged.
void require_known_facts(const Counterexample& counterexample, const Unknowns& read) {
  for (std::size_t round = 0; round < counterexample.rounds.size(); ++round) {
    for (const auto& [fact, value] : counterexample.rounds[round].train_facts) {
      if (read.train_facts.contains(fact)) continue;
      throw InputError(
          fmt::format("round {} of the counterexample: the property knows no train fact {}; prove it again", round + 1,
                      in_quotes(fact)));
    }
  }
}

}  // namespace

runtime::Picture picture_of(const runtime::Model& model, const std::function<bool(VariableId)>& value) {
  runtime::Picture picture(model);
  for (const ObjectId id : model.objects.ids()) {
    const runtime::Object& object = model.objects[id];
    std::vector<std::byte> image(object.image_size);
    for (std::size_t bit = 0; bit < object.variables.size(); ++bit)
      runtime::set_bit(image, bit, value(object.variables[bit]));
    picture.show(id, image);
  }
  return picture;
}

Replay replay(const statecharts::Logic& logic, const Claims& claims, ClaimId property,
              const Counterexample& counterexample) {
  // The property alone is a circuit here. All that it reads comes from the engines.
  Circuit circuit;
  Observer observer(circuit, logic.model);
  const Bit broken = violation(observer, claims, property, claims[property].premises);
  const Unknowns& read = observer.unknowns();
  require_known_facts(counterexample, read);
  Evaluator judge(circuit);

  Rig rig(logic);
  rig.bring_to_rest();
  Narrator narrator(logic, claims[property], rig);
  const auto value_of = [&](VariableId variable) { return rig.value(variable); };
  Replay result{.pictures = {picture_of(logic.model, value_of)}};
  for (std::size_t round = 1; round <= counterexample.rounds.size() && !result.broken_in; ++round) {
    const Moment& moment = counterexample.rounds[round - 1];
    Disturbance disturbance = moment.disturbance;
    for (const ObjectId object : logic.model.objects.ids()) {
      if (!counterexample.running.contains(object)) disturbance.paused.insert(object);
    }
    for (const auto& [input, value] : moment.inputs) rig.sense(input, value);
    rig.run(disturbance);
    narrator.tell(round, moment, result.story);
    result.pictures.push_back(picture_of(logic.model, value_of));

    for (const auto& [variable, bit] : read.values) judge.set(bit, rig.value(variable));
    for (const auto& [view, bit] : read.views) judge.set(bit, rig.view(view.first, view.second));
    for (const auto& [object, bit] : read.pauses) judge.set(bit, disturbance.paused.contains(object));
    for (const auto& [fact, value] : moment.train_facts) judge.set(read.train_facts.at(fact), value);
    judge.step();
    if (!judge[broken]) continue;
    result.broken_in = round;
    result.story.push_back({round, "the property is broken"});
  }
  return result;
}

}  // namespace tappet::verify::prove
