#include "faultinject/director.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "nodes/chain.hpp"
#include "nodes/narrator.hpp"
#include "nodes/segments.hpp"
#include "statecharts/boundary.hpp"

namespace tappet::faultinject {
namespace {

using nodes::Verb;
using railway::Device;
using railway::RouteId;

std::string located(const Origin& origin, const std::string& sentence) {
  return origin.file.empty() ? sentence : fmt::format("{}: {}", to_string(origin), sentence);
}

}  // namespace

Director::Director(nodes::YardNode& yard, nodes::Workstation& signaller, Injector& injector, std::uint64_t seed,
                   Injector::Announcer announcer)
    : yard_(&yard),
      signaller_(&signaller),
      injector_(&injector),
      seed_(seed),
      announcer_(std::move(announcer)),
      examiner_(yard, signaller, injector) {
  signaller.listen([this](const bus::Step&) {
    for (const nodes::Outcome& outcome : signaller_->desk().outcomes()) {
      if (const auto* route = std::get_if<RouteId>(&outcome.order.target))
        refusals_[*route] = outcome.result != nodes::Result::done;
    }
  });
}

void Director::append(const ScenarioStep& step) {
  Cue cue{step, prepare(step)};
  for (const auto& [element, state] : step.expected)
    cue.expectations.push_back(expect(*yard_, refusals_, element, state, step.origin));
  cues_.push_back(std::move(cue));
}

std::function<void()> Director::prepare(const ScenarioStep& step) {
  const statecharts::Logic& logic = yard_->installation().logic;
  const railway::Layout& layout = yard_->installation().station.layout;
  const auto for_route = [&](Verb verb) {
    return [this, order = nodes::Order{verb, route_named(logic, step.subject, step.origin)}] { give(order); };
  };

  switch (step.action) {
    case Action::set: return step.detail.empty() ? for_route(Verb::set) : prepare_chain(step);
    case Action::cancel: return for_route(Verb::cancel);
    case Action::release: return for_route(Verb::release);
    case Action::confirm_release: return for_route(Verb::confirm_release);
    case Action::throw_point: {
      const Device point = nodes::point_named(layout, step.subject, step.origin);
      return [this, order = nodes::Order{step.detail == "normal" ? Verb::throw_normal : Verb::throw_reverse, point}] {
        give(order);
      };
    }
    case Action::direct:
      return [this, order = nodes::direction_order(layout, logic, step.subject, step.detail, step.origin)] {
        give(order);
      };
    case Action::bar:
    case Action::unbar: {
      const Device device = nodes::barrable_named(layout, logic, step.subject, step.origin);
      return [this, device, barred = step.action == Action::bar] { signaller_->desk().set_bar(device, barred); };
    }
    case Action::line:
      return [this, order = nodes::line_order(layout, step.subject, step.detail, step.origin)] { give(order); };
    case Action::confirm_standing: return [this] { confirm_standing(); };
    case Action::train: return prepare_train(step);
    case Action::traffic: return [this, on = step.subject == "on"] { switch_traffic(on); };
    case Action::fault: {
      Fault fault = parse_fault(step.subject + "@0s", step.origin);
      injector_->check(fault);
      return [this, fault]() mutable {
        fault.at = yard_->now();
        injector_->add(fault);
        injector_->apply_due();
      };
    }
    case Action::repair: {
      const bool injected = std::ranges::any_of(cues_, [&](const Cue& cue) {
        return cue.step.action == Action::fault && parse_fault(cue.step.subject + "@0s").target == step.subject;
      });
      if (!injected)
        throw InputError(step.origin,
                         fmt::format("no earlier step has a fault on {} to repair", in_quotes(step.subject)));
      return [this, target = step.subject] { injector_->repair(target); };
    }
    case Action::say:
      return [this, text = step.subject] {
        if (announcer_) announcer_(text);
      };
    case Action::check: return [this, check = check_named(step.subject)] { examiner_.begin(check); };
    case Action::expect: break;
  }
  return {};
}

std::function<void()> Director::prepare_chain(const ScenarioStep& step) {
  const auto chain = [this, entry = nodes::limit_named(yard_->yard().layout(), step.subject, step.origin),
                      exit = nodes::limit_named(yard_->yard().layout(), step.detail, step.origin)] {
    return nodes::find_chain(yard_->installation().station.layout, yard_->installation().logic, signaller_->picture(),
                             entry, exit);
  };
  if (chain().empty())
    throw InputError(step.origin, fmt::format("no routes lead from {} to {}", step.subject, step.detail));
  return [this, chain] {
    for (const RouteId route : nodes::routes_to_request(yard_->installation().logic, signaller_->picture(), chain())) {
      give({Verb::set, route});
    }
  };
}

std::function<void()> Director::prepare_train(const ScenarioStep& step) {
  const railway::Limit where = nodes::limit_named(yard_->yard().layout(), step.subject, step.origin);
  if (const auto* signal = std::get_if<railway::SignalId>(&where)) {
    return [this, signal = *signal, step] {
      if (!yard_->yard().place_train(signal)) fail(step.origin, "there is no room for a train at " + step.subject);
    };
  }
  const auto end = std::get<railway::PlaceId>(where);
  if (!yard_->installation().admits_trains(end))
    throw InputError(step.origin,
                     fmt::format("no train can enter at {}: it is not a line end with a signal inward", step.subject));
  return [this, end] { yard_->send_train(end); };
}

void Director::give(const nodes::Order& order) {
  if (const auto* route = std::get_if<RouteId>(&order.target)) refusals_.erase(*route);
  signaller_->desk().give(order);
}

void Director::confirm_standing() {
  for (const auto& [order, line] : yard_->installation().logic.operators.front().commands) {
    if (order.verb == Verb::confirm_standing) give(order);
  }
}

void Director::switch_traffic(bool on) {
  std::optional<railway::Traffic>& traffic = yard_->traffic();
  if (on && !traffic) traffic.emplace(yard_->installation().station, seed_);
  if (traffic) traffic->set_admitting(on);
}

void Director::play() {
  if (!yard_->yard().events().empty()) examiner_.watch_trains();
  const Duration now = yard_->now();
  for (; !finished(); ++next_) {
    const Cue& cue = cues_[next_];
    if (!begun_) {
      if (now < cue.step.at.value_or(now) || now < last_ended_ + cue.step.after) return;
      begun_ = now;
      if (cue.act) cue.act();
    }
    if (!judge(cue)) return;
    begun_.reset();
    last_ended_ = now;
  }
}

bool Director::judge(const Cue& cue) {
  if (cue.step.action == Action::check) {
    const bool ended = examiner_.proceed();
    tell_of_check(cue.step);
    return ended;
  }
  const auto unmet = std::ranges::find_if(cue.expectations, [](const Expectation& each) { return !each.holds(); });
  const bool window_over = yard_->now() >= begun_.value() + cue.step.window;
  if (unmet == cue.expectations.end()) return !cue.step.throughout || window_over;
  if (!cue.step.throughout && !window_over) return false;
  fail(cue.step.origin,
       fmt::format("expected {{{}}}, but at {} {}", unmet->wanted, nodes::clock_text(yard_->now()), unmet->found()));
  return true;
}

void Director::tell_of_check(const ScenarioStep& step) {
  for (const auto& breaches = examination().breaches; breaches_told_ < breaches.size(); ++breaches_told_)
    fail(step.origin, breaches[breaches_told_].sentence);
  if (!announcer_) return;
  for (const auto& untried = examination().untried; untried_told_ < untried.size(); ++untried_told_) {
    announcer_(fmt::format("{}: route {} is not tried, because no test train can be brought to it", step.subject,
                           yard_->installation().logic.routes[untried[untried_told_]].id));
  }
}

void Director::fail(const Origin& origin, const std::string& sentence) {
  failures_.push_back(located(origin, sentence));
  if (announcer_) announcer_("FAILED: " + failures_.back());
}

std::optional<std::string> Director::undecided() const {
  for (std::size_t cue = next_; cue < cues_.size(); ++cue) {
    if (cues_[cue].step.action == Action::expect || cues_[cue].step.action == Action::check) {
      return located(cues_[cue].step.origin,
                     "the run ended before this expectation was decided; let it run for longer");
    }
  }
  return std::nullopt;
}

}  // namespace tappet::faultinject
