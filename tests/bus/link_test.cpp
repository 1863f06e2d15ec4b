#include "bus/link.hpp"

#include <doctest/doctest.h>

#include <cstring>
#include <vector>

#include "bus/simulated/network.hpp"

namespace tappet::bus {
namespace {

using namespace std::chrono_literals;
using Message = std::vector<std::byte>;
using Memory = std::shared_ptr<ExchangeMemory>;

LinkOptions options(std::uint64_t incarnation, const Memory& memory = nullptr) {
  return {
      .key = key_from_seed(3), .configuration = 7, .incarnation = Incarnation{incarnation}, .shared_memory = memory};
}
Message copy(Bytes bytes) { return {bytes.begin(), bytes.end()}; }

/// A client and a server whose clocks are an hour apart, and that have been introduced.
struct Link {
  Link() { exchange(); }

  Message request() { return copy(client->request(client_time += 50ms, outputs)); }
  std::optional<LinkRequest> serve(const Message& message) { return server->receive(server_time += 50ms, message); }

  /// Says whether the server took the outputs.
  bool exchange() {
    const auto served = serve(request());
    REQUIRE(served);
    const auto reply = client->receive(client_time, server->reply(inputs));
    REQUIRE(reply);
    CHECK(copy(reply->payload) == inputs);
    CHECK(reply->made_after == client_time);
    return served->delivery && copy(served->delivery->payload) == outputs;
  }

  Message outputs{std::byte{1}, std::byte{2}, std::byte{3}};
  Message inputs{std::byte{4}};
  Instant client_time;
  Instant server_time{1h};
  std::optional<LinkClient> client{std::in_place, NodeId{1}, options(1)};
  std::optional<LinkServer> server{std::in_place, 2, options(2)};
};

/// Either end on the simulated network. Payloads are the true time, so each end can check what it is told of their age.
class End final : public Process {
 public:
  struct Seen {
    Duration newest{};
    int deliveries = 0;
    Duration sum_of_ages{};

    bool operator==(const Seen&) const = default;
  };

  End(simulated::Network& network, bool serves, const simulated::Boot& boot, Seen& seen, const Memory& memory)
      : network_(network),
        seen_(seen),
        client_(NodeId{0}, options(static_cast<std::uint64_t>(boot.incarnation), memory)),
        server_(1, options(static_cast<std::uint64_t>(boot.incarnation), memory)),
        deadline_(serves ? never : boot.now) {}

  void receive(Instant now, Port port, Bytes bytes, Outbox& outbox) override {
    if (deadline_ != never) {
      check(now, client_.receive(now, bytes));
    } else if (const auto request = server_.receive(now, bytes)) {
      check(now, request->delivery);
      outbox.send(port, server_.reply(payload()));
    }
  }

  void wake(Instant now, Outbox& outbox) override {
    if (now < deadline_) return;
    deadline_ = now + 50ms;
    outbox.send(Port::field, client_.request(now, payload()));
  }

  [[nodiscard]] Instant next_deadline() const override { return deadline_; }

 private:
  Bytes payload() {
    made_ = network_.now();
    return std::as_bytes(std::span(&made_, 1));
  }

  void check(Instant now, const std::optional<Delivery>& delivery) {
    if (!delivery) return;
    Duration made{};
    std::memcpy(&made, delivery->payload.data(), sizeof made);
    REQUIRE(made >= seen_.newest);
    REQUIRE(network_.now() - made <= now - delivery->made_after);
    seen_ = {made, seen_.deliveries + 1, seen_.sum_of_ages + (now - delivery->made_after)};
  }

