#pragma once

// A campaign's report, for people and for programs. None holds a time or a path, so equal results give equal files.

#include <string>
#include <vector>

#include "faultinject/campaign/summary.hpp"

namespace tappet::faultinject {

/// One page with no script, and nothing to fetch.
[[nodiscard]] std::string html_report(const Study& study, const Summary& summary);
/// Scenarios are named with `folder` in front.
[[nodiscard]] std::string json_report(const Study& study, const Summary& summary, const std::string& folder = "");
[[nodiscard]] std::string junit_report(const Study& study, const Summary& summary);

/// Writes them all, with the tables as CSV, the scenarios, and the campaign file that repeats it. The user's own
/// files, `inputs`, are never replaced. Throws InputError.
void write_report(const std::string& folder, const Study& study, const Summary& summary,
                  const std::vector<std::string>& inputs, std::size_t threads);

/// With its parents. Throws InputError.
void make_folder(const std::string& folder);

/// The station and the campaign file alone.
void write_campaign(const std::string& folder, const Study& study, const std::vector<std::string>& inputs);

/// A heading and rows, which the page and the CSV file share.
using Table = std::vector<std::vector<std::string>>;
[[nodiscard]] Table fmea_table(const Study& study, const Summary& summary);
[[nodiscard]] Table coverage_table(const Summary& summary);
[[nodiscard]] Table mutant_table(const Summary& summary);

/// "single fail-silent faults"
[[nodiscard]] std::string title_of(const Campaign& campaign);

/// As the text or attribute of HTML or XML.
[[nodiscard]] std::string as_markup(std::string_view text);

/// SVG of the station, each element shaded by the routes lost with it.
[[nodiscard]] std::string shaded_station(const Study& study, const Summary& summary);
/// SVG of the runs by their worst reaction, against the bound.
[[nodiscard]] std::string reaction_chart(const Study& study, const Summary& summary);

}  // namespace tappet::faultinject
