#include "runtime/slice.hpp"

#include <algorithm>
#include <map>

#include "base/error.hpp"

namespace tappet::runtime {
namespace {

std::size_t end_of(const std::vector<ImagePlace>& images) {
  return images.empty() ? 0 : images.back().start + images.back().size;
}

VariableId address_at(const ImagePlace& image, const Model& model, VariableId variable) {
  return VariableId{model.variables[variable].bit - (model.objects[image.object].image_start * 8) + (image.start * 8)};
}

}  // namespace

Slice slice_of(const Model& model, std::span<const ObjectId> hosted) {
  Slice slice;
  std::uint32_t used = 0;
  const auto place = [&](ObjectId object) {
    const ImagePlace image{object, used, model.objects[object].image_size};
    used += image.size;
    return image;
  };

  std::map<ObjectId, ImagePlace> heard;
  for (const ObjectId object : hosted) {
    slice.hosted.push_back(place(object));
    for (const ObjectId read : objects_read_by(model, object)) heard.try_emplace(read);
  }
  for (auto& [object, image] : heard) {
    image = place(object);
    slice.heard.push_back(image);
  }

  for (const ImagePlace& own : slice.hosted) {
    const auto address = [&](VariableId variable) {
      const ObjectId owner = model.variables[variable].object;
      return Term(address_at(owner == own.object ? own : heard.at(owner), model, variable));
    };
    for (const CellId id : model.objects[own.object].cells) {
      Cell cell = model.cells[id];
      for (Term& input : cell.inputs) input = slice.conditions.copy(model.conditions, input, address);
      for (VariableId& output : cell.outputs) output = address_at(own, model, output);
      slice.cells.push_back(std::move(cell));
    }
  }
  return slice;
}

VariableId address_in(const Slice& slice, const Model& model, VariableId variable) {
  const auto image = std::ranges::find(slice.hosted, model.variables[variable].object, &ImagePlace::object);
  ensure(image != slice.hosted.end(), "the variable's object is in the slice");
  return address_at(*image, model, variable);
}

std::size_t published_size(const Slice& slice) { return end_of(slice.hosted); }

std::size_t memory_size(const Slice& slice) { return std::max(end_of(slice.hosted), end_of(slice.heard)); }

}  // namespace tappet::runtime
