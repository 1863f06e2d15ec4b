#pragma once

#include "runtime/chart.hpp"

namespace tappet::statecharts::geographic {

/// The physical layer of a level crossing. The road is held open exactly while it is `released`.
struct CrossingChart {
  template <class T>
  struct Inputs {
    T called;     ///< A route that is being set wants it closed.
    T unused;     ///< No route relies on it, and its sections are vacant.
    T warned;     ///< The road lights have shown for the warning time.
    T down;       ///< The barriers are detected down.
    T in_time;    ///< A train that is let through now will arrive within the closure limit.
    T road_free;  ///< The barriers are detected up, and the lights are dark.
    T rested;     ///< The road has had its turn.
    T timed_out;
  };
  template <class T>
  struct States {
    T shut, closing, secured, failed, overdue;
    T released, opening, open, jammed;
  };
  static const runtime::Chart& chart();
};

}  // namespace tappet::statecharts::geographic
