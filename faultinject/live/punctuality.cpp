#include "faultinject/live/punctuality.hpp"

#include <algorithm>

namespace tappet::faultinject {
namespace {

/// A block signal returns to stop whenever its line is released or reversed, which holds up no train.
bool line_given_up(const nodes::YardNode& yard, railway::SignalId signal) {
  const statecharts::Logic& logic = yard.installation().logic;
  if (!yard.yard().layout().signals[signal].automatic) return false;
  const auto route = std::ranges::find(logic.routes, railway::Limit(signal), &railway::Route::entry);
  return yard.workstation().picture().holds(logic.directions.at(route->direction.value()).neutral);
}

}  // namespace

using railway::SignalId;

PunctualityWatch::PunctualityWatch(nodes::YardNode& yard, Excuse excuse)
    : yard_(&yard),
      excuse_(std::move(excuse)),
      records_(yard.installation().controllers.size()),
      awaits_train_(yard.yard().layout().signals.size()),
      at_proceed_(awaits_train_.size()) {
  yard.workstation().listen([this](const bus::Step& step) { observe(step); });
  yard.listen([this] { observe_signals(); });
}

void PunctualityWatch::observe(const bus::Step& step) {
  if (!yard_->started()) return;
  bool missed = false;
  bool any_healthy = false;
  for (const bus::NodeId controller : records_.ids()) {
    const bus::View& view = step.views[index_of(controller)];
    Record& record = records_[controller];
    const bool late = view.silent || view.age > 0;
    const bool fell_silent = !std::exchange(record.silent, view.silent) && view.silent;
    if (excuse_(controller) || (late && record.recovering > 0)) {
      disturb(controller);
    } else if (record.recovering > 0) {
      --record.recovering;
    } else {
      any_healthy = true;
      missed = missed || late;
      if (fell_silent) ++counts_.false_silences;
    }
  }
  if (any_healthy) counts_.missed_rounds += step.missed + (missed ? 1 : 0);
}

void PunctualityWatch::observe_signals() {
  const railway::Yard& yard = yard_->yard();
  for (const railway::TrainEvent& event : yard.events()) {
    const auto* signal = std::get_if<SignalId>(&event.at);
    if (signal != nullptr && event.kind == railway::TrainEventKind::passed) awaits_train_[*signal] = false;
  }
  for (const railway::Device device : yard.changed()) {
    const auto* signal = std::get_if<SignalId>(&device);
    if (signal == nullptr || yard.layout().signals[*signal].kind != railway::SignalKind::main) continue;
    const bool proceed = yard.aspect(*signal) != railway::Aspect::stop;
    if (proceed == at_proceed_[*signal]) continue;
    if (!proceed && awaits_train_[*signal] && !line_given_up(*yard_, *signal)) ++counts_.signals_put_back;
    at_proceed_[*signal] = proceed;
    awaits_train_[*signal] = proceed;
  }
}

}  // namespace tappet::faultinject
