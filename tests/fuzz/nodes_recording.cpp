// A round's block, behind the check that would otherwise stop every mutation.

#include <cstddef>
#include <cstdint>

#include "base/error.hpp"
#include "nodes/monitor/recording/format.hpp"
#include "nodes/monitor/web/views.hpp"
#include "railway/generate.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tappet::nodes;
  static const Installation installation = install(tappet::railway::generate_passing_loops(1), {});
  monitor::Moment moment{.picture = std::make_shared<tappet::runtime::Picture>(installation.logic.model),
                         .bus = std::make_shared<monitor::BusReport>(),
                         .notices = std::make_shared<monitor::Notices>()};
  try {
    monitor::decode_round({reinterpret_cast<const char*>(data), size}, installation, moment);
  } catch (const tappet::InputError&) {
    return 0;
  }
  tappet::ensure(!monitor::state_json(installation, moment).empty(), "whatever is read can be shown");
  return 0;
}
