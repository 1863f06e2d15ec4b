#include <fmt/core.h>

#include <set>

#include "cli/command.hpp"
#include "runtime/diagram.hpp"
#include "statecharts/models.hpp"

namespace tappet::cli {
namespace {

Exit run_charts(const Arguments& /*arguments*/) {
  fmt::print(
      "# Charts\n\n"
      "`tappet charts` writes this page by driving each real Boost.Statechart machine through every input from every\n"
      "state. A machine takes at most one transition a round: the lowest-numbered one whose guard holds.\n");
  std::set<const runtime::Chart*> drawn;
  for (const statecharts::ModelKind& model : statecharts::model_kinds()) {
    if (drawn.contains(model.charts().front())) continue;  // A variant of a model that is drawn already.
    fmt::print("\n## The {} model\n", model.name);
    for (const runtime::Chart* chart : model.charts()) {
      if (!drawn.insert(chart).second) continue;
      fmt::print("\n### {}\n\n```mermaid\n{}```\n", chart->name, to_mermaid(extract_table(*chart)));
    }
  }
  return Exit::well;
}

}  // namespace

Command charts_command() { return {"charts", "Draws every chart from its real machine, as Markdown", {}, run_charts}; }

}  // namespace tappet::cli
