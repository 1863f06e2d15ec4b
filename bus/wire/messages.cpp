#include "bus/wire/messages.hpp"

#include "base/capnp_prelude.hpp"

// After the prelude.
#include <capnp/message.h>

#include <algorithm>

#include "bus/wire/envelope.hpp"
#include "bus/wire/messages.capnp.h"

namespace tappet::bus::wire {
namespace {

constexpr std::int64_t phases_in_round = 65536;
constexpr std::int64_t residences_in_round = 4096;

std::uint16_t to_fraction(Duration time, Duration round, std::int64_t parts) {
  const std::int64_t count = std::clamp(time, Duration::zero(), 16 * round) * parts / round;
  return static_cast<std::uint16_t>(std::min<std::int64_t>(count, 65535));
}

bool in_range(std::int64_t time) { return time >= -furthest_time.count() && time <= furthest_time.count(); }
bool in_range(std::int64_t number, Duration round) { return number >= 0 && number <= furthest_time / round; }

capnp::Data::Reader to_data(Bytes bytes) { return {reinterpret_cast<const capnp::byte*>(bytes.data()), bytes.size()}; }
Bytes to_bytes(capnp::Data::Reader data) { return std::as_bytes(std::span(data.begin(), data.size())); }

/// A flat builder throws when it runs out of space, where the usual one would go to the heap without a word.
template <class Root, class Fill>
std::size_t build(std::span<std::byte> space, const Fill& fill) {
  std::ranges::fill(space, std::byte{});
  capnp::FlatMessageBuilder message(
      kj::arrayPtr(reinterpret_cast<capnp::word*>(space.data()), space.size() / word_size));
  fill(message.initRoot<Root>());
  return message.getSegmentsForOutput()[0].size() * word_size;
}

/// Refuses what Cap'n Proto would tolerate: a null root, and words that nothing points to.
template <class Root, class Take>
bool parse(Bytes body, const Take& take) {
  const kj::ArrayPtr<const capnp::word> segment(reinterpret_cast<const capnp::word*>(body.data()),
                                                body.size() / word_size);
  if (segment.size() < 2) return false;
  try {
    capnp::SegmentArrayMessageReader message(kj::arrayPtr(&segment, 1),
                                             {.traversalLimitInWords = 4 * segment.size(), .nestingLimit = 4});
    const auto root = message.getRoot<Root>();
    return root.totalSize().wordCount + 1 == segment.size() && take(root);
  } catch (const kj::Exception&) {
    return false;
  }
}

void write(const Rejections& rejections, capnp::List<std::uint32_t>::Builder list) {
  for (unsigned cause = 0; cause < cause_count; ++cause) list.set(cause, rejections.counts[cause]);
}

Rejections read(capnp::List<std::uint32_t>::Reader list) {
  Rejections rejections;
  for (unsigned cause = 0; cause < cause_count && cause < list.size(); ++cause) rejections.counts[cause] = list[cause];
  return rejections;
}

void write(const Health& health, schema::Health::Builder out) {
  out.setDeviation(health.deviation.count());
  out.setMissedRounds(health.missed_rounds);
  out.setResynchronisations(health.resynchronisations);
  out.setViewsLost(health.views_lost);
  out.setChannelAUp(health.channel_up[0]);
  out.setChannelBUp(health.channel_up[1]);
  write(health.rejections, out.initRejections(cause_count));
}

Health read(schema::Health::Reader in) {
  return {.deviation = Duration(in.getDeviation()),
          .missed_rounds = in.getMissedRounds(),
          .resynchronisations = in.getResynchronisations(),
          .views_lost = in.getViewsLost(),
          .channel_up = {in.getChannelAUp(), in.getChannelBUp()},
          .rejections = read(in.getRejections())};
}

void write_citation(const Citation& citation, auto out) {
  out.setSerial(citation.serial);
  out.setDigest(citation.digest);
  out.setTimed(citation.received.has_value());
  out.setReceived(citation.received.value_or(Duration::zero()).count());
}

Citation read_citation(auto in) {
  Citation citation{in.getSerial(), in.getDigest()};
  if (in.getTimed() && in_range(in.getReceived())) citation.received = Duration(in.getReceived());
  return citation;
}

}  // namespace

std::size_t encode(const Frame& frame, Duration round, std::span<std::byte> space) {
  return build<schema::Frame>(space, [&](schema::Frame::Builder out) {
    out.setIncarnation(static_cast<std::uint64_t>(frame.incarnation));
    out.setSequence(frame.sequence);
    out.setRound(static_cast<std::int64_t>(frame.round));
    out.setPhase(to_fraction(frame.phase, round, phases_in_round));
    out.setEpoch(frame.epoch);
    out.setRunning(frame.running);
    write_citation(frame.citations[0], out.getCitationA());
    write_citation(frame.citations[1], out.getCitationB());
    out.setPublished(frame.payload.has_value());
    if (frame.payload && !frame.payload->empty()) out.setPayload(to_data(*frame.payload));
    if (frame.health) write(*frame.health, out.initHealth());
  });
}

bool decode(Bytes body, Duration round, Frame& frame) {
  return parse<schema::Frame>(body, [&](schema::Frame::Reader in) {
    frame.incarnation = Incarnation{in.getIncarnation()};
    frame.sequence = in.getSequence();
    frame.round = Round{in.getRound()};
    frame.phase = round * in.getPhase() / phases_in_round;
    frame.epoch = in.getEpoch();
    frame.running = in.getRunning();
    frame.citations = {read_citation(in.getCitationA()), read_citation(in.getCitationB())};
    frame.payload = in.getPublished() ? std::optional(to_bytes(in.getPayload())) : std::nullopt;
    frame.health.reset();
    if (in.hasHealth()) frame.health = read(in.getHealth());
    return in_range(in.getRound(), round);
  });
}

std::size_t encode(const RelayHead& head, Duration round, std::span<std::byte> space) {
  return build<schema::Relay>(space, [&](schema::Relay::Builder out) {
    out.setIncarnation(static_cast<std::uint64_t>(head.incarnation));
    out.setSerial(head.serial);
    out.setRound(static_cast<std::int64_t>(head.round));
    out.setStamp(head.stamp.count());
    auto entries = out.initEntries(static_cast<unsigned>(head.entries.size()));
    for (unsigned index = 0; const Entry& entry : head.entries) {
      auto each = entries[index++];
      each.setFingerprint(entry.fingerprint);
      each.setSender(static_cast<std::uint16_t>(entry.sender));
      each.setWords(static_cast<std::uint16_t>(entry.size / word_size));
      each.setResidence(to_fraction(entry.residence, round, residences_in_round));
      each.setInSlot(entry.in_slot);
    }
    if (head.rejections) write(*head.rejections, out.initRejections(cause_count));
  });
}

bool decode(Bytes body, Duration round, RelayHead& head) {
  return parse<schema::Relay>(body, [&](schema::Relay::Reader in) {
    head.incarnation = Incarnation{in.getIncarnation()};
    head.serial = in.getSerial();
    head.round = Round{in.getRound()};
    head.stamp = Duration(in.getStamp());
    const auto entries = in.getEntries();
    if (entries.size() > most_nodes) return false;
    head.entries.clear();
    for (const auto each : entries) {
      head.entries.push_back({.sender = NodeId{each.getSender()},
                              .in_slot = each.getInSlot(),
                              .fingerprint = each.getFingerprint(),
                              .residence = round * each.getResidence() / residences_in_round,
                              .size = each.getWords() * word_size});
    }
    head.rejections.reset();
    if (in.hasRejections()) head.rejections = read(in.getRejections());
    return in_range(in.getRound(), round) && in_range(in.getStamp());
  });
}

bool has_times_in_range(const Exchange& exchange) {
  const auto fits = [](const Stamp& stamp) { return in_range(stamp.time.time_since_epoch().count()); };
  return fits(exchange.stamp) && (!exchange.echo || fits(*exchange.echo));
}

std::size_t encode(const Exchange& exchange, std::span<std::byte> space) {
  return build<schema::Exchange>(space, [&](schema::Exchange::Builder out) {
    out.setIncarnation(static_cast<std::uint64_t>(exchange.stamp.incarnation));
    out.setStamp(exchange.stamp.time.time_since_epoch().count());
    out.setSequence(exchange.sequence);
    if (exchange.echo) {
      out.setEchoes(true);
      out.setEchoedIncarnation(static_cast<std::uint64_t>(exchange.echo->incarnation));
      out.setEchoedStamp(exchange.echo->time.time_since_epoch().count());
    }
    if (!exchange.payload.empty()) out.setPayload(to_data(exchange.payload));
  });
}

bool decode(Bytes body, Exchange& exchange) {
  return parse<schema::Exchange>(body, [&](schema::Exchange::Reader in) {
    exchange.stamp = {Incarnation{in.getIncarnation()}, Instant(Duration(in.getStamp()))};
    exchange.sequence = in.getSequence();
    exchange.echo.reset();
    if (in.getEchoes())
      exchange.echo = {Incarnation{in.getEchoedIncarnation()}, Instant(Duration(in.getEchoedStamp()))};
    exchange.payload = to_bytes(in.getPayload());
    return in_range(in.getStamp()) && in_range(in.getEchoedStamp());
  });
}

}  // namespace tappet::bus::wire
