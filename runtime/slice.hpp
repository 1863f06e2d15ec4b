#pragma once

// What one node needs of a model: the cells of its own objects, and room for what they read of others.
// A slice has no names. Its VariableIds are bit addresses in the node's memory, which holds the images of the
// hosted objects, in order, and then the bytes that are read of each object heard.

#include <span>
#include <vector>

#include "runtime/model.hpp"

namespace tappet::runtime {

struct ImagePlace {
  ObjectId object{};
  std::uint32_t start = 0;  ///< Bytes, in the node's memory.
  std::uint32_t size = 0;
};

/// Only what is read is kept, because the image of a source of commands grows with the station.
struct Excerpt {
  ObjectId object{};
  std::uint32_t start = 0;           ///< Bytes, in the node's memory.
  std::uint32_t size = 0;            ///< Of the whole image.
  std::vector<std::uint32_t> bytes;  ///< Where in the image each byte that is kept comes from, in order.
};

struct Slice {
  std::vector<ImagePlace> hosted;
  /// A hosted object that another hosted one reads is here too: it is heard a round later, like any other.
  std::vector<Excerpt> heard;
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
