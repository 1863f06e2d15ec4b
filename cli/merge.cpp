#include <algorithm>

#include "cli/campaign_report.hpp"
#include "faultinject/campaign/journal.hpp"

namespace tappet::cli {
namespace {

Exit run_merge(const Arguments& arguments) {
  const faultinject::Merged merged = faultinject::merge_shards(arguments.all("SHARDS"));
  return conclude(arguments, *merged.study, summarise(*merged.study, merged.results, {}, threads_from(arguments)), {});
}

}  // namespace

Command merge_command() {
  std::vector<Option> options{{"SHARDS", Takes::many_values, "DIR", "The shards' folders, or a folder of those"}};
  std::ranges::copy(report_options(), std::back_inserter(options));
  return {"merge", "Makes one report from the shards of a campaign", std::move(options), run_merge};
}

}  // namespace tappet::cli
