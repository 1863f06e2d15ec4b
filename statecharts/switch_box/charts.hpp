#pragma once

// The charts of the switch-box model. A box also runs the geographic model's charts for commands, bars, emergency
// releases and points.
//
// Inputs are positive evidence. All of them are false for a silent peer, and no chart frees or permits anything then.

#include "runtime/chart.hpp"

namespace tappet::statecharts::switch_box {

// In a switch box.

/// A reservation or a lock, for one train's computer.
struct HoldingChart {
  template <class T>
  struct Inputs {
    T asked;
    T grantable;  ///< No other train has it, and the box can honour it.
    T ready;      ///< Each point lies as the train wants it.
    T disowned;   ///< The computer says that its train does not need it.
    T passed;     ///< The box's sensors show no train passing.
    T revoked;    ///< The computer is silent, and an emergency release has been confirmed.
    T expired;    ///< Since then the sensors have shown no train for the emergency release time.
  };
  template <class T>
  struct States {
    T held, assumed, granted, locked, revoked;
    T free;
  };
  static const runtime::Chart& chart();
};

/// The order for one leg, at the box where it begins. Nothing that is safe depends on it.
struct PostingChart {
  template <class T>
  struct Inputs {
    T requested;
    T cancelled;
    T addressed;  ///< Some computer is willing to take it.
    T declined;   ///< That computer no longer is, and has not taken it.
    T spent;      ///< Its train has entered the leg, or it has given the leg up.
    T closed;     ///< It has finished with the leg.
  };
  template <class T>
  struct States {
    T idle;
    T posted, waiting, handed;
    T closing;
  };
  static const runtime::Chart& chart();
};

/// One box's copy of a segment's direction.
struct SegmentChart {
  template <class T>
  struct Inputs {
    T to_a;
    T to_b;
    T both_ways;
  };
  template <class T>
  struct States {
    T unknown;
    T known, to_a, to_b, both_ways;
  };
  static const runtime::Chart& chart();
};

/// The transaction that changes a segment's direction, in the box at its A end, which leads it.
struct ActionChart {
  template <class T>
  struct Inputs {
    T to_a;  ///< Ordered.
    T to_b;
    T both_ways;
    T prepared;  ///< The other box has set its own ACTION.
    T agreed;    ///< It has the new direction.
    T overdue;
  };
  template <class T>
  struct States {
    T idle;
    T acting, preparing, preparing_to_a, preparing_to_b, preparing_both_ways, committing;
  };
  static const runtime::Chart& chart();
};

/// The same transaction in the box at the B end.
struct AssentChart {
  template <class T>
  struct Inputs {
    T asked;  ///< The leader is preparing, or has another direction.
    T free;   ///< The segment is not reserved here, and the box is in no other transaction.
    T over;   ///< The leader is heard to be idle, and does not differ.
  };
  template <class T>
  struct States {
    T idle, prepared;
  };
  static const runtime::Chart& chart();
};

/// A level crossing in a box's area.
struct BarrierChart {
  template <class T>
  struct Inputs {
    T wanted;  ///< A train holds the box's lock, and is not waiting for an overdue closure to be ended.
    T proved;  ///< The lights have shown for the warning time, and the barriers are down.
    T clear;   ///< The barriers are up, and the lights out.
    T rested;  ///< The road has had its turn.
  };
  template <class T>
  struct States {
    T barred, closing, closed;
    T released, opening, open;
  };
  static const runtime::Chart& chart();
};

// In a train's computer.

/// One leg, from the order for it until the train has run through it.
struct LegChart {
  template <class T>
  struct Inputs {
    T offered;    ///< The box at the entry hands it to this computer, which is willing.
    T withdrawn;  ///< That box is heard, and does not.
    T bound;      ///< The entry is where the train's way ends.
    T feasible;   ///< No box objects, and asking has not taken too long.
    T proved;     ///< The paper's can_move, for each box on the leg.
    T entered;
    T secure;   ///< The authority has run out, and the train stands or can still stop short of the entry.
    T through;  ///< No part of the train is short of the last zone.
  };
  template <class T>
  struct States {
    T over, idle;
    T claiming, asking, committed, proceed, stopped, cancelled;
    T entered;
  };
  static const runtime::Chart& chart();
};

struct BrakeChart {
  template <class T>
  struct Inputs {
    T settled;  ///< Whatever this computer's last life gave the train has run out.
    T standing;
    T within_speed;
    T may_move;  ///< The way to the next marker is secured, and the train is short of its last safe point or may pass.
  };
  template <class T>
  struct States {
    T starting;
    T in_service, holding, tripped, released;
  };
  static const runtime::Chart& chart();
};

}  // namespace tappet::statecharts::switch_box
