#pragma once

// The charts of a line between two stations. Each station has a decision and a direction, at its home signal.

#include "runtime/chart.hpp"

namespace tappet::statecharts::geographic {

/// What one station's operator wants of the line, until it is done or no longer possible.
struct DecisionChart {
  template <class T>
  struct Inputs {
    T told_send;  ///< The order comes in this round, and is accepted.
    T told_receive;
    T told_release;
    T told_restore;
    T may_send;  ///< It is possible, and has yet to be done.
    T may_receive;
    T may_release;
    T may_restore;
  };
  template <class T>
  struct States {
    T none;
    T pending, to_send, to_receive, to_release, to_restore;
  };
  static const runtime::Chart& chart();
};

/// One station's side of the agreement on the direction.
struct DirectionChart {
  template <class T>
  struct Inputs {
    T rested;   ///< It has been unset until every frame that says otherwise is too old to be heard.
    T clear;    ///< Every block is vacant, and no route on to the line holds a lock here.
    T take;     ///< It wants to send, the other station accepts, and no block signal shows proceed.
    T restore;  ///< It has been told to restore its direction, and the other station accepts.
    T accept;   ///< The other station wants to send, and this one agrees.
    T give_up;  ///< Both stations want the direction released or reversed.
    T other_sending;
    T other_receiving;
    T other_free;  ///< Neutral or accepting.
    T other_uncertain;
  };
  template <class T>
  struct States {
    T unset, uncertain, neutral;
    T sending;
    T accepting, receiving;
  };
  static const runtime::Chart& chart();
};

/// A signal between two blocks. It remembers nothing, so it needs no request and no recovery.
struct BlockSignalChart {
  template <class T>
  struct Inputs {
    T permitted;  ///< The line is set its way, its block is vacant, and the next is clear or protected.
    T opposed;    ///< The line is set the other way.
    T next_at_proceed;
    T next_diverging;
    T next_unrestricted;  ///< It shows clear or preliminary.
  };
  template <class T>
  struct States {
    T stop, off;
    T permissive, caution, diverging, preliminary, clear;
  };
  static const runtime::Chart& chart();
};

}  // namespace tappet::statecharts::geographic
