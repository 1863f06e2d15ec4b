#pragma once

#include "runtime/chart.hpp"

/// A door that opens only when unlocked, with both shut states inside a composite one.
struct Door {
  template <class T>
  struct Inputs {
    T key, push, alarm;
  };
  template <class T>
  struct States {
    T shut, locked, unlocked, open;
  };
  static const tappet::runtime::Chart& chart();
};
