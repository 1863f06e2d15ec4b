#pragma once

// The charts of the signal-box model. Orders, bars, track circuits, points and lamps use those of the geographic model.
//
// The paper's processes meet in rendezvous, which a bus of stale views cannot give. Each meeting is here a handshake
// of levels, in which neither side moves on until it has seen the other:
//
//   node and box:   asking              released      withdrawing          idle
//                        setting  granted                         closed        ready
//   box and box:    telling            told
//                           reported         home
//
// Inputs are positive evidence. All of them are false for a silent peer, and no chart frees or clears anything then.

#include "runtime/chart.hpp"

namespace tappet::statecharts::signal_box {

/// A signal's side of the meeting with its box, for one route.
struct NodeChart {
  template <class T>
  struct Inputs {
    T requested;
    T cancelled;
    T ready;     ///< The box has finished with the last attempt.
    T feasible;  ///< The box does not object.
    T overdue;   ///< It has not answered in time.
    T proved;    ///< The pass is granted, and every device is seen to be as the route needs it.
    T entered;   ///< The first section is occupied.
    T finished;  ///< No train can still pass the signal, and none is in the junction.
    T vouched;   ///< After a restart: the box shows that no train relies on the pass.
    T drained;   ///< The pass is closed, and every frame of the attempt is too old to be heard.
  };
  template <class T>
  struct States {
    T restarted, idle, asking;
    T released, proceed, stopped, closing;  ///< A driver may have seen a proceed aspect.
    T withdrawing;
  };
  static const runtime::Chart& chart();
};

/// The box's side: leave for one train to take one route. A box has one pass out at a time, which is the paper's
/// synchronizer.
struct PassChart {
  template <class T>
  struct Inputs {
    T asked;
    T grantable;  ///< No other pass is out, the permit is home, and the way is vacant.
    T lined;      ///< Every point has answered that it lies for the route.
    T withdrawn;
    T idle;  ///< The node has finished with the route.
  };
  template <class T>
  struct States {
    T out, assumed, setting, granted;
    T in, ready, closed;
  };
  static const runtime::Chart& chart();
};

/// The right to use one resource, kept by the box that controls it.
struct PermitChart {
  template <class T>
  struct Inputs {
    T entered;    ///< A train is in the resource, or has taken a pass for it.
    T vacant;     ///< The resource is vacant, and no pass for it is out.
    T telling;    ///< The next box says that it has let the train go.
    T lowered;    ///< The next box is heard, and does not say so.
    T abandoned;  ///< It has been vacant for the release time.
  };
  template <class T>
  struct States {
    T unknown, home;
    T away, taken, reported;
  };
  static const runtime::Chart& chart();
};

/// A box's word to the box in rear that it has let a train out of that box's resource.
struct HandBackChart {
  template <class T>
  struct Inputs {
    T passing;  ///< A train has taken a pass at the signal.
    T heard;    ///< The box in rear has the word, or needs none.
  };
  template <class T>
  struct States {
    T quiet, telling, told;
  };
  static const runtime::Chart& chart();
};

}  // namespace tappet::statecharts::signal_box
