#pragma once

// Every variable of a model, as one listener on the bus knows it.

#include <span>
#include <string>
#include <vector>

#include "runtime/model.hpp"

namespace tappet::runtime {

class Picture {
 public:
  /// Starts with every object silent. The model must outlive the picture.
  explicit Picture(const Model& model);

  /// An empty image means that the object is silent.
  void show(ObjectId object, std::span<const std::byte> image);

  [[nodiscard]] bool value(VariableId variable) const { return bit_at(bytes_, model_->variables[variable].bit); }
  [[nodiscard]] bool holds(Term term) const;
  [[nodiscard]] bool silent(ObjectId object) const { return !value(model_->objects[object].alive); }

  /// The reasons why a condition does not hold, in a signaller's words; none if it holds.
  [[nodiscard]] std::vector<std::string> why_not(Term term) const;

  [[nodiscard]] std::span<const std::byte> bytes() const { return bytes_; }
  [[nodiscard]] std::span<const std::byte> image(ObjectId object) const;

  /// Grows whenever a variable changes, so that a reader can skip the rounds in which none did.
  [[nodiscard]] std::uint64_t revision() const { return revision_; }

 private:
  void add_reasons(Term term, int depth, std::vector<std::string>& reasons) const;

  const Model* model_;
  std::vector<std::byte> bytes_;
  std::uint64_t revision_ = 0;
};

/// The whole condition as text, with each variable's meaning.
[[nodiscard]] std::string describe(const Model& model, Term term);

}  // namespace tappet::runtime