  simulated::Network& network_;
  Seen& seen_;
  LinkClient client_;
  LinkServer server_;
  Instant deadline_;
  Duration made_{};
};

std::array<End::Seen, 2> run_through_faults(const Memory& memory) {
  simulated::Network network(1);
  std::array<End::Seen, 2> seen;
  const std::array ends{
      network.add_hub(Port::field,
                      [&](const auto& boot) { return std::make_unique<End>(network, true, boot, seen[0], memory); }),
      network.add_node({Port::field},
                       [&](const auto& boot) { return std::make_unique<End>(network, false, boot, seen[1], memory); })};
  network.step_clock(ends[0], -10s);
  for (const simulated::ProcessId end : ends) {
    network.impair(
        end, Port::field, simulated::Direction::send,
        {.loss = 0.1, .duplication = 0.3, .corruption = 0.1, .replay = 0.5, .jitter = 80ms, .replay_within = 1s});
  }
  for (std::size_t restart = 0; restart < 200; ++restart) {
    network.start(ends[restart % 2]);
    network.run_until(network.now() + 470ms);
  }
  return seen;
}

}  // namespace

TEST_CASE_FIXTURE(Link, "field link: a lease counts from the reply before the request, however late that arrives") {
  const Instant last_reply = server_time;
  const Message delayed = request();
  server_time += 200ms;
  CHECK(serve(delayed)->delivery->made_after == last_reply);
}

TEST_CASE_FIXTURE(Link, "field link: repeated, overtaken and stale requests are not obeyed") {
  const Message first = request();
  const Message second = request();
  CHECK(serve(second)->delivery);
  CHECK_FALSE(serve(second));
  CHECK_FALSE(serve(first));
  CHECK(server->rejections()[Cause::repeated] == 2);
  server_time += 1s;
  CHECK_FALSE(exchange());
  CHECK(server->rejections()[Cause::late] == 1);
  CHECK(exchange());
}

TEST_CASE_FIXTURE(Link, "field link: repeated and stale replies, and those for another client, are not believed") {
  REQUIRE(serve(request()));
  const Message reply = copy(server->reply(inputs));
  CHECK_FALSE(LinkClient(NodeId{0}, options(1)).receive(client_time, reply));
  SUBCASE("repeated") {
    CHECK(client->receive(client_time, reply));
    CHECK_FALSE(client->receive(client_time, reply));
  }
  SUBCASE("stale") { CHECK_FALSE(client->receive(client_time + 1s, reply)); }
}

TEST_CASE_FIXTURE(Link, "field link: either side may restart, and nothing from before then counts") {
  const Message old_request = request();
  SUBCASE("client") { client.emplace(NodeId{1}, options(3)); }
  SUBCASE("server") { server.emplace(2, options(3)); }
  SUBCASE("the server's clock goes back") { server_time -= 60ms; }
  CHECK_FALSE(exchange());
  CHECK(exchange());
  const auto served = serve(old_request);
  CHECK_FALSE((served && served->delivery));
}

TEST_CASE_FIXTURE(Link, "field link: another key, another configuration, a reflection and corruption are refused") {
  CHECK_FALSE(serve(copy(LinkClient(NodeId{1}, {key_from_seed(9), 7}).request({}, outputs))));
  CHECK(server->rejections()[Cause::wrong_key] == 1);
  CHECK_FALSE(serve(copy(LinkClient(NodeId{1}, {key_from_seed(3), 8}).request({}, outputs))));
  CHECK(server->rejections()[Cause::wrong_configuration] == 1);
  CHECK_FALSE(serve(copy(LinkClient(NodeId{2}, options(4)).request({}, outputs))));
  const Message good = request();
  CHECK_FALSE(client->receive(client_time, good));
  for (std::size_t bit = 0; bit < 8 * good.size(); ++bit) {
    Message bad = good;
    bad[bit / 8] ^= std::byte{1} << (bit % 8);
    REQUIRE_FALSE(serve(bad));
  }
}

TEST_CASE("field link: under restarts and every fault of the wire, ages are true and nothing goes back") {
  for (const End::Seen& seen : run_through_faults(nullptr)) CHECK(seen.deliveries > 500);
}

TEST_CASE("field link: a shared memory changes nothing, and one for another key lets nothing in") {
  const auto memory = make_shared_memory(key_from_seed(3), 7);
  CHECK(run_through_faults(memory) == run_through_faults(nullptr));

  LinkOptions stranger = options(1, memory);
  stranger.key = key_from_seed(9);
  LinkServer server(1, options(2, memory));
  CHECK_FALSE(server.receive({}, LinkClient(NodeId{0}, stranger).request({}, {})));
  CHECK(server.rejections()[Cause::wrong_key] == 1);
}

}  // namespace tappet::bus
