# A recording is a file of blocks: one Header, then a Round for each of the monitor's steps. docs/recording.md gives
# the framing. Fields are only ever appended; a change of meaning takes a new version.
@0xd5b8e2c47a91f36b;

using Cxx = import "/capnp/c++.capnp";
$Cxx.namespace("tappet::nodes::monitor::schema");

struct Header {
  version @0 :UInt16;
  station @1 :Text;      # As a station file, with its control table.
  model @2 :Text;
  roundNanoseconds @3 :Int64;
  hold @4 :UInt32;
  speed @5 :UInt32;
  controllers @6 :UInt32;  # As was asked for; 0 for one to each object.
  monitors @7 :UInt32;
  objects @8 :List(Object);
  begunUnixMilliseconds @9 :Int64;

  struct Object {
    id @0 :Text;
    variables @1 :List(Text);  # The name of each bit of its image.
  }
}

struct Round {
  round @0 :Int64;
  timeNanoseconds @1 :Int64;
  whole @2 :Bool;           # It needs no earlier round. Otherwise, whatever is left out is unchanged.
  images @3 :List(Image);
  bus @4 :Bus;
  notices @5 :Notices;
  trains @6 :List(Train);   # Always all of them.
  entries @7 :List(Entry);
}

struct Image {
  object @0 :UInt32;
  bits @1 :Data;  # All zeros if the object is silent.
}

struct Bus {
  measured @0 :Bool;
  nodes @1 :List(Node);
  channels @2 :List(Channel);

  struct Node {
    member @0 :Bool;
    relayed @1 :List(Bool);
    channelUp @2 :List(Bool);
    deviationNanoseconds @3 :Int64;
    missedRounds @4 :UInt32;
    resynchronisations @5 :UInt32;
    viewsLost @6 :UInt32;
    rejections @7 :List(UInt32);  # By cause.
  }

  struct Channel {
    up @0 :Bool;
    rejections @1 :List(UInt32);
  }
}

struct Notices {
  barred @0 :List(Text);
  forced @1 :List(Pair);  # Device and reason.
  alarms @2 :List(Text);
  faults @3 :List(Pair);  # Kind and target.
  starting @4 :Bool;
  traffic @5 :Bool;

  struct Pair {
    first @0 :Text;
    second @1 :Text;
  }
}

struct Train {
  id @0 :UInt32;
  track @1 :UInt32;
  towardsSecondEnd @2 :Bool;
  wrecked @3 :Bool;
  along @4 :Float32;
  speed @5 :Float32;
}

struct Entry {
  topic @0 :UInt8;
  ticket @1 :UInt64;
  text @2 :Text;
}
