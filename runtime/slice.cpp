#include "runtime/slice.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"

namespace tappet::runtime {
namespace {

std::uint32_t bit_in_image(const Model& model, VariableId variable) {
  return model.variables[variable].bit - (model.objects[model.variables[variable].object].image_start * 8);
}

VariableId address_at(const ImagePlace& image, const Model& model, VariableId variable) {
  return VariableId{(image.start * 8) + bit_in_image(model, variable)};
}

VariableId address_at(const Excerpt& excerpt, const Model& model, VariableId variable) {
  const std::uint32_t bit = bit_in_image(model, variable);
  const auto kept =
      static_cast<std::uint32_t>(std::ranges::lower_bound(excerpt.bytes, bit / 8) - excerpt.bytes.begin());
  return VariableId{((excerpt.start + kept) * 8) + (bit % 8)};
}

/// In the order of the objects.
std::vector<Excerpt> excerpts_for(const Model& model, std::span<const ObjectId> hosted, std::uint32_t start) {
  std::set<std::pair<ObjectId, std::uint32_t>> read;
  for (const ObjectId reader : hosted) {
    const std::function<void(VariableId)> note = [&](VariableId variable) {
      const ObjectId owner = model.variables[variable].object;
      if (owner != reader) read.emplace(owner, bit_in_image(model, variable) / 8);
    };
    for (const CellId cell : model.objects[reader].cells) {
      for (const Term input : model.cells[cell].inputs) model.conditions.for_each_variable(input, note);
    }
  }
  std::vector<Excerpt> excerpts;
  for (const auto& [object, byte] : read) {
    if (excerpts.empty() || excerpts.back().object != object)
      excerpts.push_back({object, start, model.objects[object].image_size});
    excerpts.back().bytes.push_back(byte);
    ++start;
  }
  return excerpts;
}

}  // namespace

Slice slice_of(const Model& model, std::span<const ObjectId> hosted) {
  Slice slice;
  std::uint32_t used = 0;
  for (const ObjectId object : hosted) {
    slice.hosted.push_back({object, used, model.objects[object].image_size});
    used += model.objects[object].image_size;
  }
  slice.heard = excerpts_for(model, hosted, used);

  for (const ImagePlace& own : slice.hosted) {
    const auto address = [&](VariableId variable) {
      const ObjectId owner = model.variables[variable].object;
      if (owner == own.object) return Term(address_at(own, model, variable));
      return Term(address_at(*std::ranges::lower_bound(slice.heard, owner, {}, &Excerpt::object), model, variable));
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

std::size_t published_size(const Slice& slice) {
  return slice.hosted.empty() ? 0 : slice.hosted.back().start + slice.hosted.back().size;
}

std::size_t memory_size(const Slice& slice) {
  return slice.heard.empty() ? published_size(slice) : slice.heard.back().start + slice.heard.back().bytes.size();
}

}  // namespace tappet::runtime
