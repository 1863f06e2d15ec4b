#include "nodes/monitor/monitor.hpp"

#include <doctest/doctest.h>
#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <filesystem>

#include "base/files.hpp"
#include "base/random.hpp"
#include "faultinject/story.hpp"
#include "faultinject/trial_sandbox.hpp"
#include "nodes/monitor/recording/format.hpp"
#include "nodes/monitor/recording/playback.hpp"
#include "railway/generate.hpp"
#include "railway/read.hpp"
#include "runtime/mutation.hpp"
#include "statecharts/models.hpp"

namespace tappet::faultinject {
namespace {

using namespace std::chrono_literals;
using namespace nodes::monitor;
using Fields = std::map<std::string, std::string>;

struct Folder {
  std::string path = (std::filesystem::temp_directory_path() / "tappet-monitor-XXXXXX").string();
  Folder() { REQUIRE(::mkdtemp(path.data()) != nullptr); }
  ~Folder() { std::filesystem::remove_all(path); }
};

/// A simulated station with a monitor, worked as from the panel.
struct SignalBox {
  const nodes::Installation& installation;
  std::unique_ptr<Simulation> simulation;
  TrialSandbox sandbox;
  Monitor monitor;

  explicit SignalBox(const nodes::Installation& station, const MonitorOptions& options = {},
                     const Scenario& scenario = {.logic_only = true})
      : installation(station),
        simulation(simulate(station, scenario)),
        sandbox(simulation->trial()),
        monitor(station, simulation->trial().signaller(), options, &sandbox) {
    while (!simulation->trial().yard().started()) simulation->run_round();
  }

  void wait(Duration time) {
    for (const Duration until = sandbox.now() + time; sandbox.now() < until;) simulation->run_round();
  }

  Receipt ask(const Fields& fields) {
    const Ticket ticket = monitor.feed().submit(parse_instruction(installation, fields));
    for (int round = 0; round < 1000 && monitor.feed().receipt(ticket)->progress == Progress::pending; ++round)
      simulation->run_round();
    return monitor.feed().receipt(ticket).value();
  }

  void order(const Fields& fields) {
    const Receipt receipt = ask(fields);
    REQUIRE_MESSAGE(receipt.progress == Progress::done, receipt.message);
  }

  void set(const std::string& route) { order({{"command", "set"}, {"route", route}}); }
  bool can_set(const std::string& route) {
    return ask({{"command", "set"}, {"route", route}}).progress == Progress::done;
  }
  void fail(const std::string& kind, const std::string& target) {
    order({{"command", "fault"}, {"kind", kind}, {"target", target}});
  }

