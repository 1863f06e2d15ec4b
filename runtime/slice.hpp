#pragma once

// What one node needs of a model: the cells of its own objects, and room for the images that they read.
// A slice has no names. Its VariableIds are bit addresses in the node's memory, which holds the images of the
// hosted objects, in order, and then those of the objects heard.

#include <span>
#include <vector>

#include "runtime/model.hpp"

namespace tappet::runtime {

struct ImagePlace {
  ObjectId object{};
  std::uint32_t start = 0;  ///< Bytes, in the node's memory.
  std::uint32_t size = 0;
};

struct Slice {
  std::vector<ImagePlace> hosted;
  /// A hosted object that another hosted one reads is here too: it is heard a round later, like any other.
  std::vector<ImagePlace> heard;
  std::vector<Cell> cells;
  Conditions conditions;
};

[[nodiscard]] Slice slice_of(const Model& model, std::span<const ObjectId> hosted);

/// Where a variable of a hosted object is in the slice.
[[nodiscard]] VariableId address_in(const Slice& slice, const Model& model, VariableId variable);

/// The bytes that the hosted objects' images take: what the node publishes.
[[nodiscard]] std::size_t published_size(const Slice& slice);
[[nodiscard]] std::size_t memory_size(const Slice& slice);

}  // namespace tappet::runtime
