#include "runtime/legend.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/error.hpp"

namespace tappet::runtime {

void lay_out(Model& model) {
  std::uint32_t start = 0;
  for (Object& object : model.objects) {
    for (std::uint32_t bit = start * 8; const VariableId id : object.variables) model.variables[id].bit = bit++;
    object.image_start = start;
    object.image_size = static_cast<std::uint32_t>((object.variables.size() + 7) / 8);
    start += object.image_size;
  }
}

Legend legend_of(const Model& model) {
  Legend legend(model.objects.size());
  for (const ObjectId object : legend.ids()) {
    for (const VariableId id : model.objects[object].variables) legend[object].push_back(model.variables[id].name);
  }
  return legend;
}

void adopt(Model& model, const Legend& legend) {
  if (legend.size() != model.objects.size()) throw InputError("its objects are not those of its station");
  for (const ObjectId id : legend.ids()) {
    Object& object = model.objects[id];
    const std::set<std::string_view> listed(legend[id].begin(), legend[id].end());
    if (listed.size() != legend[id].size()) throw InputError("it names a variable of " + object.id + " twice");

    std::map<std::string, VariableId> known;
    for (const VariableId variable : object.variables) known.emplace(model.variables[variable].name, variable);
    std::vector<VariableId> order;
    for (const std::string& name : legend[id]) {
      const auto found = known.find(name);
      order.push_back(found != known.end() ? found->second : model.variables.add({id, name, name + " is true"}));
    }
    std::ranges::copy_if(object.variables, std::back_inserter(order),
                         [&](VariableId variable) { return !listed.contains(model.variables[variable].name); });
    object.variables = std::move(order);
  }
  lay_out(model);
}

}  // namespace tappet::runtime
