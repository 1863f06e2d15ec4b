#include "nodes/launch/slice_file.hpp"

#include "base/capnp_prelude.hpp"

// After the prelude.
#include <capnp/message.h>
#include <capnp/serialize.h>
#include <fmt/core.h>

#include <algorithm>
#include <cstring>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "nodes/launch/slice.capnp.h"
#include "statecharts/models.hpp"

namespace tappet::nodes::launch {
namespace {

using runtime::CellKind;
using runtime::Term;
using runtime::VariableId;
using Numbers = capnp::List<std::uint32_t>;

constexpr std::string_view format_name = "tappet-slice ";
constexpr std::string_view heading = "tappet-slice 1\n";
constexpr std::size_t checksum_size = 17;
constexpr std::size_t largest_file = std::size_t{64} << 20U;
constexpr std::size_t deepest_gate = 256;  // Conditions are evaluated by recursion.
constexpr std::uint32_t longest_hold = UINT8_MAX - 2;

std::string checksum_of(std::string_view body) { return fmt::format("{:016x}\n", bus::hash_of(body)); }

unsigned count(const auto& items) { return static_cast<unsigned>(items.size()); }
std::uint32_t number_of(Term term) { return term.code(); }
std::uint32_t number_of(auto id) { return static_cast<std::uint32_t>(id); }

void put_numbers(Numbers::Builder list, const auto& items) {
  for (unsigned index = 0; index < list.size(); ++index) list.set(index, number_of(items[index]));
}

void put_each(auto list, const auto& items, const auto& put) {
  unsigned index = 0;
  for (const auto& item : items) put(list[index++], item);
}

void put_image(schema::Image::Builder out, const runtime::ImagePlace& image) {
  out.setObject(number_of(image.object));
  out.setSize(image.size);
}

void put_excerpt(schema::Image::Builder out, const runtime::Excerpt& excerpt) {
  put_image(out, {.object = excerpt.object, .size = excerpt.size});
  put_numbers(out.initBytes(count(excerpt.bytes)), excerpt.bytes);
}

void put_cell(schema::Cell::Builder out, const runtime::Cell& cell) {
  out.setKind(static_cast<std::uint8_t>(cell.kind));
  put_numbers(out.initInputs(count(cell.inputs)), cell.inputs);
  put_numbers(out.initOutputs(count(cell.outputs)), cell.outputs);
  out.setDelay(number_of(cell.delay));
  if (cell.chart != nullptr) out.setChart(std::string(cell.chart->name).c_str());
}

void put_subscription(schema::Subscription::Builder out, const ControllerPlan::Subscription& subscription) {
  out.setPeer(static_cast<std::uint16_t>(subscription.peer));
  put_each(out.initParts(count(subscription.parts)), subscription.parts, [](auto built, const auto& part) {
    built.setHeard(part.heard);
    built.setOffset(part.offset);
  });
}

void put_output(schema::Output::Builder out, const ControllerPlan::Output& output) {
  out.setAddress(number_of(output.address));
  put_each(out.initReliances(count(output.reliances)), output.reliances, [](auto built, const auto& reliance) {
    built.setWhen(number_of(reliance.when));
    put_numbers(built.initSubscriptions(count(reliance.subscriptions)), reliance.subscriptions);
  });
}

void put_plan(schema::Plan::Builder out, const ControllerPlan& plan) {
  const runtime::Slice& slice = plan.slice;
  out.setSelf(static_cast<std::uint16_t>(plan.self));
  put_each(out.initHosted(count(slice.hosted)), slice.hosted, put_image);
  put_each(out.initHeard(count(slice.heard)), slice.heard, put_excerpt);
  auto gates = out.initGates(count(slice.conditions) - 1);
  for (unsigned index = 0; index < gates.size(); ++index) {
    const auto terms = slice.conditions.terms(runtime::GateId{index + 1});
    put_numbers(gates.init(index, count(terms)), terms);
  }
  put_each(out.initCells(count(slice.cells)), slice.cells, put_cell);
  put_each(out.initSubscriptions(count(plan.subscriptions)), plan.subscriptions, put_subscription);
  put_numbers(out.initInputs(count(plan.inputs)), plan.inputs);
  put_each(out.initOutputs(count(plan.outputs)), plan.outputs, put_output);
}

void require(bool holds, const char* otherwise) {
  if (!holds) throw InputError(otherwise);
}

/// Checks each part against those that it has read before.
class PlanReader {
 public:
  PlanReader(schema::Plan::Reader in, const bus::Schedule& schedule) : schedule_(&schedule) {
    plan_.self = node(in.getSelf());
    for (const auto image : in.getHosted()) plan_.slice.hosted.push_back(place(image));
    published_ = memory_;
    require(published_ == schedule.slots[plan_.self].payload_size, "its objects do not fill its slot");
    for (const auto image : in.getHeard()) plan_.slice.heard.push_back(excerpt(image));
    for (const auto gate : in.getGates()) add_gate(gate);
    for (const auto cell : in.getCells()) add_cell(cell);
    for (const auto subscription : in.getSubscriptions()) add_subscription(subscription);
    for (const std::uint32_t input : in.getInputs()) plan_.inputs.push_back(own_address(input));
    for (const auto output : in.getOutputs()) add_output(output);
  }

