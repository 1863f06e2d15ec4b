#pragma once

// The charts of the geographic model, in its three layers. Each is written once and serves every station: what its
// inputs mean at one object is data, which the wiring generates from the layout and the control table.
//
// Inputs are positive evidence. All of them are false for a silent peer, and no chart frees or clears anything then.

#include "runtime/chart.hpp"

namespace tappet::statecharts::geographic {

// The command layer.

/// One source's line for one order.
struct CommandChart {
  template <class T>
  struct Inputs {
    T raised;
    T lowered;  ///< The source is heard, and its line is low.
  };
  template <class T>
  struct States {
    T deaf, armed;
    T acknowledged, fired, spent;  ///< `fired` lasts one round.
  };
  static const runtime::Chart& chart();
};

/// One operator's bar on one device.
struct BarChart {
  template <class T>
  struct Inputs {
    T imposed;
    T lifted;  ///< The operator is heard, and has no bar stored.
  };
  template <class T>
  struct States {
    T imposed, lifted;
  };
  static const runtime::Chart& chart();
};

/// The emergency release of one route.
struct EmergencyChart {
  template <class T>
  struct Inputs {
    T applicable;  ///< The route has been cleared, and still holds locks.
    T requested;
    T confirmed;
    T lapsed;   ///< No confirmation came in time.
    T elapsed;  ///< The release time has run out.
  };
  template <class T>
  struct States {
    T unused, awaiting_confirmation;
    T confirmed, timing, due;
  };
  static const runtime::Chart& chart();
};

// The logic layer.

/// A signal's side of the handshake for one route that starts at it.
struct RouteChart {
  template <class T>
  struct Inputs {
    T requested;
    T cancelled;
    T ready;     ///< Every lock has finished with the last attempt.
    T feasible;  ///< No arbiter objects.
    T overdue;   ///< Setting has taken too long.
    T granted;   ///< Every lock is granted.
    T proved;    ///< Every lock is locked, and every device is seen to be as the route needs it.
    T entered;   ///< The first section is occupied.
    T secure;    ///< The signal is proved at stop, and no train can be too near to stop at it.
    T empty;     ///< Every section is vacant.
    T forced;    ///< An emergency release is due.
    T finished;  ///< Every lock is released.
    T drained;   ///< Every lock has answered the withdrawal.
    T vouched;   ///< After a restart: there is evidence that no train relies on the route.
    T waited;    ///< After a restart: every train has had time to stop.
  };
  template <class T>
  struct States {
    T restarted, idle;
    T requested, asking, setting;
    T committed, proceed, stopped, cancelled, entered;  ///< A driver may have seen a proceed aspect.
    T sealed, following, sweeping;                      ///< No further train can enter.
    T withdrawing;
  };
  static const runtime::Chart& chart();
};

/// An arbiter's side of the handshake: its own lock for one route.
struct LockChart {
  template <class T>
  struct Inputs {
    T asked;
    T grantable;  ///< No rival lock is held, and the device can be used.
    T confirmed;  ///< The route is being set, the lock before this is granted, and the device is as it must be.
    T spent;      ///< No train on the route can need this lock any more.
    T withdrawn;
    T idle;  ///< The signal has finished with the route.
  };
  template <class T>
  struct States {
    T held, assumed, granted, locked;
    T free, ready, released, drained;
  };
  static const runtime::Chart& chart();
};

/// A section's evidence that the train of one route has run through it in sequence.
struct PassageChart {
  template <class T>
  struct Inputs {
    T watching;    ///< The section is locked for the route, whose signal is no longer at proceed.
    T arrived;     ///< The section is occupied, and the train was seen in the one before.
    T straddling;  ///< The section and the next are both occupied.
  };
  template <class T>
  struct States {
    T expected;
    T reached, inside, crossed;
  };
  static const runtime::Chart& chart();
};

// The physical layer.

struct TrackCircuitChart {
  template <class T>
  struct Inputs {
    T clear;
    T occupied;
    T delay_over;  ///< It has read clear for the release delay.
    T stand_over;  ///< It has read occupied for long enough that a train bound for its far end has stopped.
  };
  template <class T>
  struct States {
    T unknown;
    T clear, just_cleared, vacant;
    T occupied, just_occupied, stood_in;
  };
  static const runtime::Chart& chart();
};

struct PointChart {
  template <class T>
  struct Inputs {
    T to_normal;  ///< It is wanted there, and free to move.
    T to_reverse;
    T detected_normal;
    T detected_reverse;
    T settled;  ///< It has been out of control for so long that no earlier drive can still be acting.
    T timed_out;
  };
  template <class T>
  struct States {
    T out_of_control, starting, lost, failed;
    T normal, reverse;
    T moving, moving_normal, moving_reverse;
  };
  static const runtime::Chart& chart();
};

/// The lamps of a signal, or the admit lamp of a line end.
struct LampChart {
  template <class T>
  struct Inputs {
    T wanted;
    T next_at_proceed;
    T lit;      ///< A proceed lamp reads back.
    T overdue;  ///< None has, though there has been time.
  };
  template <class T>
  struct States {
    T stop, failed;
    T permissive, lighting, caution, clear;
  };
  static const runtime::Chart& chart();
};

}  // namespace tappet::statecharts::geographic
