#include "faultinject/campaign/slurm.hpp"

#include <fmt/core.h>

#include "base/files.hpp"

namespace tappet::faultinject {
namespace {

std::string as_shell_word(std::string_view text) {
  std::string word = "'";
  for (const char letter : text) word += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
  return word + "'";
}

}  // namespace

void write_slurm_jobs(const std::string& folder, std::uint64_t shards, const std::string& program, bool as_written) {
  const std::string find_program = fmt::format("tappet={}\ntappet=${{TAPPET:-$tappet}}\n", as_shell_word(program));
  write_file(folder + "/shard.sbatch",
             fmt::format(R"(#!/bin/sh
#SBATCH --job-name=tappet-campaign
#SBATCH --array=1-{0}
#SBATCH --output=shard-%a.log
#SBATCH --open-mode=append
#SBATCH --requeue
# One shard of the campaign. A task that is run again resumes from its journal.
{1}"$tappet" campaign campaign.yaml --shard "$SLURM_ARRAY_TASK_ID/{0}" --out "shards/$SLURM_ARRAY_TASK_ID"{2} \
  --threads "${{SLURM_CPUS_ON_NODE:-1}}"
# A finding is a result, and no failure of the task.
[ $? -le 1 ]
)",
                         shards, find_program, as_written ? " --as-written" : ""),
             FileMode::executable);
  write_file(folder + "/merge.sbatch",
             fmt::format(R"(#!/bin/sh
#SBATCH --job-name=tappet-merge
#SBATCH --output=merge.log
{}exec "$tappet" merge shards --out . --threads "${{SLURM_CPUS_ON_NODE:-1}}"
)",
                         find_program),
             FileMode::executable);
  write_file(folder + "/submit.sh", R"sh(#!/bin/sh
# Submits the shards, and a merge that waits for them. Arguments, such as --partition, go to sbatch.
set -eu
cd "$(dirname "$0")"
array=$(sbatch --parsable "$@" shard.sbatch)
sbatch --dependency="afterany:${array%%;*}" "$@" merge.sbatch
)sh",
             FileMode::executable);
}

}  // namespace tappet::faultinject