  [[nodiscard]] ControllerPlan take() { return std::move(plan_); }

 private:
  [[nodiscard]] bus::NodeId node(std::uint16_t number) const {
    require(number < schedule_->slots.size(), "it names a node that has no slot");
    return bus::NodeId{number};
  }

  [[nodiscard]] VariableId own_address(std::uint32_t bit) const {
    require(bit / 8 < published_, "it names a variable outside its own objects");
    return VariableId{bit};
  }

  runtime::ImagePlace place(schema::Image::Reader in) {
    require(in.getSize() <= bus::largest_payload && memory_ <= largest_file, "its images are too large");
    return {runtime::ObjectId{in.getObject()}, std::exchange(memory_, memory_ + in.getSize()), in.getSize()};
  }

  runtime::Excerpt excerpt(schema::Image::Reader in) {
    runtime::Excerpt read{runtime::ObjectId{in.getObject()}, memory_, in.getSize()};
    for (const std::uint32_t byte : in.getBytes()) {
      require(byte < read.size, "it reads outside a peer's image");
      require(++memory_ <= largest_file, "its images are too large");
      read.bytes.push_back(byte);
    }
    return read;
  }

  [[nodiscard]] std::vector<Term> terms(Numbers::Reader codes) const {
    std::vector<Term> read;
    for (const std::uint32_t code : codes) {
      const Term term = read.emplace_back(Term::from_code(code));
      require(term.is_gate() ? index_of(term.gate()) < depths_.size() : index_of(term.variable()) / 8 < memory_,
              "a condition names a variable or gate that it lacks");
    }
    return read;
  }

  void add_gate(Numbers::Reader codes) {
    const std::vector<Term> parts = terms(codes);
    std::size_t depth = 0;
    for (const Term part : parts) depth = std::max(depth, part.is_gate() ? depths_[index_of(part.gate())] + 1 : 0);
    const Term expected(static_cast<runtime::GateId>(depths_.size()));
    require(depth <= deepest_gate && plan_.slice.conditions.all_of(parts) == expected, "a condition is malformed");
    depths_.push_back(depth);
  }

  void add_cell(schema::Cell::Reader in) {
    require(in.getKind() <= index_of(CellKind::machine), "a cell is of an unknown kind");
    runtime::Cell cell{CellKind{in.getKind()}, terms(in.getInputs()), {}, runtime::Rounds{in.getDelay()}};
    for (const std::uint32_t output : in.getOutputs()) cell.outputs.push_back(own_address(output));
    if (cell.kind == CellKind::machine) {
      cell.chart = statecharts::find_chart(in.getChart().cStr());
      if (cell.chart == nullptr) throw InputError("this Tappet has no chart " + in_quotes(in.getChart().cStr()));
    }
    require(cell.inputs.size() == (cell.chart != nullptr ? cell.chart->inputs.size() : 1) &&
                cell.outputs.size() == (cell.chart != nullptr ? cell.chart->states.size() : 1),
            "a cell has the wrong number of inputs or outputs");
    plan_.slice.cells.push_back(std::move(cell));
  }

