#include "nodes/narrator.hpp"

#include <fmt/core.h>

#include <utility>

#include "base/text.hpp"
#include "nodes/sentences.hpp"
#include "statecharts/boundary.hpp"

namespace tappet::nodes {

std::string clock_text(Duration time) {
  const auto tenths = time / std::chrono::milliseconds(100);
  return fmt::format("{}:{:02}:{:02}.{}", tenths / 36'000, tenths / 600 % 60, tenths / 10 % 60, tenths % 10);
}

Narrator::Narrator(YardNode& yard, Voice voice)
    : yard_(&yard),
      voice_(std::move(voice)),
      silent_(yard.installation().logic.model.objects.size()),
      stopped_(yard.installation().logic.routes.size()),
      lines_(yard.installation().station.layout.lines.size()),
      roads_(yard.yard().layout().crossings.size()) {
  yard.listen([this] { tell_of_round(); });
  follow(yard.workstation());
}

void Narrator::follow(Workstation& workstation) {
  workstation.listen([this, &workstation](const bus::Step&) {
    if (!yard_->started()) return;
    const Installation& installation = yard_->installation();
    for (const Outcome& outcome : workstation.desk().outcomes()) {
      say(describe(installation.station.layout, installation.logic, outcome));
    }
  });
}

void Narrator::tell_of_round() {
  for (const railway::TrainEvent& event : yard_->yard().events())
    say(train_sentence(yard_->yard().layout(), yard_->installation().logic, event));
  for (const railway::CrossingId id : roads_.ids()) {
    const railway::RoadState state = yard_->yard().equipment().guard(id).state();
    const railway::RoadState before = std::exchange(roads_[id], state);
    const bool settled = state == railway::RoadState::open || state == railway::RoadState::closed;
    if (state == before || !settled) continue;
    say(statecharts::words_for(yard_->yard().layout(), id) +
        (state == railway::RoadState::open ? " is open to the road" : " is closed to the road"));
  }
  for (const auto& hazards = yard_->oracle().hazards(); hazards_told_ < hazards.size(); ++hazards_told_) {
    say("HAZARD: " + hazards[hazards_told_].sentence);
  }
  const std::uint64_t revision = yard_->workstation().picture().revision();
  if (revision != revision_told_) tell_of_picture();
  revision_told_ = revision;
}

void Narrator::tell_of_picture() {
  const statecharts::Logic& logic = yard_->installation().logic;
  const runtime::Picture& picture = yard_->workstation().picture();

  for (const ObjectId object : logic.model.objects.ids()) {
    if (picture.silent(object) == silent_[object]) continue;
    silent_[object] = picture.silent(object);
    say(logic.model.objects[object].id + (silent_[object] ? " is silent" : " is back on the bus"));
  }
  for (const railway::RouteId route : logic.routes.ids()) {
    const statecharts::RouteIndications& shown = logic.route_indications[route];
    const bool stopped = picture.holds(shown.stopped);
    if (stopped && !stopped_[route])
      say(stop_sentence(logic.routes[route], joined(picture.why_not(shown.proved), "; ")));
    stopped_[route] = stopped;
  }
  for (const railway::BlockLineId line : lines_.ids()) {
    const LineState state = state_of(logic, line, picture);
    if (std::exchange(lines_[line], state) != state) say(describe(yard_->yard().layout(), line, state));
  }
  for (const auto& [device, shown] : logic.devices) {
    const bool alarm = picture.holds(shown.alarm);
    if (alarm && !alarmed_[device]) say("ALARM: " + alarm_sentence(yard_->yard().layout(), logic, device, picture));
    alarmed_[device] = alarm;
  }
}

}  // namespace tappet::nodes
