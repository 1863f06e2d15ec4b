# The bodies of the bus's messages. Each is one segment inside an envelope (envelope.hpp), whose keyed code also covers
# the sender and the configuration's hash. Zero is the restrictive value of every field. Times are in nanoseconds.
@0xd3a1f6c48b7e2905;

$import "/capnp/c++.capnp".namespace("tappet::bus::schema");

struct Frame {
  incarnation @0 :UInt64;
  sequence @1 :UInt64;
  round @2 :Int64;
  phase @3 :UInt16;  # When in the round it was sent, in 65536ths.
  epoch @4 :UInt16;  # Counts the jumps of the sender's global time.
  running @5 :Bool;
  published @6 :Bool;

  # The last relay that the sender received on each channel.
  citationA :group {
    serial @7 :UInt32;
    digest @8 :UInt64;
    timed @9 :Bool;
    received @10 :Int64;
  }
  citationB :group {
    serial @11 :UInt32;
    digest @12 :UInt64;
    timed @13 :Bool;
    received @14 :Int64;
  }

  payload @15 :Data;
  health @16 :Health;
}

struct Health {
  deviation @0 :Int64;
  missedRounds @1 :UInt32;
  resynchronisations @2 :UInt32;
  viewsLost @3 :UInt32;
  channelAUp @4 :Bool;
  channelBUp @5 :Bool;
  rejections @6 :List(UInt32);
}

# The head of a relay. The frames follow its envelope, in the order of the entries.
struct Relay {
  incarnation @0 :UInt64;
  serial @1 :UInt64;
  round @2 :Int64;
  stamp @3 :Int64;
  entries @4 :List(Entry);
  rejections @5 :List(UInt32);

  struct Entry {
    fingerprint @0 :UInt64;
    sender @1 :UInt16;
    words @2 :UInt16;
    residence @3 :UInt16;  # How long the coupler held the frame, in 4096ths of a round.
    inSlot @4 :Bool;
  }
}

# A request or a reply on the field link.
struct Exchange {
  incarnation @0 :UInt64;
  sequence @1 :UInt64;
  stamp @2 :Int64;
  echoes @3 :Bool;
  echoedIncarnation @4 :UInt64;
  echoedStamp @5 :Int64;
  payload @6 :Data;
}
