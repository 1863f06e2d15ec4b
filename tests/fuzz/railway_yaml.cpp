// Any bytes either are refused with an InputError, or give a station that can be checked, and written and read again.

#include <cstddef>
#include <cstdint>
#include <optional>

#include "base/error.hpp"
#include "railway/check/check.hpp"
#include "railway/read.hpp"
#include "railway/yaml/station_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tappet;
  using namespace tappet::railway;
  std::optional<Station> station;
  try {
    station = parse_station({reinterpret_cast<const char*>(data), size}, "input");
    (void)check(*station);
  } catch (const InputError&) {
    return 0;
  }
  const std::string written = yaml::write_station_file(*station);
  ensure(yaml::write_station_file(parse_station(written, "input")) == written, "a written station reads back the same");
  return 0;
}
