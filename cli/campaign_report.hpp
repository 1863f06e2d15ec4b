#pragma once

// What `campaign` and `merge` share.

#include "cli/command.hpp"
#include "faultinject/campaign/summary.hpp"

namespace tappet::cli {

/// --out, --threads and --json.
[[nodiscard]] std::vector<Option> report_options();

[[nodiscard]] std::size_t threads_from(const Arguments& arguments);

/// Writes the report, and tells the result on standard output.
Exit conclude(const Arguments& arguments, const faultinject::Study& study, const faultinject::Summary& summary,
              const std::vector<std::string>& inputs);

}  // namespace tappet::cli
