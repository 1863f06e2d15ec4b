#include "nodes/monitor/recording/format.hpp"

#include "base/capnp_prelude.hpp"

#include <capnp/message.h>
#include <capnp/serialize-packed.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "nodes/monitor/recording/recording.capnp.h"
#include "railway/read.hpp"
#include "railway/yaml/station_file.hpp"
#include "runtime/legend.hpp"

namespace tappet::nodes::monitor {
namespace {

/// Bounds the work of seeking.
constexpr std::size_t rounds_between_whole = 1000;
constexpr std::size_t word_size = 4;
constexpr std::uint32_t most_monitors = 64;
/// Room for the header of the largest station.
constexpr std::uint64_t most_words = std::uint64_t{1} << 25U;

unsigned count_of(const auto& items) { return static_cast<unsigned>(items.size()); }
capnp::Text::Reader text_of(const std::string& text) { return {text.c_str(), text.size()}; }
std::string string_of(capnp::Text::Reader text) { return {text.begin(), text.size()}; }
std::uint32_t check_of(std::string_view content) { return static_cast<std::uint32_t>(bus::hash_of(content)); }

void require(bool holds) {
  if (!holds) throw InputError("it does not fit the recording's station");
}

std::uint32_t word_at(std::string_view bytes, std::size_t offset) {
  std::uint32_t word = 0;
  for (std::size_t byte = 0; byte < word_size; ++byte)
    word |= std::uint32_t{static_cast<unsigned char>(bytes[offset + byte])} << (8 * byte);
  return word;
}

std::string block_of(capnp::MessageBuilder& message) {
  kj::VectorOutputStream packed;
  capnp::writePackedMessage(packed, message);
  const std::string_view content(packed.getArray().asChars().begin(), packed.getArray().size());
  std::string block;
  for (const std::uint32_t word : {count_of(content), check_of(content)}) {
    for (std::size_t byte = 0; byte < word_size; ++byte) block.push_back(static_cast<char>(word >> (8 * byte)));
  }
  return block.append(content);
}

/// Cap'n Proto validates lazily, so `read` must copy out all that it wants.
template <class Root>
auto read_block(std::string_view block, const auto& read) {
  try {
    kj::ArrayInputStream stream(kj::arrayPtr(block.data(), block.size()).asBytes());
    capnp::PackedMessageReader message(stream, {.traversalLimitInWords = most_words});
    return read(message.getRoot<Root>());
  } catch (const kj::Exception&) {
    throw InputError("it is not a well-formed message");
  }
}

template <class T, std::size_t size>
kj::ArrayPtr<const T> list_of(const std::array<T, size>& items) {
  return kj::arrayPtr(items.data(), size);
}

template <class T, std::size_t size>
void read_list(const auto& list, std::array<T, size>& items) {
  for (unsigned index = 0; index < std::min<std::size_t>(list.size(), size); ++index) items[index] = list[index];
}

/// Calls `put` with each item and its place in a list of the same length.
void fill(auto list, const auto& items, const auto& put) {
  unsigned index = 0;
  for (const auto& item : items) put(list[index++], item);
}

void write_texts(capnp::List<capnp::Text>::Builder list, const std::vector<std::string>& texts) {
  for (unsigned index = 0; index < list.size(); ++index) list.set(index, text_of(texts[index]));
}

void write_bus(schema::Bus::Builder out, const BusReport& report) {
  out.setMeasured(report.measured);
  fill(out.initNodes(count_of(report.nodes)), report.nodes, [](auto to, const BusReport::Node& node) {
    to.setMember(node.member);
    to.setRelayed(list_of(node.relayed));
    to.setChannelUp(list_of(node.health.channel_up));
    to.setDeviationNanoseconds(node.health.deviation.count());
    to.setMissedRounds(node.health.missed_rounds);
    to.setResynchronisations(node.health.resynchronisations);
    to.setViewsLost(node.health.views_lost);
    if (node.health.rejections.total() > 0) to.setRejections(list_of(node.health.rejections.counts));
  });
  fill(out.initChannels(count_of(report.channels)), report.channels, [](auto to, const BusReport::Channel& channel) {
    to.setUp(channel.up);
    to.setRejections(list_of(channel.rejections.counts));
  });
}

BusReport read_bus(schema::Bus::Reader in, const bus::Schedule& schedule) {
  BusReport report{.measured = in.getMeasured()};
  require(in.getNodes().size() == schedule.slots.size() && in.getChannels().size() == report.channels.size());
  for (const auto from : in.getNodes()) {
    BusReport::Node node{.member = from.getMember(),
                         .health = {Duration(from.getDeviationNanoseconds()), from.getMissedRounds(),
                                    from.getResynchronisations(), from.getViewsLost()}};
    read_list(from.getRelayed(), node.relayed);
    read_list(from.getChannelUp(), node.health.channel_up);
    read_list(from.getRejections(), node.health.rejections.counts);
    report.nodes.add(node);
  }
  for (unsigned channel = 0; channel < report.channels.size(); ++channel) {
    report.channels[channel].up = in.getChannels()[channel].getUp();
    read_list(in.getChannels()[channel].getRejections(), report.channels[channel].rejections.counts);
  }
  return report;
}

void write_notices(schema::Notices::Builder out, const Notices& notices) {
  const auto put_pair = [](schema::Notices::Pair::Builder to, const auto& pair) {
    const auto& [first, second] = pair;
    to.setFirst(text_of(first));
    to.setSecond(text_of(second));
  };
  write_texts(out.initBarred(count_of(notices.barred)), notices.barred);
  write_texts(out.initAlarms(count_of(notices.alarms)), notices.alarms);
  fill(out.initForced(count_of(notices.forced)), notices.forced, put_pair);
  fill(out.initFaults(count_of(notices.faults)), notices.faults, put_pair);
  out.setStarting(notices.starting);
  out.setTraffic(notices.traffic);
}

Notices read_notices(schema::Notices::Reader in) {
  Notices notices{.starting = in.getStarting(), .traffic = in.getTraffic()};
  for (const auto id : in.getBarred()) notices.barred.push_back(string_of(id));
  for (const auto alarm : in.getAlarms()) notices.alarms.push_back(string_of(alarm));
  for (const auto pair : in.getForced())
    notices.forced.push_back({string_of(pair.getFirst()), string_of(pair.getSecond())});
  for (const auto pair : in.getFaults())
    notices.faults.push_back({string_of(pair.getFirst()), string_of(pair.getSecond())});
  return notices;
}

void read_images(schema::Round::Reader in, const runtime::Model& model, Moment& moment) {
  if (!in.getWhole() && !in.hasImages()) return;
  auto picture = std::make_shared<runtime::Picture>(in.getWhole() ? runtime::Picture(model) : *moment.picture);
  for (const auto image : in.getImages()) {
    const ObjectId object{image.getObject()};
    const auto bits = image.getBits();
    require(index_of(object) < model.objects.size() && bits.size() <= model.objects[object].image_size);
    // The variables that this program has and the recording lacks come last, and read as false.
    std::vector<std::byte> whole(model.objects[object].image_size);
    std::ranges::copy(std::as_bytes(std::span(bits.begin(), bits.size())), whole.begin());
    picture->show(object, whole);
  }
  moment.picture = std::move(picture);
}

TrainMark read_train(schema::Train::Reader in, const railway::Layout& layout) {
  require(in.getTrack() < layout.tracks.size() && std::isfinite(in.getAlong()) && std::isfinite(in.getSpeed()));
  return {railway::TrainId{in.getId()},
          {railway::TrackId{in.getTrack()}, in.getTowardsSecondEnd() ? railway::End::second : railway::End::first},
          in.getAlong(),
          in.getSpeed(),
          in.getWrecked()};
}

void write_legend(schema::Header::Builder out, const runtime::Model& model) {
  const runtime::Legend legend = legend_of(model);
  auto objects = out.initObjects(count_of(legend));
  for (const ObjectId id : legend.ids()) {
    auto object = objects[static_cast<unsigned>(id)];
    object.setId(text_of(model.objects[id].id));
    write_texts(object.initVariables(count_of(legend[id])), legend[id]);
  }
}

runtime::Legend read_legend(schema::Header::Reader in, const runtime::Model& model) {
  runtime::Legend legend;
  require(in.getObjects().size() == model.objects.size());
  for (const auto object : in.getObjects()) {
    const ObjectId id = legend.add({});
    require(string_of(object.getId()) == model.objects[id].id);
    for (const auto name : object.getVariables()) legend[id].push_back(string_of(name));
  }
  return legend;
}

Installation install_recorded(schema::Header::Reader in) {
  if (in.getVersion() != recording_version) {
    throw InputError(fmt::format("it is of version {}, and this program reads version {}; use the Tappet that made it",
                                 in.getVersion(), recording_version));
  }
  const InstallOptions options{
      .model = string_of(in.getModel()),
      .round = Duration(in.getRoundNanoseconds()),
      .hold = in.getHold(),
      .speed = in.getSpeed(),
      .controllers = in.getControllers() == 0 ? std::nullopt : std::optional<std::size_t>(in.getControllers()),
      .monitors = in.getMonitors()};
  using std::chrono::milliseconds;
  require(options.round >= milliseconds(1) && options.round <= milliseconds(10'000) && options.hold <= 100 &&
          options.speed >= 1 && options.speed <= 1000 && options.monitors >= 1 && options.monitors <= most_monitors);

  railway::Station station = railway::parse_station(string_of(in.getStation()), "its station");
  statecharts::Logic logic = wire(station, options);
  adopt(logic.model, read_legend(in, logic.model));
  return install(std::move(station), options, std::move(logic));
}

}  // namespace

std::string encode_header(const Installation& installation) {
  railway::Station station = installation.station;
  station.routes_derived = false;  // Another release may derive another table.
  const InstallOptions& options = installation.options;
  const auto now = std::chrono::system_clock::now().time_since_epoch();

  capnp::MallocMessageBuilder message;
  auto header = message.initRoot<schema::Header>();
  header.setVersion(recording_version);
  header.setStation(text_of(railway::yaml::write_station_file(station)));
  header.setModel(text_of(options.model));
  header.setRoundNanoseconds(options.round.count());
  header.setHold(options.hold);
  header.setSpeed(options.speed);
  header.setControllers(static_cast<std::uint32_t>(options.controllers.value_or(0)));
  header.setMonitors(static_cast<std::uint32_t>(options.monitors));
  write_legend(header, installation.logic.model);
  header.setBegunUnixMilliseconds(now / std::chrono::milliseconds(1));
  return std::string(recording_magic) + block_of(message);
}

std::string RoundEncoder::encode(const Moment& moment) {
  const bool whole = since_whole_++ % rounds_between_whole == 0;
  capnp::MallocMessageBuilder message;
  auto round = message.initRoot<schema::Round>();
  round.setRound(static_cast<std::int64_t>(moment.round));
  round.setTimeNanoseconds(moment.time.count());
  round.setWhole(whole);

  if (whole || moment.picture != last_.picture) {
    std::vector<ObjectId> changed;
    for (const ObjectId object : model_->objects.ids()) {
      if (whole || !std::ranges::equal(moment.picture->image(object), last_.picture->image(object)))
        changed.push_back(object);
    }
    fill(round.initImages(count_of(changed)), changed, [&](auto to, ObjectId object) {
      const auto bits = moment.picture->image(object);
      to.setObject(static_cast<std::uint32_t>(object));
      to.setBits(kj::arrayPtr(bits.data(), bits.size()).asBytes());
    });
  }
  if (whole || moment.bus != last_.bus) write_bus(round.initBus(), *moment.bus);
  if (whole || moment.notices != last_.notices) write_notices(round.initNotices(), *moment.notices);

  fill(round.initTrains(count_of(moment.trains)), moment.trains, [](auto to, const TrainMark& train) {
    to.setId(static_cast<std::uint32_t>(train.id));
    to.setTrack(static_cast<std::uint32_t>(train.front.track));
    to.setTowardsSecondEnd(train.front.towards == railway::End::second);
    to.setWrecked(train.wrecked);
    to.setAlong(train.along);
    to.setSpeed(train.speed);
  });
  fill(round.initEntries(count_of(moment.entries)), moment.entries, [](auto to, const Entry& entry) {
    to.setTopic(static_cast<std::uint8_t>(entry.topic));
    to.setTicket(static_cast<std::uint64_t>(entry.ticket));
    to.setText(text_of(entry.text));
  });
  last_ = {.picture = moment.picture, .bus = moment.bus, .notices = moment.notices};
  return block_of(message);
}

std::optional<std::string_view> take_block(std::string_view& bytes) {
  constexpr std::size_t frame = 2 * word_size;
  if (bytes.size() < frame || word_at(bytes, 0) > bytes.size() - frame) return std::nullopt;
  const std::string_view content = bytes.substr(frame, word_at(bytes, 0));
  if (check_of(content) != word_at(bytes, word_size)) return std::nullopt;
  bytes.remove_prefix(frame + content.size());
  return content;
}

Installation decode_header(std::string_view block, const std::string& file) {
  try {
    return read_block<schema::Header>(block, install_recorded);
  } catch (const InputError& error) {
    throw InputError({file}, fmt::format("cannot read the recording's header: {}", error.what()));
  }
}

bool decode_round(std::string_view block, const Installation& installation, Moment& moment) {
  return read_block<schema::Round>(block, [&](schema::Round::Reader in) {
    require(in.getWhole() ? in.hasBus() && in.hasNotices() : moment.picture != nullptr);
    require(in.getTimeNanoseconds() >= 0);
    moment.round = bus::Round{in.getRound()};
    moment.time = Duration(in.getTimeNanoseconds());
    read_images(in, installation.logic.model, moment);
    if (in.hasBus()) moment.bus = std::make_shared<BusReport>(read_bus(in.getBus(), installation.schedule));
    if (in.hasNotices()) moment.notices = std::make_shared<Notices>(read_notices(in.getNotices()));

    moment.trains.clear();
    for (const auto train : in.getTrains()) moment.trains.push_back(read_train(train, installation.station.layout));
    moment.entries.clear();
    for (const auto entry : in.getEntries()) {
      require(entry.getTopic() < topic_names.size());
      moment.entries.push_back({.topic = Topic{entry.getTopic()},
                                .text = string_of(entry.getText()),
                                .ticket = Ticket{entry.getTicket()},
                                .time = moment.time});
    }
    return in.getWhole();
  });
}

}  // namespace tappet::nodes::monitor
