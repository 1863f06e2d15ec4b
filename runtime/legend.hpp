#pragma once

// Which bit of an image is which variable. Images that are stored with their legend stay readable after the logic
// has gained, lost or reordered variables.

#include <string>
#include <vector>

#include "runtime/model.hpp"

namespace tappet::runtime {

/// For each object, the names of its variables in the order of their bits.
using Legend = Indexed<ObjectId, std::vector<std::string>>;

/// Gives each variable its bit, in the order in which its object lists it.
void lay_out(Model& model);

[[nodiscard]] Legend legend_of(const Model& model);

/// Moves the variables to where the legend has them, so that an image made under it is the start of one of this model.
/// A name that the model lacks becomes an input that nothing reads. The variables that the legend lacks come last.
/// Throws InputError if the legend has other objects, or a name twice.
void adopt(Model& model, const Legend& legend);

}  // namespace tappet::runtime
