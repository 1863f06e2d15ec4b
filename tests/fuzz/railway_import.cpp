// Any bytes either are refused with an InputError, or give a station that Tappet's own format can carry unchanged.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/error.hpp"
#include "base/text.hpp"
#include "railway/import/import.hpp"
#include "railway/yaml/station_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tappet;
  std::optional<railway::Station> station;
  try {
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    station = railway::import_station(decode_text(bytes, "input").utf8, "input");
  } catch (const InputError&) {
    return 0;
  }
  const std::string written = railway::yaml::write_station_file(*station);
  const railway::Station read_back = railway::yaml::parse_station_file(written, "written");
  ensure(read_back.layout.tracks.size() == station->layout.tracks.size(), "no track is lost in writing");
  ensure(read_back.layout.signals.size() == station->layout.signals.size(), "no signal is lost in writing");
  ensure(read_back.routes.size() == station->routes.size(), "no route is lost in writing");
  return 0;
}
