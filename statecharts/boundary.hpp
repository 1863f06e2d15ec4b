#pragma once

// What every model does to fill in a Logic: it declares its field lines and its sources of commands.

#include <string>

#include "runtime/wiring.hpp"
#include "statecharts/logic.hpp"

namespace tappet::statecharts {

using runtime::Condition;

/// "section T1", "point P1", "signal S1", "line end West" or "level crossing LC1".
[[nodiscard]] std::string words_for(const railway::Layout& layout, Device device);

/// "set route A-1", "throw point P1 normal", ...
[[nodiscard]] std::string words_for(const railway::Layout& layout, const Indexed<RouteId, railway::Route>& routes,
                                    const Order& order);

/// The signal, line end or buffer stop at which a route begins.
[[nodiscard]] Device entrance_of(const railway::Route& route);

/// Declares the input variable for a line of a device.
Condition add_field_input(runtime::Wiring& wiring, Logic& logic, const railway::Layout& layout, ObjectId object,
                          Device device, Line line);

/// What a level crossing reads. Barriers that it does not have count as both down and up.
struct CrossingInputs {
  Condition lit;
  Condition down;  ///< And not up as well.
  Condition up;    ///< And not down as well.
  Condition in_time;
};

CrossingInputs add_crossing_inputs(runtime::Wiring& wiring, Logic& logic, const railway::Layout& layout,
                                   ObjectId object, railway::CrossingId crossing);

/// For an object that is no device, since a station may have an element called "operator". The id gains underscores
/// until it is unused.
ObjectId add_object_like(runtime::Wiring& wiring, std::string id);

/// Gives the source a line for the order, unless it has one.
void add_order(runtime::Wiring& wiring, const Logic& logic, const railway::Layout& layout, Source& source,
               const Order& order);

/// Adds the sources, after all other objects. Each has a line for every order, of which only `raised` is filled in.
void add_sources(runtime::Wiring& wiring, Logic& logic, const railway::Layout& layout, std::size_t operators);

/// The automatic traffic, then the operators.
[[nodiscard]] std::vector<Source*> sources_of(Logic& logic);

}  // namespace tappet::statecharts
