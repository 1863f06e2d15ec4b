#pragma once

// A wired model: objects, their variables, and the cells that write them.
//
// The step is synchronous between objects: each reads the others' values of the last round. Inside an object the
// cells run in order, and a cell sees what the cells before it wrote in this round.
//
// An object publishes all its variables, as an image of one bit each.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/indexed.hpp"
#include "runtime/chart.hpp"
#include "runtime/conditions.hpp"

namespace tappet::runtime {

enum class ObjectId : std::uint32_t {};
enum class CellId : std::uint32_t {};

/// A length of time, counted in steps.
enum class Rounds : std::uint32_t {};

enum class CellKind : std::uint8_t {
  wire,     ///< Its output is its input. One that reads itself, or a later cell, is a register.
  timer,    ///< Its output is true once its input has been true in this round and the `delay` rounds before it.
  machine,  ///< It has an input for each of the chart's, and an output for each state, true while that is active.
};

struct Cell {
  CellKind kind = CellKind::wire;
  std::vector<Term> inputs;
  std::vector<VariableId> outputs;
  Rounds delay{};
  const Chart* chart = nullptr;
};

struct Variable {
  ObjectId object{};
  std::string name;              ///< Unique in its object: "lock A-1.granted".
  std::string meaning;           ///< What it says when true, in a signaller's words.
  std::optional<CellId> writer;  ///< Empty for an input, which the field or a source of commands writes.
  std::uint32_t bit = 0;         ///< In a picture, which is the images of all objects in order.
};

struct Object {
  std::string id;
  VariableId alive{};  ///< Always true, and so false exactly when the object is silent.
  std::vector<VariableId> variables;
  std::vector<CellId> cells;      ///< In running order.
  std::uint32_t image_start = 0;  ///< Bytes, in a picture.
  std::uint32_t image_size = 0;
};

struct Model {
  Indexed<ObjectId, Object> objects;
  Indexed<VariableId, Variable> variables;
  Indexed<CellId, Cell> cells;
  Conditions conditions;
};

[[nodiscard]] inline bool bit_at(std::span<const std::byte> bytes, std::size_t bit) {
  return ((std::to_integer<unsigned>(bytes[bit / 8]) >> (bit % 8)) & 1U) != 0;
}

inline void set_bit(std::span<std::byte> bytes, std::size_t bit, bool value) {
  const std::byte mask = std::byte{1} << (bit % 8);
  bytes[bit / 8] = value ? bytes[bit / 8] | mask : bytes[bit / 8] & ~mask;
}

[[nodiscard]] ObjectId owner_of(const Model& model, CellId cell);

/// "T1: lock A-1" for a machine, and "T1: vacant" for a wire or timer.
[[nodiscard]] std::string name_of(const Model& model, CellId cell);

/// The other objects whose variables this one's cells read, in order.
[[nodiscard]] std::vector<ObjectId> objects_read_by(const Model& model, ObjectId object);

[[nodiscard]] std::optional<ObjectId> find_object(const Model& model, std::string_view id);
[[nodiscard]] std::optional<VariableId> find_variable(const Model& model, ObjectId object, std::string_view name);

}  // namespace tappet::runtime