  bool at_stop(const std::string& signal) {
    const railway::Yard& yard = simulation->trial().yard().yard();
    return yard.aspect(std::get<railway::SignalId>(device_named(yard.layout(), signal, {}))) == railway::Aspect::stop;
  }
  const Notices& notices() { return *monitor.feed().latest()->notices; }
};

/// The passing loop, where S1 has stopped checking that T3 is clear.
const nodes::Installation& careless_loop() {
  static const nodes::Installation installation = [] {
    const railway::Station& station = story::passing_loop().station;
    statecharts::Logic logic = nodes::wire(station, {});
    for (const runtime::CellId cell : logic.model.cells.ids()) {
      if (name_of(logic.model, cell) != "S1: route S1-S3") continue;
      for (const runtime::Mutation& mutation : mutations_of(logic.model, cell)) {
        if (describe(logic.model, mutation).ends_with("proved, without: section T3 is clear"))
          apply(mutation, logic.model);
      }
    }
    return nodes::install(station, {}, std::move(logic));
  }();
  return installation;
}

void provoke(SignalBox& box) {
  box.set("S1-S3");
  box.fail("stuck-occupied", "T3");
  box.wait(2s);
}

TEST_CASE("monitor: a signal that stays at proceed over an occupied section is forced to stop until a reset") {
  SignalBox unwatched(careless_loop(), {.supervise = false});
  provoke(unwatched);
  REQUIRE_FALSE(unwatched.at_stop("S1"));

  SignalBox box(careless_loop());
  provoke(box);
  CHECK(box.at_stop("S1"));
  REQUIRE(box.monitor.breaches().size() == 1);
  CHECK(box.monitor.breaches()[0] == "signal-control: signal S1 shows proceed, but section T3 is not clear");

  box.order({{"command", "repair"}, {"target", "T3"}});
  box.wait(10s);
  box.order({{"command", "unbar"}, {"device", "S1"}});
  CHECK_FALSE(box.can_set("S1-S3"));
  box.order({{"command", "reset"}});
  box.wait(2s);
  CHECK(box.at_stop("S1"));
  CHECK(box.can_set("S1-S3"));
}

TEST_CASE("monitor: a forced stop outlasts the monitor's death, and its restart") {
  const Folder folder;
  const MonitorOptions stored{.bars_file = folder.path + "/bars"};
  {
    SignalBox box(careless_loop(), stored);
    box.order({{"command", "bar"}, {"device", "T6"}});
    provoke(box);
    Trial& trial = box.simulation->trial();
    trial.injector().add(parse_fault("kill:operator@0s"));
    trial.injector().repair("T3");
    box.wait(10s);
    trial.yard().workstation().request(route_named(box.installation.logic, "S1-S3", {}));
    box.wait(10s);
    CHECK(box.at_stop("S1"));
  }
  SignalBox restarted(careless_loop(), stored);
  CHECK_FALSE(restarted.can_set("S1-S3"));
  restarted.order({{"command", "reset"}});
  restarted.wait(1s);
  CHECK(restarted.notices().barred == std::vector<std::string>{"T6"});
  CHECK(restarted.can_set("S1-S3"));
  CHECK_FALSE(restarted.can_set("S3-East"));
}

TEST_CASE("monitor: a lamp stuck at proceed stops the signals that lead towards it, and no reset hides it") {
  SignalBox box(story::passing_loop());
  box.set("S1-S3");
  box.fail("stuck-proceed", "S3");
  box.wait(2s);
  CHECK(box.at_stop("S1"));
  const Receipt receipt = box.ask({{"command", "reset"}});
  CHECK(receipt.progress == Progress::refused);
  CHECK(receipt.message.find("signal S3 shows proceed") != std::string::npos);
}

TEST_CASE("monitor: it follows the track, and so catches a control table that leaves a section out") {
  railway::Station station = story::passing_loop().station;
  for (railway::Route& route : station.routes) {
    if (route.id == "S1-S3") route.sections.pop_back();
  }
  const nodes::Installation installation = nodes::install(station, {});
  SignalBox box(installation);
  provoke(box);
  CHECK(box.at_stop("S1"));
  CHECK(box.monitor.breaches().size() == 1);
}

TEST_CASE("monitor: no fail-silent, field or bus fault raises a false alarm") {
  for (const statecharts::ModelKind& model : statecharts::model_kinds()) {
    std::uint64_t routes_set = 0;
    for (std::uint64_t seed = 1; seed <= 5; ++seed) {
      const bool on_bus = seed > 4;
      const std::string name(model.name);
      railway::Station station =
          seed % 2 == 0 || on_bus ? story::passing_loop().station : railway::generate_station(seed, 40);
      if (!objections_of(model, station).empty()) station = railway::read_station("examples/" + name + ".yaml");
      const auto installation = nodes::install(station, {.model = name});
      Scenario scenario{.traffic = true, .length = on_bus ? 2min : 15min, .seed = seed, .logic_only = !on_bus};
      SignalBox box(installation, {}, scenario);
      Injector& injector = box.simulation->trial().injector();
      Random random(seed);
      for (Duration at = 5s; at < *scenario.length; at += on_bus ? 1s : 4s) {
        const FaultKind& kind = random.pick(fault_kinds());
        const nodes::ObjectId object{static_cast<std::uint32_t>(random.below(installation.logic.model.objects.size()))};
        const Fault fault{&kind, installation.logic.model.objects[object].id, at,
                          from_seconds(random.between(0.05, 4))};
        try {
          if (kind.group != FaultClass::wrong_side) injector.add(fault);
        } catch (const InputError&) {
          continue;  // It does not fit that object, or this driver.
        }
      }
      routes_set += box.simulation->run_to_end().routes_set;
      CAPTURE(model.name);
      CAPTURE(seed);
      CHECK_MESSAGE(box.monitor.breaches().empty(), box.monitor.breaches().front());
    }
    CHECK(routes_set > 20);
  }
}

TEST_CASE("monitor: a store that cannot be read bars everything, and is kept") {
  const Folder folder;
  const std::string path = folder.path + "/bars";
  const nodes::Installation& loop = story::passing_loop();
  const Bars bars{.barred = {device_named(loop.station.layout, "T3", {})}};
  CHECK(load_bars(path, loop) == Bars{});
  store_bars(path, loop, bars);
  CHECK(load_bars(path, loop) == bars);

  const std::string good = read_file(path, 10'000);
  const auto with = [&](const std::string& old_text, const std::string& new_text) {
    return std::string(good).replace(good.find(old_text), old_text.size(), new_text);
  };
  for (const std::string& bad : {with("T3", "T4"), with("bars\": 1", "bars\": 2"), with("Passing", "Other"),
                                 good.substr(0, good.size() / 2), std::string("[]"), std::string()}) {
    write_file(path, bad);
    const Bars loaded = load_bars(path, loop);
    REQUIRE(loaded.forced.size() == loop.logic.operators.front().bars.size());
    CHECK((loaded.forced.begin()->second.find("it is kept as") != std::string::npos) == !bad.empty());
  }
  SignalBox box(loop, {.bars_file = path});
  CHECK_FALSE(box.can_set("S1-S3"));
  CHECK_FALSE(load_bars(path, loop).forced.empty());
}

TEST_CASE("monitor: a bar that cannot be stored is imposed all the same, with an alarm") {
  const Folder folder;
  SignalBox box(story::passing_loop(), {.bars_file = folder.path + "/bars"});
  std::filesystem::remove_all(folder.path);
  box.order({{"command", "bar"}, {"device", "T3"}});
  box.wait(1s);
  CHECK_FALSE(box.can_set("S1-S3"));
  CHECK(box.notices().alarms.size() == 1);
  std::filesystem::create_directory(folder.path);
  box.wait(2s);
  CHECK(box.notices().alarms.empty());
  CHECK(load_bars(folder.path + "/bars", box.installation).barred.size() == 1);
}

TEST_CASE("monitor: an entry and an exit set a chain of routes, and a refusal says why") {
  SignalBox box(story::passing_loop());
  box.fail("pause", "P1");
  box.wait(1s);
  CHECK(box.ask({{"command", "set"}, {"route", "S6-West"}}).message.ends_with("P1 is silent"));
  box.order({{"command", "repair"}, {"target", "P1"}});
  box.wait(5s);
  box.order({{"command", "set"}, {"entry", "S1"}, {"exit", "East"}});
  box.wait(1s);
  CHECK_FALSE(box.at_stop("S1"));
  CHECK_FALSE(box.at_stop("S3"));
  CHECK(box.ask({{"command", "set"}, {"entry", "S1"}, {"exit", "West"}}).message.ends_with("no routes lead there"));
  CHECK(box.ask({{"command", "train"}, {"at", "S3"}}).message.ends_with("route S1-S3 is set over that track"));
  CHECK(box.ask({{"command", "fault"}, {"kind", "kill"}, {"target", "operator"}}).progress == Progress::refused);
}

MonitorOptions recording_to(const std::string& path, std::size_t largest_file = largest_recording) {
  return {.recording = RecorderOptions{path, largest_file, 2, true}};
}

Playback played(const std::string& path) { return {read_file(path, largest_recording), path}; }

TEST_CASE("recording: every moment reads back as it was, in order and by seeking") {
  const Folder folder;
  SignalBox box(story::passing_loop(), recording_to(folder.path + "/run"), {.traffic = true});
  std::vector<Moment> moments;
  box.monitor.listen([&](const Moment& moment) { moments.push_back(moment); });
  box.fail("corrupt", "T4");
  box.wait(70s);

  const Playback playback = played(folder.path + "/run");
  const auto same = [&](const Moment& read) {
    if (read.index < moments.front().index) return true;
    const Moment& made = moments.at(read.index - moments.front().index);
    return std::ranges::equal(read.picture->bytes(), made.picture->bytes()) && *read.bus == *made.bus &&
           *read.notices == *made.notices && read.trains == made.trains && read.time == made.time &&
           read.round == made.round && std::ranges::equal(read.entries, made.entries, {}, &Entry::text, &Entry::text);
  };
  REQUIRE(playback.size() == moments.back().index + 1);
  std::size_t differing = 0;
  playback.for_each([&](const Moment& read) { differing += same(read) ? 0U : 1U; });
  CHECK(differing == 0);
  for (const std::size_t index : {999U, 1000U, 1001U, 1400U}) CHECK(same(*playback.at(index)));
  CHECK_FALSE(playback.latest()->trains.empty());
  CHECK(playback.latest()->bus->measured);
}

TEST_CASE("recording: a file that is cut off anywhere is read up to its last whole round") {
  const Folder folder;
  SignalBox box(story::passing_loop(), recording_to(folder.path + "/run"));
  std::vector<std::size_t> sizes;
  box.monitor.listen([&](const Moment&) { sizes.push_back(std::filesystem::file_size(folder.path + "/run")); });
  box.set("S1-S3");

  const std::string bytes = read_file(folder.path + "/run", largest_recording);
  const std::size_t rounds = played(folder.path + "/run").size();
  for (std::size_t cut = sizes.front(); cut < bytes.size(); cut += 23) {
    const auto lost = std::ranges::count_if(sizes, [&](std::size_t size) { return size > cut; });
    REQUIRE(Playback(bytes.substr(0, cut), "cut").size() == rounds - static_cast<std::size_t>(lost));
  }
  std::string damaged = bytes;
  damaged.back() ^= 1;
  CHECK(Playback(damaged, "damaged").size() == rounds - 1);
  CHECK_THROWS_AS(Playback(bytes.substr(0, 100), "cut"), InputError);
}

TEST_CASE("recording: rotation keeps the newest files, each of which stands alone") {
  const Folder folder;
  const std::string path = folder.path + "/run";
  SignalBox box(story::passing_loop(), recording_to(path, 20'000), {.traffic = true, .logic_only = true});
  box.wait(15min);
  CHECK(played(path).latest()->round == box.monitor.feed().latest()->round);
  CHECK(played(path + ".1").latest()->round + 1 == played(path).at(0)->round);
  CHECK(played(path + ".2").latest()->round + 1 == played(path + ".1").at(0)->round);
  CHECK_FALSE(std::filesystem::exists(path + ".3"));
}

TEST_CASE("recording: a full disk raises an alarm, stops nothing, and is told of once there is room again") {
  const Folder folder;
  const std::string path = folder.path + "/run";
  SignalBox box(story::passing_loop(), recording_to(path));

  rlimit usual{};
  ::getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit full{std::filesystem::file_size(path) + 50, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  ::setrlimit(RLIMIT_FSIZE, &full);
  const bool was_set = box.can_set("S1-S3");
  const std::vector<std::string> alarms = box.notices().alarms;
  ::setrlimit(RLIMIT_FSIZE, &usual);
  std::signal(SIGXFSZ, handler);

  CHECK(was_set);
  REQUIRE(alarms.size() == 1);
  CHECK(alarms[0].starts_with("rounds are not being recorded"));
  box.wait(2s);
  CHECK(box.notices().alarms.empty());
  const Playback playback = played(path);
  CHECK(playback.bytes_left_over() == 0);
  CHECK(playback.entries().back().text.ends_with("rounds were not recorded"));
  CHECK(std::ranges::equal(playback.latest()->picture->bytes(), box.monitor.feed().latest()->picture->bytes()));
}

}  // namespace
}  // namespace tappet::faultinject
