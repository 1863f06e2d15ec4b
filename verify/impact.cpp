#include "verify/impact.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/text.hpp"

namespace tappet::verify {
namespace {

using runtime::CellId;
using runtime::Model;
using runtime::ObjectId;
using runtime::Term;
using runtime::VariableId;
using statecharts::Logic;

/// The same text exactly for the same condition, in whatever order its terms stand.
std::string spelling(const Model& model, Term term) {
  const char* sign = term.negated() ? "!" : "";
  if (!term.is_gate()) {
    const runtime::Variable& variable = model.variables[term.variable()];
    const std::string& owner = model.objects[variable.object].id;
    return fmt::format("{}{}:{}{}:{}", sign, owner.size(), owner, variable.name.size(), variable.name);
  }
  std::vector<std::string> parts;
  for (const Term part : model.conditions.terms(term.gate())) parts.push_back(spelling(model, part));
  std::ranges::sort(parts);
  return fmt::format("{}({})", sign, joined(parts, "&"));
}

std::set<VariableId> read_by(const Model& model, CellId cell) {
  std::set<VariableId> read;
  for (const Term input : model.cells[cell].inputs) {
    model.conditions.for_each_variable(input, [&](VariableId variable) { read.insert(variable); });
  }
  return read;
}

std::string part_name(const Model& model, CellId cell) {
  return name_of(model, cell).substr(model.objects[owner_of(model, cell)].id.size() + 2);
}

/// Empty if the two cells do the same.
std::string difference(const Model& before, CellId old_id, const Model& after, CellId new_id) {
  const runtime::Cell& was = before.cells[old_id];
  const runtime::Cell& is = after.cells[new_id];
  if (was.kind != is.kind || was.chart != is.chart) return "is of another kind";
  if (was.delay != is.delay) return fmt::format("runs for {} rounds, not {}", index_of(is.delay), index_of(was.delay));
  for (std::size_t input = 0; input < is.inputs.size(); ++input) {
    if (spelling(before, was.inputs[input]) == spelling(after, is.inputs[input])) continue;
    return is.chart != nullptr ? fmt::format("has another condition for {}", in_quotes(is.chart->inputs[input]))
                               : "has another condition";
  }
  return {};
}

class Assessment {
 public:
  Assessment(const Logic& old_logic, const Logic& new_logic)
      : old_(old_logic), new_(new_logic), suspect_(new_logic.model.variables.size()) {}

  Impact make() {
    std::map<std::string, ObjectId> former;
    for (const ObjectId id : IdRange<ObjectId>(old_.controlled_objects())) former[old_.model.objects[id].id] = id;
    const IdRange<ObjectId> objects(new_.controlled_objects());
    for (const ObjectId id : objects) {
      const auto match = former.extract(new_.model.objects[id].id);
      impact_.objects.push_back(match ? compared(match.mapped(), id) : added(id));
      spread_within(id);
    }
    for (const ObjectId id : objects) look_at_peers(id);
    for (const auto& [id, object] : former) impact_.objects.push_back({id, Standing::removed, {"it no longer exists"}});

    for (const ObjectId id : objects) {
      if (impact_.objects[index_of(id)].standing != Standing::untouched) impact_.revalidate.insert(id);
    }
    for (const railway::RouteId route : new_.routes.ids()) {
      const auto touched = [&](ObjectId id) { return impact_.revalidate.contains(id); };
      if (std::ranges::any_of(new_.route_indications[route].needs, touched)) impact_.routes.insert(route);
    }
    return std::move(impact_);
  }

 private:
  void suspect(CellId cell) {
    for (const VariableId output : new_.model.cells[cell].outputs) suspect_[output] = true;
  }

  ObjectImpact added(ObjectId id) {
    for (const VariableId variable : new_.model.objects[id].variables) suspect_[variable] = true;
    return {new_.model.objects[id].id, Standing::added, {"it is new"}};
  }