  void add_subscription(schema::Subscription::Reader in) {
    ControllerPlan::Subscription subscription{node(in.getPeer()), {}};
    require(plan_.subscriptions.empty() || plan_.subscriptions.back().peer < subscription.peer,
            "its peers are out of order");
    for (const auto part : in.getParts()) {
      require(part.getHeard() < plan_.slice.heard.size() &&
                  std::size_t{part.getOffset()} + plan_.slice.heard[part.getHeard()].size <=
                      schedule_->slots[subscription.peer].payload_size,
              "it reads outside a peer's payload");
      subscription.parts.push_back({part.getHeard(), part.getOffset()});
    }
    plan_.subscriptions.push_back(std::move(subscription));
  }

  void add_output(schema::Output::Reader in) {
    ControllerPlan::Output output{own_address(in.getAddress()), {}};
    for (const auto reliance : in.getReliances()) {
      output.reliances.push_back({own_address(reliance.getWhen()), {}});
      for (const std::uint32_t subscription : reliance.getSubscriptions()) {
        require(subscription < plan_.subscriptions.size(), "an output relies on a peer that it does not read");
        output.reliances.back().subscriptions.push_back(subscription);
      }
    }
    plan_.outputs.push_back(std::move(output));
  }

  const bus::Schedule* schedule_;
  ControllerPlan plan_;
  std::uint32_t published_ = 0;  ///< Bytes, as is the next.
  std::uint32_t memory_ = 0;
  std::vector<std::size_t> depths_{0};  ///< By gate.
};

SliceFile decode_body(std::string_view body) {
  require(!body.empty() && body.size() % sizeof(capnp::word) == 0, "it is cut short");
  auto aligned = kj::heapArray<capnp::word>(body.size() / sizeof(capnp::word));
  std::memcpy(aligned.asBytes().begin(), body.data(), body.size());
  capnp::FlatArrayMessageReader message(aligned);
  const auto in = message.getRoot<schema::SliceFile>();

  SliceFile read{
      {.round = Duration(in.getRoundNanoseconds()), .hold = in.getHold(), .application = in.getApplication()}};
  for (const auto slot : in.getSlots()) {
    read.schedule.slots.add({std::string(slot.getName().begin(), slot.getName().end()), slot.getPayloadSize()});
  }
  validate(read.schedule);
  require(read.schedule.hold <= longest_hold, "its hold is too long for a lease");
  if (in.hasPlan()) read.plan = PlanReader(in.getPlan(), read.schedule).take();
  return read;
}

}  // namespace

std::string encode_slice(const bus::Schedule& schedule, const ControllerPlan* plan) {
  capnp::MallocMessageBuilder message;
  auto out = message.initRoot<schema::SliceFile>();
  out.setRoundNanoseconds(schedule.round.count());
  out.setHold(schedule.hold);
  out.setApplication(schedule.application);
  put_each(out.initSlots(count(schedule.slots)), schedule.slots, [](auto built, const bus::Slot& slot) {
    built.setName({slot.name.c_str(), slot.name.size()});
    built.setPayloadSize(number_of(slot.payload_size));
  });
  if (plan != nullptr) put_plan(out.initPlan(), *plan);

  const auto words = capnp::messageToFlatArray(message);
  const std::string_view body(words.asChars().begin(), words.asChars().size());
  return fmt::format("{}{}{}", heading, checksum_of(body), body);
}

SliceFile decode_slice(std::string_view bytes, const std::string& file) {
  const auto refusal = [&](std::string_view why) {
    return InputError({file}, fmt::format("this slice cannot be run: {}; write it again with `tappet deploy`", why));
  };
  if (!bytes.starts_with(format_name)) throw refusal("it is not a slice file");
  if (!bytes.starts_with(heading)) throw refusal("this Tappet reads slices of version 1");
  bytes.remove_prefix(heading.size());
  const std::string_view body = bytes.substr(std::min(checksum_size, bytes.size()));
  if (!bytes.starts_with(checksum_of(body))) throw refusal("its checksum is wrong, so it has been damaged");
  try {
    return decode_body(body);
  } catch (const InputError& error) {
    throw refusal(error.what());
  } catch (const kj::Exception&) {
    throw refusal("it is malformed");
  }
}

SliceFile read_slice(const std::string& path) { return decode_slice(read_file(path, largest_file), path); }

}  // namespace tappet::nodes::launch
