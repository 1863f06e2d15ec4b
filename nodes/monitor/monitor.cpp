#include "nodes/monitor/monitor.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"
#include "nodes/chain.hpp"
#include "statecharts/boundary.hpp"

namespace tappet::nodes::monitor {
namespace {

/// An instruction that waited longer, because the monitor was paused or off the bus, may no longer be what is wanted.
constexpr auto longest_wait = std::chrono::seconds(2);
/// The bus's counters are sampled, and a failed store is tried again, once in this many steps.
constexpr std::uint64_t slow_beat = 20;
constexpr std::size_t most_breaches_kept = 1000;

Powers powers_with(const Sandbox* sandbox) {
  if (sandbox == nullptr) return {.commands = true};
  return {.commands = true, .sandbox = true, .faults = sandbox->fault_choices()};
}

BusReport report_of(const bus::Step& step, const bus::Endpoint* endpoint) {
  BusReport report{.measured = endpoint != nullptr};
  for (const bus::View& view : step.views) {
    report.nodes.add(
        {.member = !view.silent, .health = report.measured ? endpoint->peer_status(view.peer).health : bus::Health{}});
  }
  if (!report.measured) return report;
  for (const bus::Port channel : bus::channels) {
    const bus::ChannelStatus status = endpoint->channel_status(channel);
    report.channels[index_of(channel)] = {status.up, status.rejections};
    for (const bus::NodeId node : status.members) report.nodes[node].relayed[index_of(channel)] = true;
  }
  return report;
}

}  // namespace

Monitor::Monitor(const Installation& installation, Workstation& workstation, MonitorOptions options, Sandbox* sandbox)
    : installation_(&installation),
      workstation_(&workstation),
      options_(std::move(options)),
      sandbox_(sandbox),
      supervisor_(installation.station.layout, installation.logic),
      chronicle_(installation),
      exchange_(powers_with(sandbox)) {
  if (!options_.bars_file.empty()) {
    stored_ = bars_ = load_bars(options_.bars_file, installation);
    // A wrong path shows at once. A monitor that has run before must start even on a full disk.
    if (::access(options_.bars_file.c_str(), F_OK) != 0) store_bars(options_.bars_file, installation, bars_);
  }
  for (const railway::Device device : bars_.barred) workstation.desk().set_bar(device, true);
  std::set<std::string> reasons;
  for (const auto& [device, reason] : bars_.forced) {
    workstation.desk().force(device, true);
    if (reasons.insert(reason).second) next_.entries.push_back({Topic::alarm, "stops are forced: " + reason});
  }
  if (options_.recording) recorder_ = std::make_unique<Recorder>(installation, *options_.recording);

  next_.picture = std::make_shared<runtime::Picture>(workstation.picture());
  next_.bus = std::make_shared<BusReport>(BusReport{.nodes{installation.schedule.slots.size(), {}}});
  next_.notices = std::make_shared<Notices>();
  workstation.listen([this](const bus::Step& each) { step(each); });
}

void Monitor::step(const bus::Step& step) {
  rounds_ += 1 + step.missed;
  next_.round = step.round;
  if (workstation_->picture().revision() != next_.picture->revision()) {
    chronicle_.tell(*next_.picture, workstation_->picture(), next_.entries);
    next_.picture = std::make_shared<runtime::Picture>(workstation_->picture());
  }
  follow_errands();
  take_instructions();
  if (options_.supervise) supervise(step);
  keep_bars(next_.index % slow_beat == 0);
  sample_bus(step);
  publish();
}

void Monitor::finish() {
  publish();
  if (recorder_) recorder_->flush();
}

void Monitor::follow_errands() {
  for (const Outcome& outcome : workstation_->desk().outcomes()) {
    const std::string message = describe(installation_->station.layout, installation_->logic, outcome);
    const auto ours = tickets_.extract(outcome.number);
    if (ours.empty()) {
      // A scenario gives its orders at this desk too.
      if (outcome.result != Result::done) next_.entries.push_back({Topic::refused, message});
      continue;
    }
    Errand& errand = errands_.at(ours.mapped());
    errand.messages.push_back(message);
    if (outcome.result != Result::done)
      errand.progress = outcome.result == Result::refused ? Progress::refused : Progress::expired;
    if (--errand.orders_left > 0) continue;
    const bool summed_up = errand.progress == Progress::done && !errand.summary.empty();
    settle(ours.mapped(), errand.progress, summed_up ? errand.summary : joined(errand.messages, "; "));
    errands_.erase(ours.mapped());
  }
  if (workstation_->desk().busy()) return;
  for (const auto& [ticket, errand] : std::exchange(errands_, {}))
    settle(ticket, Progress::expired, "the monitor restarted before the answer came");
  tickets_.clear();
}

void Monitor::take_instructions() {
  for (const Exchange::Submission& given : exchange_.take_submissions()) {
    const std::string words = describe(*installation_, given.instruction);
    next_.entries.push_back({Topic::command, "the operator asks: " + words, given.ticket});
    if (Exchange::Clock::now() - given.given > longest_wait) {
      settle(given.ticket, Progress::expired, fmt::format("cannot {}: the monitor was off the bus; ask again", words));
      continue;
    }
    try {
      std::visit([&](const auto& instruction) { carry_out(given.ticket, instruction); }, given.instruction);
    } catch (const InputError& refusal) {
      settle(given.ticket, Progress::refused, fmt::format("cannot {}: {}", words, refusal.what()));
    }
  }
}

void Monitor::carry_out(Ticket ticket, const statecharts::Order& order) {
  tickets_[workstation_->desk().give(order)] = ticket;
  ++errands_[ticket].orders_left;
}

void Monitor::carry_out(Ticket ticket, const Move& move) {
  const statecharts::Logic& logic = installation_->logic;
  const auto chain = find_chain(installation_->station.layout, logic, workstation_->picture(), move.entry, move.exit);
  if (chain.empty()) throw InputError("no routes lead there");
  const auto routes = routes_to_request(logic, workstation_->picture(), chain);
  if (routes.empty()) throw InputError("it has been set already");
  for (const railway::RouteId route : routes) carry_out(ticket, {Verb::set, route});
}

void Monitor::carry_out(Ticket ticket, const Barring& barring) {
  workstation_->desk().set_bar(barring.device, barring.barred);
  keep_bars(true);
  std::string message = statecharts::words_for(installation_->station.layout, barring.device);
  message += barring.barred ? " is barred" : " is no longer barred by this operator";
  if (!barring.barred && bars_.forced.contains(barring.device)) message += ", but its forced stop stays until a reset";
  if (!store_trouble_.empty()) message += "; but " + store_trouble_;
  settle(ticket, Progress::done, message);
}

void Monitor::carry_out(Ticket ticket, ConfirmStanding /*unused*/) {
  const statecharts::Logic& logic = installation_->logic;
  std::set<railway::Device> waiting;
  for (const railway::RouteId route : logic.routes.ids()) {
    const bool heard = !workstation_->picture().silent(logic.route_indications[route].owner);
    if (heard && workstation_->state(route) == railway::RouteState::unknown)
      waiting.insert(statecharts::entrance_of(logic.routes[route]));
  }
  if (waiting.empty()) throw InputError("no signal is waiting after a restart");
  for (const railway::Device entrance : waiting) carry_out(ticket, {Verb::confirm_standing, entrance});
  errands_[ticket].summary = "the restarted signals have been told that all trains stand";
}

void Monitor::carry_out(Ticket ticket, Reset /*unused*/) {
  if (bars_.forced.empty()) throw InputError("no stop is forced");
  if (const auto standing = supervisor_.standing(); !standing.empty())
    throw InputError("a rule is still broken: " + standing.front());
  for (const auto& [device, reason] : std::exchange(bars_.forced, {})) workstation_->desk().force(device, false);
  settle(ticket, Progress::done, "the forced stops are lifted; each signal clears only on a new request");
}

void Monitor::carry_out(Ticket ticket, const Experiment& experiment) {
  if (sandbox_ == nullptr) throw InputError("this monitor has no simulated railway; use tappet run");
  sandbox_->perform(experiment);
  settle(ticket, Progress::done, "accepted: " + describe(*installation_, experiment));
}

void Monitor::settle(Ticket ticket, Progress progress, const std::string& message) {
  next_.entries.push_back({progress == Progress::done ? Topic::done : Topic::refused, message, ticket});
  exchange_.settle(ticket, {progress, message});
}

void Monitor::supervise(const bus::Step& step) {
  const auto fresh = [&](ObjectId object) {
    const bus::View& view = step.views[index_of(installation_->node_of(object))];
    return !view.silent && view.age == 0;
  };
  for (const Breach& breach : supervisor_.observe(workstation_->picture(), fresh, step.missed)) {
    for (const railway::Device device : breach.stops) {
      bars_.forced.try_emplace(device, breach.sentence);
      workstation_->desk().force(device, true);
    }
    next_.entries.push_back({Topic::finding, "stops are forced: " + breach.sentence});
    if (breaches_.size() < most_breaches_kept) breaches_.push_back(breach.sentence);
  }
}

void Monitor::keep_bars(bool retry) {
  bars_.barred = workstation_->desk().bars();
  if (options_.bars_file.empty() || (store_trouble_.empty() ? bars_ == stored_ : !retry)) return;
  try {
    store_bars(options_.bars_file, *installation_, bars_);
    stored_ = bars_;
    store_trouble_.clear();
  } catch (const InputError& error) {
    // The bars are imposed all the same.
    store_trouble_ =
        fmt::format("the bars are not stored, and a restart of the monitor would lose them: {}", error.what());
  }
}

void Monitor::sample_bus(const bus::Step& step) {
  const bool membership_changed = std::ranges::any_of(step.changed, [&](std::size_t view) {
    return next_.bus->nodes[step.views[view].peer].member == step.views[view].silent;
  });
  if (!membership_changed && next_.index % slow_beat != 0) return;
  BusReport report = report_of(step, workstation_->endpoint());
  if (report == *next_.bus) return;
  // The channels come up in the first second, which is no news.
  if (next_.index > slow_beat) Chronicle::tell(*next_.bus, report, next_.entries);
  next_.bus = std::make_shared<BusReport>(std::move(report));
}

Notices Monitor::own_notices() const {
  const railway::Layout& layout = installation_->station.layout;
  Notices notices;
  for (const railway::Device device : bars_.barred) notices.barred.push_back(device_element(layout, device).id);
  for (const auto& [device, reason] : bars_.forced)
    notices.forced.push_back({device_element(layout, device).id, reason});
  if (!store_trouble_.empty()) notices.alarms.push_back(store_trouble_);
  if (std::string trouble = recorder_ ? recorder_->trouble() : ""; !trouble.empty())
    notices.alarms.push_back(std::move(trouble));
  return notices;
}

void Monitor::publish() {
  next_.time =
      sandbox_ != nullptr ? sandbox_->now() : installation_->logic.timing.round * static_cast<Duration::rep>(rounds_);
  Notices notices = own_notices();
  if (sandbox_ != nullptr) sandbox_->report(next_, notices);
  for (const std::string& alarm : notices.alarms) {
    if (std::ranges::count(next_.notices->alarms, alarm) == 0) next_.entries.push_back({Topic::alarm, alarm});
  }
  if (notices != *next_.notices) next_.notices = std::make_shared<Notices>(std::move(notices));
  for (Entry& entry : next_.entries) {
    entry.number = ++entries_;
    entry.moment = next_.index;
    entry.time = next_.time;
  }

  const auto moment = std::make_shared<const Moment>(next_);
  next_.entries.clear();
  next_.trains.clear();
  ++next_.index;

  exchange_.publish(moment);
  if (recorder_) recorder_->record(moment);
  for (const auto& listener : listeners_) listener(*moment);
}

}  // namespace tappet::nodes::monitor
