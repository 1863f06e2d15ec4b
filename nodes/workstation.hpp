#pragma once

// A node that listens to the whole bus and gives commands: a monitor, or the seat of the automatic traffic.
// It knows only what is on the bus.

#include <functional>
#include <map>

#include "nodes/desk.hpp"
#include "nodes/installation.hpp"
#include "railway/traffic/interlocking.hpp"

namespace tappet::nodes {

class Workstation final : public bus::Application, public railway::Interlocking {
 public:
  /// The installation must outlive the workstation.
  Workstation(const Installation& installation, const statecharts::Source& source);

  [[nodiscard]] bus::NodeId node() const { return node_; }
  /// Every node, in order.
  [[nodiscard]] std::vector<bus::NodeId> subscriptions() const;

  bool step(const bus::Step& step, std::span<std::byte> payload) override;
  /// Each listener is called in every step, once the picture and the desk's outcomes are up to date.
  void listen(std::function<void(const bus::Step&)> listener) { listeners_.push_back(std::move(listener)); }

  /// Lets listeners read the state of the bus. Call it for each new endpoint, before that makes this workstation step.
  void attach(const bus::Endpoint& endpoint) { endpoint_ = &endpoint; }
  /// Null if there is none. Use it only during a step.
  [[nodiscard]] const bus::Endpoint* endpoint() const { return endpoint_; }

  /// Forgets everything that is not stored.
  void restart();

  [[nodiscard]] const runtime::Picture& picture() const { return picture_; }
  [[nodiscard]] Desk& desk() { return desk_; }
  [[nodiscard]] const Desk& desk() const { return desk_; }

  /// As one who works every desk: a route's line is first set its way. An automatic route takes no orders, and is
  /// followed as if it did: it is idle until it is asked for, and again once a train has gone through.
  void request(railway::RouteId route) override;
  void cancel(railway::RouteId route) override;
  void emergency_release(railway::RouteId route) override;
  [[nodiscard]] railway::RouteState state(railway::RouteId route) const override;
  [[nodiscard]] bool reachable(railway::RouteId route) const override;
  [[nodiscard]] bool settable(railway::RouteId route) const override;

 private:
  void show(bus::NodeId node, bus::Bytes payload);
  void follow_automatic_routes();

  const Installation* installation_;
  bus::NodeId node_;
  runtime::Picture picture_;
  Desk desk_;
  std::map<railway::RouteId, railway::RouteState> followed_;  ///< The automatic routes that are not idle.
  const bus::Endpoint* endpoint_ = nullptr;
  std::vector<std::function<void(const bus::Step&)>> listeners_;
};

/// What the picture says of a route, leaving aside any command on its way.
[[nodiscard]] railway::RouteState state_of(const statecharts::RouteIndications& route, const runtime::Picture& picture);

}  // namespace tappet::nodes
