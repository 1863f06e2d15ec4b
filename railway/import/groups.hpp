#pragma once

#include <algorithm>
#include <cstddef>

#include "base/indexed.hpp"

namespace tappet::railway::foreign {

/// Disjoint sets of ids. Each set is known by its lowest id.
template <class Id>
class Groups {
 public:
  explicit Groups(std::size_t count) : parents_(count) {
    for (const Id id : parents_.ids()) parents_[id] = id;
  }

  Id of(Id id) {
    while (parents_[id] != id) id = parents_[id] = parents_[parents_[id]];
    return id;
  }

  void join(Id a, Id b) {
    const Id first = of(a);
    const Id second = of(b);
    parents_[std::max(first, second)] = std::min(first, second);
  }

 private:
  Indexed<Id, Id> parents_;
};

}  // namespace tappet::railway::foreign
