#include "statecharts/logic.hpp"

namespace tappet::statecharts {

bool Logic::can_meet(railway::FieldFault fault) const {
  using railway::FieldFault;
  if (computers.empty()) return fault != FieldFault::speeding;
  return fault != FieldFault::lamp_out && fault != FieldFault::lamp_stuck_at_proceed;
}

std::string_view name_of(Role role) {
  switch (role) {
    case Role::entry: return "entry";
    case Role::path: return "path";
    case Role::overlap: return "overlap";
    case Role::flank: return "flank";
    case Role::held_at_stop: return "stop";
    case Role::conflict: return "conflict";
    case Role::crossing: return "crossing";
  }
  return {};
}

}  // namespace tappet::statecharts
