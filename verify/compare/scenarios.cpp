#include <array>
#include <map>
#include <utility>

#include "faultinject/simulation.hpp"
#include "verify/compare/episodes.hpp"

namespace tappet::verify::compare {
namespace {

using railway::Device;

class Recorder {
 public:
  Recorder(const nodes::Installation& installation, faultinject::Trial& trial)
      : installation_(&installation), trial_(&trial) {}

  void observe() {
    const std::uint64_t revision = trial_->signaller().picture().revision();
    const bool news = std::exchange(revision_, revision) != revision;
    if (!news && trial_->yard().trackside().news().empty()) return;
    read_field();
    read_roads();
    read_desk(installation_->logic.traffic);
    read_desk(installation_->logic.operators.front());
  }

  Episode finish() {
    catch_up();
    return std::move(episode_);
  }

 private:
  void catch_up() {
    const Duration now = trial_->yard().now();
    if (now > written_until_) episode_.push_back({Wait{now - std::exchange(written_until_, now)}});
  }

  void write(const Stimulus& stimulus) {
    catch_up();
    episode_.push_back(stimulus);
  }

  /// Every device but a level crossing has two input lines. Bit 0 is the first in the order of Line, and at rest only
  /// that one is set.
  void read_field() {
    std::map<Device, unsigned> now;
    for (const bus::NodeId node : installation_->ports.ids()) {
      const std::vector<std::size_t>& inputs = installation_->ports[node].inputs;
      for (std::size_t bit = 0; bit < inputs.size(); ++bit) {
        const statecharts::FieldLine& line = installation_->logic.field[inputs[bit]];
        if (std::holds_alternative<railway::CrossingId>(line.device)) continue;
        const bool set = runtime::bit_at(trial_->yard().trackside().readings(node), bit);
        now[line.device] |= static_cast<unsigned>(set) << (index_of(line.line) % 2);
      }
    }
    for (const auto& [device, lines] : now) {
      if (std::exchange(readings_.try_emplace(device, 1).first->second, lines) != lines) note(device, lines);
    }
  }

  void read_roads() {
    const railway::Yard& yard = trial_->yard().yard();
    for (const railway::CrossingId crossing : yard.layout().crossings.ids()) {
      const railway::RoadReading& reading = yard.road(crossing);
      if (std::exchange(roads_[crossing], reading) != reading) write({RoadChange{crossing, reading}});
    }
  }

  void note(Device device, unsigned lines) {
    if (const auto* section = std::get_if<railway::SectionId>(&device)) {
      constexpr std::array readings{Occupancy::unknown, Occupancy::clear, Occupancy::occupied, Occupancy::occupied};
      write({Reading{*section, readings.at(lines)}});
    } else if (const auto* point = std::get_if<railway::PointId>(&device)) {
      constexpr std::array<std::optional<railway::Position>, 4> positions{std::nullopt, railway::Position::normal,
                                                                          railway::Position::reverse};
      write({Detection{*point, positions.at(lines)}});
    } else {
      // A proceed lamp is each model's own doing, so only darkness is a stimulus.
      const bool dark = lines == 0;
      if (std::exchange(dark_[device], dark) != dark)
        write({LampChange{device, dark ? LampHealth::dark : LampHealth::healthy}});
    }
  }

  void read_desk(const statecharts::Source& source) {
    const runtime::Picture& picture = trial_->signaller().picture();
    if (picture.silent(source.object)) return;
    const auto changed = [&](runtime::VariableId line) {
      return std::exchange(desk_lines_[line], picture.value(line)) != picture.value(line);
    };
    for (const auto& [order, line] : source.commands) {
      if (changed(line.raised) && picture.value(line.raised)) write({order});
    }
    for (const auto& [device, line] : source.bars) {
      if (changed(line)) write({Bar{device, picture.value(line)}});
    }
  }

  const nodes::Installation* installation_;
  faultinject::Trial* trial_;
  Episode episode_;
  Duration written_until_{};
  std::uint64_t revision_ = 0;
  std::map<Device, unsigned> readings_;
  std::map<Device, bool> dark_;
  std::map<railway::CrossingId, std::optional<railway::RoadReading>> roads_;
  std::map<runtime::VariableId, bool> desk_lines_;
};

}  // namespace

Episode record(const nodes::Installation& installation, const faultinject::Scenario& scenario) {
  const auto simulation = faultinject::simulate(installation, scenario);
  Recorder recorder(installation, simulation->trial());
  while (!simulation->trial().finished()) {
    simulation->run_round();
    if (simulation->trial().yard().started()) recorder.observe();
  }
  return recorder.finish();
}

}  // namespace tappet::verify::compare
