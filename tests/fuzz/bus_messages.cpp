// Feeds a small running bus and a field link with raw bytes, and with their own messages altered. An altered message
// may be sealed again with the real keys, or no input would get past the keyed code to the decoders and the cores.
#include <fuzzer/FuzzedDataProvider.h>

#include <algorithm>
#include <vector>

#include "base/error.hpp"
#include "bus/coupler.hpp"
#include "bus/endpoint.hpp"
#include "bus/link.hpp"
#include "bus/simulated/network.hpp"
#include "bus/wire/envelope.hpp"

namespace tappet::bus {
namespace {

using namespace std::chrono_literals;
using Message = std::vector<std::byte>;
using simulated::ProcessId;

class Target final : Application {
 public:
  Target() {
    for (const char* name : {"S1", "P1"}) schedule_.slots.add({name, 12});
    configuration_ = configuration_hash(schedule_);
    network_.start(network_.add_hub(Port::channel_a, [this](const simulated::Boot& boot) {
      return std::make_unique<Coupler>(schedule_, CouplerOptions{Port::channel_a, keys_.admission, boot.incarnation},
                                       boot.now);
    }));
    for (const NodeId node : schedule_.slots.ids()) {
      network_.start(network_.add_node({Port::channel_a}, [this, node](const simulated::Boot& boot) {
        return std::make_unique<Endpoint>(schedule_,
                                          EndpointOptions{node, {NodeId{0}, NodeId{1}}, keys_, boot.incarnation},
                                          static_cast<Application&>(*this), boot.now);
      }));
    }
    network_.tap(
        [this](ProcessId from, Port, Bytes bytes) { latest_[index_of(from)].assign(bytes.begin(), bytes.end()); });
    network_.run_until(400ms);
  }

  void act(FuzzedDataProvider& input) {
    network_.run_until(network_.now() + (input.ConsumeIntegral<std::uint8_t>() * 1ms));
    const Instant now(network_.now());
    const std::size_t source = input.ConsumeIntegralInRange<std::size_t>(0, latest_.size() - 1);
    const Bytes request = client_.request(now, Message(3));
    latest_[3].assign(request.begin(), request.end());
    if (source != 3 && server_.receive(now, request)) {
      const Bytes reply = server_.reply(Message(9));
      latest_[4].assign(reply.begin(), reply.end());
    }

    Message message = latest_[source];
    alter(message, input);
    if (input.ConsumeBool()) seal_again(message);
    for (const ProcessId to : IdRange<ProcessId>(3)) network_.inject(to, Port::channel_a, message);
    if (server_.receive(now, message)) (void)server_.reply({});
    if (const auto reply = client_.receive(now, message))
      ensure(reply->made_after <= now, "no reply is from the future");
  }

 private:
  bool step(const Step& step, std::span<std::byte> /*payload*/) override {
    for (const View& view : step.views)
      ensure(view.payload.size() == 12 && view.age <= schedule_.hold, "a view is sound");
    return true;
  }

  static void alter(Message& message, FuzzedDataProvider& input) {
    if (input.ConsumeIntegralInRange(0, 7) == 7) message.resize(input.ConsumeIntegralInRange<std::size_t>(0, 600));
    for (int patches = input.ConsumeIntegralInRange(0, 4); patches > 0 && !message.empty(); --patches) {
      const auto place = input.ConsumeIntegralInRange<std::size_t>(0, message.size() - 1);
      input.ConsumeData(&message[place], input.ConsumeIntegralInRange<std::size_t>(1, message.size() - place));
    }
  }

  /// Every envelope in the bytes, and any inside those.
  void seal_again(std::span<std::byte> bytes) const {
    using enum wire::Kind;
    for (const wire::Kind kind : {frame, admission, relay, request, reply}) {
      const auto envelope = wire::find_envelope(kind, bytes);
      if (!envelope) continue;
      seal_again(bytes.subspan(wire::label_size, envelope->body().size()));
      const bool on_link = kind == request || kind == reply;
      const wire::Seal seal(kind == frame || on_link ? keys_.frame : keys_.admission, on_link ? 0 : configuration_);
      seal.close(kind, envelope->sender, bytes, envelope->body().size());
      seal_again(bytes.subspan(envelope->whole.size()));
    }
  }

  Schedule schedule_;
  std::uint64_t configuration_ = 0;
  Keys keys_{key_from_seed(1), key_from_seed(2)};
  LinkClient client_{NodeId{0}, {keys_.frame, 0, Incarnation{1}}};
  LinkServer server_{1, {keys_.frame, 0, Incarnation{2}}};
  std::array<Message, 5> latest_;  // Of the coupler, the two nodes, the client and the server.
  simulated::Network network_{1};
};

}  // namespace
}  // namespace tappet::bus

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  FuzzedDataProvider input(data, size);
  tappet::bus::Target target;
  for (int actions = 0; actions < 32 && input.remaining_bytes() > 0; ++actions) target.act(input);
  return 0;
}
