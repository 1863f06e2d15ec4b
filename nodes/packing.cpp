#include "nodes/packing.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace tappet::nodes {
namespace {

using runtime::ObjectId;
using Neighbours = Indexed<ObjectId, std::vector<ObjectId>>;

Neighbours neighbours_of(const runtime::Model& model, std::size_t count) {
  Neighbours neighbours(count);
  for (const ObjectId object : neighbours.ids()) {
    for (const ObjectId read : objects_read_by(model, object)) {
      if (index_of(read) >= count) continue;
      neighbours[object].push_back(read);
      neighbours[read].push_back(object);
    }
  }
  return neighbours;
}

/// Breadth first from `start`, and then from each object that this did not reach.
std::vector<ObjectId> spread_from(const Neighbours& neighbours, ObjectId start) {
  std::vector<ObjectId> order;
  Indexed<ObjectId, bool> seen(neighbours.size());
  const auto visit = [&](ObjectId object) {
    if (!seen[object]) order.push_back(object);
    seen[object] = true;
  };
  visit(start);
  std::size_t done = 0;
  for (const ObjectId seed : neighbours.ids()) {
    for (; done < order.size(); ++done) std::ranges::for_each(neighbours[order[done]], visit);
    visit(seed);
  }
  return order;
}

}  // namespace

std::vector<std::vector<ObjectId>> pack(const runtime::Model& model, std::size_t count, std::size_t groups) {
  ensure(groups > 0, "there is a node to pack onto");
  std::vector<ObjectId> order;
  if (groups >= count) {
    for (const ObjectId object : IdRange<ObjectId>(count)) order.push_back(object);
  } else {
    // The last object reached lies at one end of the station, and a second search sweeps it from there.
    const Neighbours neighbours = neighbours_of(model, count);
    order = spread_from(neighbours, spread_from(neighbours, ObjectId{0}).back());
  }

  std::vector<std::vector<ObjectId>> packed(std::min(groups, count));
  for (std::size_t rank = 0; rank < count; ++rank) packed[rank * packed.size() / count].push_back(order[rank]);
  return packed;
}

}  // namespace tappet::nodes
