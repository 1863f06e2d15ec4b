#include "nodes/monitor/bar_store.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <cerrno>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "nodes/monitor/json.hpp"
#include "nodes/names.hpp"

namespace tappet::nodes::monitor {
namespace {

constexpr int store_version = 1;
constexpr std::size_t largest_store = std::size_t{64} << 20U;

/// One changed letter could otherwise move a bar to another device.
std::string check_of(const Json& barred, const Json& forced) {
  return fmt::format("{:016x}", bus::hash_of(text_of(barred) + text_of(forced)));
}

Bars parse(const std::string& text, const Installation& installation) {
  const Json store = Json::parse(text);
  if (store.at("tappet_bars") != store_version) throw InputError("it is of another version");
  if (store.at("check") != check_of(store.at("barred"), store.at("forced"))) throw InputError("it is damaged");
  if (store.at("station") != installation.station.name) throw InputError("it is of another station");

  const auto barrable = [&](const Json& id) {
    const railway::Device device = device_named(installation.station.layout, id.get<std::string>(), {});
    if (!installation.logic.operators.front().bars.contains(device)) throw InputError("it is of another layout");
    return device;
  };
  Bars bars;
  for (const Json& id : store.at("barred")) bars.barred.insert(barrable(id));
  for (const Json& stop : store.at("forced")) bars.forced[barrable(stop.at("id"))] = stop.at("reason");
  return bars;
}

/// The store is about to be replaced, and what it held may still tell the operator what to bar again.
std::string keep_copy(const std::string& path, const std::string& text) {
  if (text.empty()) return "";
  const std::string copy = fmt::format("{}.unread-{:08x}", path, static_cast<std::uint32_t>(bus::hash_of(text)));
  try {
    write_file(copy, text);
    return "; it is kept as " + copy;
  } catch (const InputError& error) {
    return fmt::format("; no copy could be kept ({})", error.what());
  }
}

}  // namespace

Bars load_bars(const std::string& path, const Installation& installation) {
  struct stat status{};
  if (::lstat(path.c_str(), &status) != 0 && errno == ENOENT) return {};

  std::string text;
  std::string cause;
  try {
    text = read_file(path, largest_store);
    return parse(text, installation);
  } catch (const InputError& error) {
    cause = error.what();
  } catch (const Json::exception&) {
    cause = "it is damaged";
  }
  const std::string reason = fmt::format("the bars in {} are unknown: {}{}. Bar again what was barred, then reset",
                                         path, cause, keep_copy(path, text));
  Bars everything;
  for (const auto& [device, line] : installation.logic.operators.front().bars) everything.forced[device] = reason;
  return everything;
}

void store_bars(const std::string& path, const Installation& installation, const Bars& bars) {
  const railway::Layout& layout = installation.station.layout;
  Json barred = Json::array();
  for (const railway::Device device : bars.barred) barred.push_back(device_element(layout, device).id);
  Json forced = Json::array();
  for (const auto& [device, reason] : bars.forced)
    forced.push_back({{"id", device_element(layout, device).id}, {"reason", reason}});

  const Json store{{"tappet_bars", store_version},
                   {"station", installation.station.name},
                   {"barred", barred},
                   {"forced", forced},
                   {"check", check_of(barred, forced)}};
  write_file(path, text_of(store, 2) + "\n");
}

}  // namespace tappet::nodes::monitor
