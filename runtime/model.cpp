#include "runtime/model.hpp"

#include <set>

namespace tappet::runtime {

ObjectId owner_of(const Model& model, CellId cell) { return model.variables[model.cells[cell].outputs.front()].object; }

std::string name_of(const Model& model, CellId cell) {
  const Variable& output = model.variables[model.cells[cell].outputs.front()];
  const std::size_t length = model.cells[cell].kind == CellKind::machine ? output.name.rfind('.') : output.name.size();
  return model.objects[output.object].id + ": " + output.name.substr(0, length);
}

std::vector<ObjectId> objects_read_by(const Model& model, ObjectId object) {
  std::set<ObjectId> read;
  for (const CellId cell : model.objects[object].cells) {
    for (const Term input : model.cells[cell].inputs) {
      model.conditions.for_each_variable(input, [&](VariableId each) { read.insert(model.variables[each].object); });
    }
  }
  read.erase(object);
  return {read.begin(), read.end()};
}

std::optional<ObjectId> find_object(const Model& model, std::string_view id) {
  for (const ObjectId object : model.objects.ids()) {
    if (model.objects[object].id == id) return object;
  }
  return std::nullopt;
}

std::optional<VariableId> find_variable(const Model& model, ObjectId object, std::string_view name) {
  for (const VariableId variable : model.objects[object].variables) {
    if (model.variables[variable].name == name) return variable;
  }
  return std::nullopt;
}

}  // namespace tappet::runtime
