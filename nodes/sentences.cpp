#include "nodes/sentences.hpp"

#include <fmt/core.h>

#include "statecharts/boundary.hpp"

namespace tappet::nodes {

std::string train_sentence(const railway::Layout& layout, const statecharts::Logic& logic,
                           const railway::TrainEvent& event) {
  std::string sentence = describe(layout, event);
  const auto* marker = std::get_if<railway::SignalId>(&event.at);
  if (marker == nullptr || logic.computers.empty()) return sentence;
  // A layout does not know which model works it, and calls every marker a signal.
  const std::string name = limit_name(layout, event.at);
  if (const std::size_t place = sentence.find(name); place != std::string::npos)
    sentence.replace(place, name.size(), "marker " + layout.signals[*marker].id);
  return sentence;
}

std::string alarm_sentence(const railway::Layout& layout, const statecharts::Logic& logic, railway::Device device,
                           const runtime::Picture& picture) {
  const bool overdue = picture.holds(logic.devices.at(device).overdue);
  return statecharts::words_for(layout, device) + (overdue ? " has been closed for too long" : " is not as commanded");
}

std::string stop_sentence(const railway::Route& route, const std::string& reasons) {
  return fmt::format("route {} is back at stop, with its locks kept{}{}", route.id, reasons.empty() ? "" : ": ",
                     reasons);
}

}  // namespace tappet::nodes
