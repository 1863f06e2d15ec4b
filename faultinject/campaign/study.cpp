#include "faultinject/campaign/study.hpp"

#include <fmt/core.h>

#include "railway/read.hpp"

namespace tappet::faultinject {
namespace {

Campaign without_path(Campaign campaign) {
  campaign.station.reset();
  return campaign;
}

}  // namespace

Study::Study(std::string station_yaml, Campaign campaign, std::size_t threads)
    : station_yaml_(std::move(station_yaml)),
      campaign_(without_path(std::move(campaign))),
      installation_(nodes::install(railway::parse_station(station_yaml_, "station.yaml"), campaign_.install)),
      catalogue_(installation_.logic.model),
      plan_(installation_, campaign_, threads) {
  if (campaign_.method == Method::mutants) mutants_.emplace(installation_, campaign_, catalogue_);
  // An empty list of objects is the answer to a change that needs no revalidation.
  if (size() == 0 && !(campaign_.objects && campaign_.objects->empty()))
    throw InputError("this campaign has no runs on this station; choose other --objects, --kinds or --faults");
}

void Study::prepare(std::size_t threads) {
  if (mutants_) mutants_->survey(threads);
}

Result Study::run(std::size_t number) const {
  if (mutants_) return mutants_->judge(number);
  const Run run = plan_.run(number);
  Playing playing{&catalogue_};
  if (run.blows.size() == 1) {
    playing.target = &plan_.targets()[run.blows.front().target];
    playing.kind = run.blows.front().kind;
  }
  return play(installation_, run.scenario, playing);
}

std::string Study::fingerprint() const {
  std::string text =
      fmt::format("{}{}{} {}", station_yaml_, to_yaml(campaign_), installation_.schedule.application, size());
  for (const ChartTransition& each : catalogue_.transitions()) text += fmt::format(" {}>{}", each.from, each.to);
  for (const Phase& phase : plan_.phases()) text += fmt::format(" {}", phase.at.count());
  // Two runs stand witness for the code of the charts, the yard and the checks.
  if (plan_.size() > 0) {
    for (const std::size_t number : {plan_.size() / 2, plan_.size() - 1}) {
      const Scenario scenario = plan_.run(number).scenario;
      text += fmt::format("{}{}", to_yaml(scenario), play(installation_, scenario).digest);
    }
  }
  return fmt::format("{:016x}", bus::hash_of(text));
}

}  // namespace tappet::faultinject
