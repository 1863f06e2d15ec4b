#include "faultinject/trouble.hpp"

#include <array>

namespace tappet::faultinject {
namespace {

/// The one channel that a fault on this host is confined to, if it is.
std::optional<bus::Port> channel_of(const FaultKind& kind, Host host) {
  if (const auto* coupler = std::get_if<bus::Port>(&host)) return *coupler;
  if (kind.effect == Effect::cut_a) return bus::Port::channel_a;
  if (kind.effect == Effect::cut_b) return bus::Port::channel_b;
  return std::nullopt;
}

}  // namespace

Indexed<nodes::ObjectId, bool> troubled_by(const nodes::Installation& installation,
                                           std::span<const Injector::Strike> strikes) {
  const std::size_t objects = installation.logic.model.objects.size();
  std::array<bool, 2> channel_struck{};
  std::array<bool, 2> coupler_struck{};
  for (const Injector::Strike& strike : strikes) {
    for (const Host host : strike.hosts) {
      const auto channel = channel_of(*strike.kind, host);
      if (!channel) continue;
      channel_struck.at(index_of(*channel)) = true;
      coupler_struck.at(index_of(*channel)) |= std::holds_alternative<bus::Port>(host);
    }
  }

  Indexed<nodes::ObjectId, bool> troubled(objects, false);
  for (const Injector::Strike& strike : strikes) {
    const auto shown =
        strike.device ? installation.logic.devices.find(*strike.device) : installation.logic.devices.end();
    if (shown != installation.logic.devices.end()) troubled[shown->second.object] = true;
    for (const Host host : strike.hosts) {
      const auto* node = std::get_if<bus::NodeId>(&host);
      if (node == nullptr || (channel_of(*strike.kind, host) && !(channel_struck[0] && channel_struck[1]))) continue;
      for (const nodes::ObjectId object : installation.objects_on[*node]) troubled[object] = true;
    }
  }
  const bool signaller_lost = troubled[installation.logic.operators.front().object];
  return signaller_lost || (coupler_struck[0] && coupler_struck[1]) ? Indexed<nodes::ObjectId, bool>(objects, true)
                                                                    : troubled;
}

}  // namespace tappet::faultinject
