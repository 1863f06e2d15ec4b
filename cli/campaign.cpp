#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <fstream>

#include "base/files.hpp"
#include "cli/campaign_report.hpp"
#include "cli/installation_options.hpp"
#include "cli/output.hpp"
#include "cli/station_options.hpp"
#include "faultinject/campaign/journal.hpp"
#include "faultinject/campaign/live_sample.hpp"
#include "faultinject/campaign/report.hpp"
#include "faultinject/campaign/slurm.hpp"
#include "railway/yaml/station_file.hpp"

namespace tappet::cli {
namespace {

using namespace std::chrono_literals;
using faultinject::Campaign;
using faultinject::Method;

/// A bar on a terminal, and elsewhere a line now and then for the log.
class Progress {
 public:
  void operator()(std::size_t done, std::size_t of) {
    const auto now = std::chrono::steady_clock::now();
    if (!resumed_) {
      resumed_ = done;
      if (done > 0) fmt::print(stderr, "resuming: {} of {} runs are done\n", done, of);
    }
    if (done == of && shown_ != begun_ && terminal_) fmt::print(stderr, "\r\033[K");
    if (done == of || done == *resumed_ || now - shown_ < (terminal_ ? 100ms : 30'000ms)) return;
    shown_ = now;
    constexpr std::size_t width = 30;
    const double left =
        in_seconds(now - begun_) * static_cast<double>(of - done) / static_cast<double>(done - *resumed_);
    const std::string figures =
        fmt::format("{} of {} runs, about {} left", done, of,
                    format_duration(std::chrono::ceil<std::chrono::seconds>(from_seconds(left))));
    if (terminal_) {
      fmt::print(stderr, "\r[{:<{}}] {}\033[K", std::string(width * done / of, '#'), width, figures);
    } else {
      fmt::print(stderr, "{}\n", figures);
    }
  }

 private:
  bool terminal_ = isatty(STDERR_FILENO) != 0;
  std::chrono::steady_clock::time_point begun_ = std::chrono::steady_clock::now();
  std::chrono::steady_clock::time_point shown_ = begun_;
  std::optional<std::size_t> resumed_;
};

/// A pipe can be read only once, and so is taken for a station.
bool is_campaign_file(const std::string& path) {
  if (!std::filesystem::is_regular_file(path)) return false;
  std::string start(std::size_t{1} << 16U, ' ');
  std::ifstream(path).read(start.data(), std::ssize(start));
  std::erase(start, '\0');
  return start.find("tappet_campaign") != std::string::npos;
}

void apply_flags(const Arguments& arguments, Campaign& campaign) {
  if (arguments.has("--pairs") + arguments.has("--runs") + arguments.has("--mutants") > 1)
    throw InputError("--pairs, --runs and --mutants each choose the method; give one, and --sample N to shorten it");
  if (arguments.has("--objects") && arguments.has("--changed-from"))
    throw InputError("--objects and --changed-from each choose the objects; give only one");
  if (arguments.has("--pairs")) campaign.method = Method::pairs;
  if (arguments.has("--mutants")) campaign.method = Method::mutants;
  if (const auto runs = arguments.number("--runs", 1, faultinject::most_runs)) {
    campaign.method = Method::random;
    campaign.runs = *runs;
  }
  if (const auto name = arguments.text("--faults")) campaign.faults = faultinject::fault_class_named(*name);
  if (arguments.has("--kinds") || arguments.has("--faults")) campaign.kinds.clear();
  for (const std::string& name : arguments.listed("--kinds")) campaign.kinds.push_back(&faultinject::fault_kind(name));
  if (arguments.has("--objects")) campaign.objects = arguments.listed("--objects");
  if (const auto sample = arguments.number("--sample", 1, faultinject::most_runs)) campaign.sample = sample;
  campaign.seed = arguments.number("--seed").value_or(campaign.seed);
  campaign.every_phase = campaign.every_phase || arguments.has("--every-phase");

  const nodes::InstallOptions& install = campaign.install;
  campaign.install = install_options_from(
      arguments, {.model = install.model, .round = install.round, .hold = install.hold, .nodes = install.controllers});
}

/// The same station options, for another file.
Arguments about_station(const Arguments& arguments, const std::string& path) {
  std::map<std::string, std::vector<std::string>> given;
  for (const Option& option : station_options()) {
    if (arguments.has(option.name)) given[option.name] = arguments.all(option.name);
  }
  given["STATION"] = {path};
  return Arguments(std::move(given));
}

void narrow_to_change(const Arguments& arguments, const nodes::Installation& now, Campaign& campaign) {
  const auto changed = changed_objects(arguments, now.logic, now.options);
  if (!changed) return;
  std::vector<std::string>& ids = campaign.objects.emplace();
  for (const nodes::ObjectId object : *changed) ids.push_back(now.logic.model.objects[object].id);
  fmt::print(stderr, "since {}, {} of {} objects must be revalidated\n", arguments.text("--changed-from").value(),
             ids.size(), now.logic.controlled_objects());
}

Exit prepare_slurm(const Arguments& arguments, const faultinject::Study& study,
                   const std::vector<std::string>& inputs) {
  const std::string out = arguments.text("--out").value();
  const std::uint64_t shards = arguments.number("--slurm", 1, faultinject::most_shards).value();
  if (arguments.has("--shard") || arguments.has("--live"))
    throw InputError("--slurm runs every shard in the simulator; leave out --shard and --live");
  if (std::ranges::any_of(inputs, [&](const std::string& input) { return same_file(input, out + "/campaign.yaml"); }))
    throw InputError("--slurm writes its own campaign.yaml, and that is your campaign file; give another --out");
  write_campaign(out, study, inputs);
  faultinject::write_slurm_jobs(out, shards, std::filesystem::read_symlink("/proc/self/exe"),
                                arguments.has("--as-written"));
  if (arguments.has("--json")) {
    fmt::print("{{\"planned_runs\": {}, \"shards\": {}}}\n", study.size(), shards);
  } else {
    fmt::print("{} in {}; submit them with {}/submit.sh\n", counted(study.size(), "run"), counted(shards, "shard"),
               out);
  }
  return Exit::well;
}

Exit run_campaign(const Arguments& arguments) {
  const std::string given = arguments.text("STATION").value();
  const bool from_file = is_campaign_file(given);
  Campaign campaign = from_file ? faultinject::read_campaign(given) : Campaign{.station = given};
  if (!campaign.station) throw InputError(Origin{given}, "the campaign names no station; add \"station: FILE\"");
  apply_flags(arguments, campaign);
  const faultinject::Shard shard = faultinject::parse_shard(arguments.text("--shard").value_or("1/1"));
  const std::size_t threads = threads_from(arguments);

  const auto checked = install_checked(about_station(arguments, *campaign.station), campaign.install);
  if (!checked) return Exit::finding;
  const std::size_t live_runs = arguments.number("--live", 1, 10'000).value_or(0);
  if (live_runs > 0 && campaign.method == Method::mutants)
    throw InputError("mutants are not run live; leave out --live");
  if (live_runs == 0 && arguments.has("--speed")) throw InputError("--speed is for live runs; give --live N too");
  const nodes::InstallOptions live_options = campaign.install;
  campaign.install.speed = 1;
  narrow_to_change(arguments, *checked, campaign);
  const std::vector<std::string> inputs{arguments.text("--changed-from").value_or(given), given, *campaign.station,
                                        arguments.text("--table").value_or(given)};
  faultinject::Study study(railway::yaml::write_station_file(checked->station), campaign, threads);
  if (arguments.has("--slurm")) return prepare_slurm(arguments, study, inputs);

  const std::string out = arguments.text("--out").value();
  faultinject::make_folder(out);
  faultinject::Journal journal(out, study, shard);
  const faultinject::Results results = conduct(study, shard, journal, threads, Progress());
  faultinject::Summary summary = summarise(study, results, shard, threads);
  if (live_runs > 0) {
    summary.live = repeat_live(study, results, nodes::install(study.installation().station, live_options), live_runs,
                               [](const std::string& news) { fmt::print(stderr, "{}\n", news); });
  }

  const Exit status = conclude(arguments, study, summary, inputs);
  // A shard's journal is its result. Otherwise the report now holds everything, and the next campaign starts afresh.
  if (!arguments.has("--shard")) std::filesystem::remove(journal.path());
  return status;
}

}  // namespace

Command campaign_command() {
  std::vector<Option> options = installation_options();
  options.front().help += "; or a campaign file";
  std::ranges::copy(report_options(), std::back_inserter(options));
  options.insert(
      options.end(),
      {{"--faults", Takes::optional_value, "CLASS", "fail-silent (the default), bus, field or wrong-side"},
       {"--kinds", Takes::many_values, "KIND,...", "These kinds of fault, of any class, instead"},
       {"--objects", Takes::many_values, "ID,...", "Strikes only these"},
       {"--changed-from", Takes::optional_value, "OLD",
        "Strikes only what `tappet impact OLD STATION` would revalidate"},
       {"--pairs", Takes::nothing, "", "Every pair of faults within a route's footprint, instead of single ones"},
       {"--runs", Takes::optional_value, "N", "N runs of random faults, instead"},
       {"--mutants", Takes::nothing, "", "Drops each term of the logic in turn, instead"},
       {"--every-phase", Takes::nothing, "", "Plays every phase for the faults that otherwise take phases in turn"},
       {"--sample", Takes::optional_value, "N", "Only N of the runs, chosen by the seed"},
       {"--seed", Takes::optional_value, "N", "Seeds whatever varies between runs (1)"},
       {"--shard", Takes::optional_value, "I/N", "Only the I-th of N parts, from 1; see `tappet merge`"},
       {"--live", Takes::optional_value, "N", "Repeats N of the runs with real processes, and compares the verdicts"},
       speed_option(),
       {"--slurm", Takes::optional_value, "N", "Writes a Slurm job array of N shards, and runs nothing"}});
  return {"campaign", "Injects faults systematically, and writes an FMEA", std::move(options), run_campaign};
}

}  // namespace tappet::cli
