# The body of a slice file (slice_file.hpp). A term is runtime::Term::code(), and an address is a bit of the node's memory.
@0xb5e07c3a91d4f268;

$import "/capnp/c++.capnp".namespace("tappet::nodes::launch::schema");

struct SliceFile {
  roundNanoseconds @0 :Int64;
  hold @1 :UInt32;
  application @2 :UInt64;
  slots @3 :List(Slot);
  plan @4 :Plan;  # Absent for a coupler.
}

struct Slot {
  name @0 :Text;
  payloadSize @1 :UInt32;
}

struct Plan {
  self @0 :UInt16;
  hosted @1 :List(Image);
  heard @2 :List(Image);
  gates @3 :List(List(UInt32));  # The terms of each, from gate 1.
  cells @4 :List(Cell);
  subscriptions @5 :List(Subscription);
  inputs @6 :List(UInt32);
  outputs @7 :List(Output);
}

struct Image {
  object @0 :UInt32;
  size @1 :UInt32;
  bytes @2 :List(UInt32);  # Those that are kept of a heard image. Memory holds the hosted images, and then these.
}

struct Cell {
  kind @0 :UInt8;
  inputs @1 :List(UInt32);
  outputs @2 :List(UInt32);
  delay @3 :UInt32;
  chart @4 :Text;
}

struct Subscription {
  peer @0 :UInt16;
  parts @1 :List(Part);
}

struct Part {
  heard @0 :UInt32;
  offset @1 :UInt32;
}

struct Output {
  address @0 :UInt32;
  reliances @1 :List(Reliance);
}

struct Reliance {
  when @0 :UInt32;
  subscriptions @1 :List(UInt32);
}
