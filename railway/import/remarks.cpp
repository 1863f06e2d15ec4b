#include "railway/import/remarks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <set>

namespace tappet::railway::foreign {
namespace {

constexpr std::size_t most_ids_in_a_note = 12;
constexpr std::size_t most_ids_in_a_warning = 100;
constexpr std::size_t most_findings = 500;

std::string enumerate(const std::vector<std::string>& ids, std::size_t most) {
  std::string text;
  std::set<std::string_view> seen;
  for (const std::string& id : ids) {
    if (seen.insert(id).second && seen.size() <= most) text += (seen.size() == 1 ? "" : ", ") + id;
  }
  if (seen.size() > most) text += fmt::format(" and {} more", seen.size() - most);
  return text;
}

}  // namespace

void Remarks::say(Severity severity, std::string message) { blame(severity, {}, std::move(message)); }

void Remarks::blame(Severity severity, const Element& element, std::string message) {
  findings_.push_back({severity, element.id, std::move(message), element.line});
}

void Remarks::list(Severity severity, std::string_view heading, const Element& element) {
  auto found = std::ranges::find_if(lists_, [&](const List& list) { return list.finding.message == heading; });
  if (found == lists_.end()) found = lists_.insert(found, List{{severity, "", std::string(heading), element.line}, {}});
  found->ids.push_back(element.id.empty() ? fmt::format("(line {})", element.line) : element.id);
}

std::vector<Finding> Remarks::summary() const {
  std::vector<Finding> all;
  for (const List& list : lists_) {
    Finding& finding = all.emplace_back(list.finding);
    finding.message +=
        ": " + enumerate(list.ids, finding.severity == Severity::note ? most_ids_in_a_note : most_ids_in_a_warning);
    if (list.ids.size() == 1) {
      finding.element = list.ids.front();
    } else {
      finding.line = 0;
    }
  }
  const auto first_single = all.insert(all.end(), findings_.begin(), findings_.end());
  std::ranges::stable_sort(first_single, all.end(), {}, &Finding::line);
  std::ranges::stable_sort(all, std::greater{}, &Finding::severity);
  if (all.size() > most_findings) {
    const Finding rest{all[most_findings].severity, "",
                       fmt::format("{} more remarks on this file are not shown", all.size() - most_findings)};
    all.resize(most_findings);
    all.push_back(rest);
  }
  return all;
}

}  // namespace tappet::railway::foreign
