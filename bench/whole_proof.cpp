// The baseline of `tappet prove`: the same logic and properties as one circuit, given to the same model checker.
//
//   whole_proof STATION SECONDS
//
// Nothing is left free and no lemma is given; timers are abstracted as `prove` does it. It prints "proved",
// "refuted" or "undecided".

#include <fmt/core.h>

#include "base/error.hpp"
#include "nodes/installation.hpp"
#include "railway/read.hpp"
#include "verify/prove/abc.hpp"
#include "verify/prove/provers.hpp"

namespace tappet::verify::prove {
namespace {

std::string whole_circuit(const railway::Station& station, const statecharts::Logic& logic) {
  const Claims claims = prover_of("geographic").claims(station, logic, false);
  const auto any_broken = [&](Observer& observer) {
    Bit broken(false);
    for (const ClaimId id : claims.ids()) {
      if (claims[id].standing == Standing::property) broken = broken || violation(observer, claims, id, {});
    }
    return broken;
  };
  Scope everything;
  for (const CellId cell : logic.model.cells.ids()) everything.keep(logic.model, cell);

  Circuit draft;
  Observer listener(draft, logic.model);
  static_cast<void>(any_broken(listener));

  Circuit circuit;
  ChartTables tables;
  Encoding encoding(circuit, logic.model, tables,
                    {.hold = logic.timing.hold,
                     .scope = &everything,
                     .timer_floor = runtime::Rounds{2 * (logic.timing.hold + 1)},
                     .mentioned = &listener.unknowns()});
  const Bit broken = any_broken(encoding);
  encoding.finish();
  return circuit.cone(broken).aiger;
}

}  // namespace
}  // namespace tappet::verify::prove

int main(int count, char** words) {
  using tappet::verify::prove::Answer;
  try {
    if (count != 3) throw tappet::InputError("usage: whole_proof STATION SECONDS");
    const tappet::railway::Station station = tappet::railway::read_station(words[1]);
    const tappet::verify::prove::Abc abc{std::chrono::seconds(std::stoi(words[2]))};
    const Answer answer = abc.prove(tappet::verify::prove::whole_circuit(station, tappet::nodes::wire(station, {})));
    if (!answer.failure.empty()) throw tappet::InputError(answer.failure);
    std::puts(answer.kind == Answer::Kind::never       ? "proved"
              : answer.kind == Answer::Kind::reachable ? "refuted"
                                                       : "undecided");
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