  ObjectImpact compared(ObjectId old_id, ObjectId id) {
    ObjectImpact result{new_.model.objects[id].id};
    std::map<std::string, CellId> former;
    for (const CellId cell : old_.model.objects[old_id].cells) former[part_name(old_.model, cell)] = cell;

    std::map<CellId, CellId> counterparts;
    for (const CellId cell : new_.model.objects[id].cells) {
      const std::string name = part_name(new_.model, cell);
      const auto match = former.extract(name);
      if (match) counterparts[cell] = match.mapped();
      const std::string how = match ? difference(old_.model, match.mapped(), new_.model, cell) : "is new";
      if (how.empty()) continue;
      result.reasons.push_back(fmt::format("\"{}\" {}", name, how));
      suspect(cell);
    }
    for (const auto& [name, cell] : former) result.reasons.push_back(fmt::format("\"{}\" is gone", name));
    for (const auto& [cell, was] : counterparts) {
      if (!reordered(cell, counterparts)) continue;
      result.reasons.push_back(fmt::format("\"{}\" has another priority", part_name(new_.model, cell)));
      suspect(cell);
    }
    if (!result.reasons.empty()) result.standing = Standing::changed;
    return result;
  }

  /// Whether a cell sees this round's value or the last one's decides who wins a race. No other order matters.
  [[nodiscard]] bool reordered(CellId cell, const std::map<CellId, CellId>& counterparts) const {
    return std::ranges::any_of(read_by(new_.model, cell), [&](VariableId variable) {
      const auto writer = new_.model.variables[variable].writer;
      const auto found = writer ? counterparts.find(*writer) : counterparts.end();
      return found != counterparts.end() && (found->first < cell) != (found->second < counterparts.at(cell));
    });
  }

  [[nodiscard]] bool works_the_field(CellId cell) const {
    return std::ranges::any_of(new_.field, [&](const statecharts::FieldLine& line) {
      return new_.model.variables[line.variable].writer == cell;
    });
  }

  /// What an object works out from a changed cell of its own is as suspect as that cell. That stops at an unchanged
  /// chart that works a lamp or a motor: it states how the equipment stands, which means the same whatever caused it.
  void spread_within(ObjectId id) {
    if (impact_.objects[index_of(id)].standing != Standing::changed) return;
    std::multimap<VariableId, CellId> readers;
    for (const CellId cell : new_.model.objects[id].cells) {
      for (const VariableId variable : read_by(new_.model, cell)) readers.emplace(variable, cell);
    }
    std::vector<VariableId> fresh = new_.model.objects[id].variables;
    std::erase_if(fresh, [&](VariableId variable) { return !suspect_[variable]; });
    while (!fresh.empty()) {
      const auto [first, last] = readers.equal_range(fresh.back());
      fresh.pop_back();
      for (auto reader = first; reader != last; ++reader) {
        const std::vector<VariableId>& outputs = new_.model.cells[reader->second].outputs;
        if (suspect_[outputs.front()] || works_the_field(reader->second)) continue;
        suspect(reader->second);
        fresh.insert(fresh.end(), outputs.begin(), outputs.end());
      }
    }
  }

  void look_at_peers(ObjectId id) {
    ObjectImpact& result = impact_.objects[index_of(id)];
    if (result.standing != Standing::untouched) return;
    std::set<std::string> reasons;
    for (const CellId cell : new_.model.objects[id].cells) {
      for (const VariableId read : read_by(new_.model, cell)) {
        if (!suspect_[read]) continue;
        const runtime::Variable& variable = new_.model.variables[read];
        reasons.insert(fmt::format("it reads \"{}\" of {}, which a change bears on",
                                   variable.writer ? part_name(new_.model, *variable.writer) : variable.name,
                                   new_.model.objects[variable.object].id));
      }
    }
    if (reasons.empty()) {
      result.reasons = {"its logic is the same, and so is that of everything it reads"};
    } else {
      result = {result.id, Standing::affected, {reasons.begin(), reasons.end()}};
    }
  }

  const Logic& old_;
  const Logic& new_;
  Indexed<VariableId, bool> suspect_;
  Impact impact_;
};

}  // namespace

std::string_view name_of(Standing standing) {
  switch (standing) {
    case Standing::added: return "added";
    case Standing::removed: return "removed";
    case Standing::changed: return "changed";
    case Standing::affected: return "affected";
    case Standing::untouched: return "untouched";
  }
  return {};
}

Impact impact_of(const Logic& old_logic, const Logic& new_logic) { return Assessment(old_logic, new_logic).make(); }

}  // namespace tappet::verify
