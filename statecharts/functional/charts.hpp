#pragma once

// The charts of the functional model. All run in one object and see one image of the field, so none needs a handshake.

#include "runtime/chart.hpp"

namespace tappet::statecharts::functional {

/// One row of the control table, from its request to its release.
struct ReservationChart {
  template <class T>
  struct Inputs {
    T requested;  ///< A request has been accepted in this sweep.
    T revoked;    ///< It is cancelled, or its emergency release is confirmed.
    T untenable;  ///< It could no longer be reserved, or has been setting for too long.
    T may_open;
    T train_in;    ///< The first section is occupied.
    T closed_off;  ///< No further train can pass the entry signal.
    T unused;      ///< Every section is vacant.
    T overruled;   ///< It is to be freed without evidence of a passage.
    T done;        ///< Nothing is left to hold.
  };
  template <class T>
  struct States {
    T recovering, free;
    T reserved;
    T promised, open, dropped, revoked, taken;  ///< A driver may have seen a proceed aspect.
    T closing, trailing, flushing;              ///< Its holdings are given up in running order.
  };
  static const runtime::Chart& chart();
};

/// A route's hold on one section of its path, with how far its train has been followed.
struct TenureChart {
  template <class T>
  struct Inputs {
    T take;  ///< No train has entered yet, so whatever was seen before is forgotten.
    T give_up;
    T front_in;   ///< The train has come in from the section before.
    T front_out;  ///< It occupies this section and the next.
  };
  template <class T>
  struct States {
    T held, awaiting, visited, entered, bridged;
    T free;
  };
  static const runtime::Chart& chart();
};

/// A bar, or a route's hold on its protection or its overlap. It starts held, and taking wins over giving up.
struct LatchChart {
  template <class T>
  struct Inputs {
    T take;
    T give_up;
  };
  template <class T>
  struct States {
    T held, free;
  };
  static const runtime::Chart& chart();
};

/// The two orders of an emergency release.
struct OverrideChart {
  template <class T>
  struct Inputs {
    T asked;
    T confirmed;
    T lapsed;
    T pointless;  ///< The route holds nothing for a train, or is being freed already.
  };
  template <class T>
  struct States {
    T off, asked, confirmed;
  };
  static const runtime::Chart& chart();
};

/// What the interlocking believes of a point.
struct PointImageChart {
  template <class T>
  struct Inputs {
    T reads_normal;  ///< It alone is detected, and the motor is not driving the other way.
    T reads_reverse;
    T driven;
    T overdue;
    T calm;  ///< It has been in doubt for so long that no earlier drive can still be acting.
  };
  template <class T>
  struct States {
    T doubtful, unread, upset;
    T undetected, normal, reverse;
  };
  static const runtime::Chart& chart();
};

struct MotorChart {
  template <class T>
  struct Inputs {
    T call_normal;
    T call_reverse;
    T ended;  ///< The image shows an end position, or has given up on the throw.
  };
  template <class T>
  struct States {
    T off, running, to_normal, to_reverse;
  };
  static const runtime::Chart& chart();
};

/// What a signal or a line end's admit lamp is told to show.
struct SignalSettingChart {
  template <class T>
  struct Inputs {
    T called;
    T green_seen;
    T too_slow;
  };
  template <class T>
  struct States {
    T red, faulty;
    T green, unconfirmed, confirmed;
  };
  static const runtime::Chart& chart();
};

/// What a level crossing is told. It starts with the road withheld.
struct RoadOrderChart {
  template <class T>
  struct Inputs {
    T spare;      ///< No train is on it, and none has been promised it.
    T asked_for;  ///< A reserved route runs over it.
    T served;     ///< The road has been open for its least time.
  };
  template <class T>
  struct States {
    T withheld, given;
  };
  static const runtime::Chart& chart();
};

/// The proof that a level crossing has obeyed one of its two orders.
struct ProvingChart {
  template <class T>
  struct Inputs {
    T ordered;
    T obeyed;
    T late;
  };
  template <class T>
  struct States {
    T off, awaited, proved, lacking;
  };
  static const runtime::Chart& chart();
};

}  // namespace tappet::statecharts::functional
