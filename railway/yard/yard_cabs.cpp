// The part of the yard that only trains with control computers use.

#include <algorithm>

#include "base/error.hpp"
#include "railway/yard/yard.hpp"

namespace tappet::railway {

void Yard::fit_cabs(std::size_t count, Duration reaction) {
  ensure(trains_.empty(), "cabs are fitted before any train is in the yard");
  cabs_ = Indexed<CabId, Cab>(count);
  supervision_ = Supervision(ground_->settings(), reaction);
}

void Yard::release_brake(CabId cab, std::optional<Duration> until) { cabs_[cab].released_until = until; }

void Yard::authorise(CabId cab, Limit past, std::optional<Duration> until) {
  if (until) {
    if (cabs_[cab].authority.insert_or_assign(past, *until).second) ++revision_;
  } else if (cabs_[cab].authority.erase(past) > 0) {
    ++revision_;
  } else {
    return;
  }
  std::optional<Duration> last;
  for (const Cab& each : cabs_) {
    if (const auto lease = each.authority.find(past); lease != each.authority.end())
      last = std::max(last, std::optional(lease->second));
  }
  equipment_.light(past, last ? Aspect::caution : Aspect::stop, last.value_or(now_));
}

bool Yard::may_pass(const Train& train, SignalId signal) const {
  return train.cab ? cabs_[*train.cab].authority.contains(signal) : aspect(signal) != Aspect::stop;
}

std::optional<CabId> Yard::cab_admitted_at(PlaceId line_end) const {
  for (const CabId cab : cabs_.ids()) {
    if (!cabs_[cab].train && cabs_[cab].authority.contains(line_end)) return cab;
  }
  return std::nullopt;
}

// The last, because a line end is given to the first, which may be reserving its way in just now.
std::optional<CabId> Yard::spare_cab() const {
  std::optional<CabId> spare;
  for (const CabId cab : cabs_.ids()) {
    if (cabs_[cab].spare()) spare = cab;
  }
  return spare;
}

}  // namespace tappet::railway
