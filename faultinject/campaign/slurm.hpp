#pragma once

#include <cstdint>
#include <string>

namespace tappet::faultinject {

/// Writes `submit.sh` beside the folder's campaign.yaml. It submits a job array with a task for each shard, and a job
/// that merges them. The folder and the program must have the same paths on every machine. Throws InputError.
void write_slurm_jobs(const std::string& folder, std::uint64_t shards, const std::string& program, bool as_written);

}  // namespace tappet::faultinject
