// Any bytes either are refused with an InputError, or give the passing loop a table that can be checked, and written
// and read again. Run from the project's root.

#include <cstddef>
#include <cstdint>

#include "base/error.hpp"
#include "railway/check/check.hpp"
#include "railway/csv/table.hpp"
#include "railway/read.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tappet;
  using namespace tappet::railway;
  static const Station passing_loop = read_station("examples/passing-loop.yaml");
  Station station = passing_loop;
  try {
    csv::read_table(station, {reinterpret_cast<const char*>(data), size}, "input");
  } catch (const InputError&) {
    return 0;
  }
  (void)check(station);
  const std::string written = csv::write_table(station);
  csv::read_table(station, written, "written");
  ensure(csv::write_table(station) == written, "a written table reads back the same");
  return 0;
}
