#include "verify/prove/rig.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"

namespace tappet::verify::prove {
namespace {

using statecharts::Line;

/// More than any handshake takes.
constexpr std::uint64_t handshake_rounds = 100;

}  // namespace

Rig::Rig(const statecharts::Logic& logic)
    : logic_(&logic), hosts_(logic.model.objects.size()), inputs_(logic.model.variables.size()) {
  for (const ObjectId object : hosts_.ids()) {
    hosts_[object].slice = slice_of(logic.model, std::span(&object, 1));
    hosts_[object].sent.resize(logic.timing.hold + 1);
    start(object);
  }
  for (const statecharts::FieldLine& line : logic.field) lines_[{line.device, line.line}] = line.variable;
  for (const runtime::Cell& cell : logic.model.cells) longest_timer_ = std::max(longest_timer_, index_of(cell.delay));
}

VariableId Rig::address_of(VariableId variable) const {
  return address_in(hosts_[logic_->model.variables[variable].object].slice, logic_->model, variable);
}

void Rig::start(ObjectId object) {
  Host& host = hosts_[object];
  host.engine = std::make_unique<runtime::Engine>(host.slice);
  host.views.assign(host.slice.heard.size(), {});
  host.born = round_;
  for (const VariableId variable : logic_->model.objects[object].variables) {
    if (inputs_[variable]) host.engine->sense(address_of(variable), true);
  }
}

void Rig::sense(VariableId input, bool value) {
  inputs_[input] = value;
  hosts_[logic_->model.variables[input].object].engine->sense(address_of(input), value);
}

void Rig::listen(ObjectId reader, const Disturbance& disturbance) {
  Host& host = hosts_[reader];
  for (std::size_t index = 0; index < host.views.size(); ++index) {
    const ObjectId writer = host.slice.heard[index].object;
    View& view = host.views[index];
    const auto chosen = disturbance.ages.find({reader, writer});
    const std::uint32_t age = chosen != disturbance.ages.end() ? chosen->second : 0;

    const Frame none;
    const Frame* frame = &none;
    if (age != Disturbance::silent) {
      const std::int64_t made = round_ - 1 - age;
      if (age > logic_->timing.hold || (made < view.newest && made >= host.born)) {
        throw InputError(fmt::format("{} cannot see {} {} rounds late: a view is never older than the hold or the last",
                                     logic_->model.objects[reader].id, logic_->model.objects[writer].id, age));
      }
      view.newest = std::max(view.newest, made);
      if (made >= host.born) frame = &hosts_[writer].sent[age];
    }
    if (*frame == view.frame) continue;
    view.frame = *frame;
    host.engine->hear(index, view.frame ? std::span(*view.frame) : std::span<const std::byte>());
  }
}

void Rig::run(const Disturbance& disturbance) {
  for (const ObjectId object : hosts_.ids()) {
    if (disturbance.paused.contains(object)) continue;
    if (disturbance.restarted.contains(object)) start(object);
    listen(object, disturbance);
  }
  changed_ = false;
  for (const ObjectId object : hosts_.ids()) {
    Host& host = hosts_[object];
    Frame frame;
    if (!disturbance.paused.contains(object)) {
      frame = host.sent.front();
      if (host.engine->step() || !frame) {
        const std::span<const std::byte> image = host.engine->published();
        frame = std::make_shared<const std::vector<std::byte>>(image.begin(), image.end());
        changed_ = true;
      }
    }
    host.sent.pop_back();
    host.sent.push_front(std::move(frame));
  }
  ++round_;
}

bool Rig::value(VariableId variable) const {
  return hosts_[logic_->model.variables[variable].object].engine->value(address_of(variable));
}

bool Rig::view(ObjectId reader, VariableId variable) const {
  const runtime::Variable& definition = logic_->model.variables[variable];
  const std::size_t bit = definition.bit - (logic_->model.objects[definition.object].image_start * 8);
  const Host& host = hosts_[reader];
  for (std::size_t index = 0; index < host.views.size(); ++index) {
    const Frame& frame = host.views[index].frame;
    if (host.slice.heard[index].object == definition.object) return frame && runtime::bit_at(*frame, bit);
  }
  return false;
}

bool Rig::holds(Term term) const {
  return logic_->model.conditions.holds(term, [this](VariableId variable) { return value(variable); });
}

Indexed<VariableId, bool> Rig::values() const {
  Indexed<VariableId, bool> all(inputs_.size());
  for (const VariableId variable : all.ids()) all[variable] = value(variable);
  return all;
}

/// Points, lamps and level crossings obey within a round.
void Rig::answer_outputs() {
  for (const statecharts::FieldLine& output : logic_->field) {
    const auto answer = [&](Line yes, Line no, bool reading) {
      sense(lines_.at({output.device, yes}), reading);
      sense(lines_.at({output.device, no}), !reading);
    };
    if (output.line == Line::open_road) {
      sense(lines_.at({output.device, Line::road_lit}), !value(output.variable));
      if (lines_.contains({output.device, Line::barriers_up}))
        answer(Line::barriers_up, Line::barriers_down, value(output.variable));
    }
    if (output.line == Line::show_proceed) answer(Line::proceed_lit, Line::red_lit, value(output.variable));
    if ((output.line == Line::drive_normal || output.line == Line::drive_reverse) && value(output.variable)) {
      answer(Line::detected_normal, Line::detected_reverse, output.line == Line::drive_normal);
    }
  }
}

bool Rig::run_until(const std::function<bool()>& done) {
  for (std::uint64_t left = 2 * (longest_timer_ + handshake_rounds); left > 0 && !done(); --left) {
    if (changed_) answer_outputs();
    run();
  }
  return done();
}

bool Rig::order(const statecharts::Order& order) {
  const statecharts::CommandLine& line = logic_->operators.front().commands.at(order);
  if (!run_until([&] { return holds(line.armed); })) return false;
  sense(line.raised, true);
  const bool accepted = run_until([&] { return holds(line.acknowledged); }) && holds(line.accepted);
  sense(line.raised, false);
  return accepted;
}

void Rig::bring_to_rest() {
  for (const statecharts::FieldLine& line : logic_->field) {
    if (line.line == Line::clear || line.line == Line::detected_normal || line.line == Line::closure_in_time ||
        holds_at_rest(line.line))
      sense(line.variable, true);
  }
  const auto wait_for_quiet = [this](std::uint64_t rounds) {
    std::uint64_t quiet = 0;
    return run_until([&] { return (quiet = changed_ ? 0 : quiet + 1) > rounds; });
  };
  wait_for_quiet(handshake_rounds);
  for (const auto& [order, line] : logic_->operators.front().commands) {
    if (order.verb == statecharts::Verb::confirm_standing) sense(line.raised, true);
  }
  changed_ = true;
  wait_for_quiet(handshake_rounds);
  for (const auto& [order, line] : logic_->operators.front().commands) sense(line.raised, false);
  changed_ = true;
  wait_for_quiet(longest_timer_ + 1);
}

}  // namespace tappet::verify::prove
