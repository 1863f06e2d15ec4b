#include <doctest/doctest.h>

#include <algorithm>

#include "base/error.hpp"
#include "nodes/monitor/recording/format.hpp"
#include "railway/read.hpp"
#include "runtime/legend.hpp"

namespace tappet::nodes::monitor {
namespace {

TEST_CASE("a recording opens whole after the logic has gained, lost and reordered variables") {
  const railway::Station station = railway::read_station("examples/passing-loop.yaml");
  statecharts::Logic earlier = wire(station, {});
  const ObjectId point = find_object(earlier.model, "P1").value();
  const runtime::Legend today = legend_of(earlier.model);
  // The earlier logic lacks the point's last nine variables, has one of its own, and lists them backwards.
  std::vector<runtime::VariableId>& variables = earlier.model.objects[point].variables;
  variables.resize(variables.size() - 9);
  variables.push_back(earlier.model.variables.add({point, "heater on", "the heater is on"}));
  std::ranges::reverse(variables);
  lay_out(earlier.model);
  const Installation recorded{.station = station, .logic = earlier, .schedule = install(station, {}).schedule};

  runtime::Picture picture(recorded.logic.model);
  std::vector<std::byte> image(earlier.model.objects[point].image_size);
  for (std::size_t bit = 0; bit < variables.size(); ++bit) runtime::set_bit(image, bit, bit % 3 == 0);
  picture.show(point, image);
  BusReport bus;
  bus.nodes = decltype(bus.nodes)(recorded.schedule.slots.size());
  const std::string file =
      encode_header(recorded) + RoundEncoder(recorded).encode({.picture = std::make_shared<runtime::Picture>(picture),
                                                               .bus = std::make_shared<BusReport>(bus),
                                                               .notices = std::make_shared<Notices>()});

  std::string_view rest = std::string_view(file).substr(recording_magic.size());
  const Installation opened = decode_header(take_block(rest).value(), "earlier.tappet");
  Moment moment;
  REQUIRE(decode_round(take_block(rest).value(), opened, moment));
  const auto read = [&](const std::string& name) {
    return moment.picture->value(find_variable(opened.logic.model, point, name).value());
  };
  for (const runtime::VariableId variable : variables)
    CHECK(read(earlier.model.variables[variable].name) == picture.value(variable));
  CHECK(read("heater on"));
  CHECK_FALSE(read(today[point].back()));
}

TEST_CASE("a legend that names a variable twice, or has other objects, is refused") {
  runtime::Model model = wire(railway::read_station("examples/passing-loop.yaml"), {}).model;
  runtime::Legend legend = legend_of(model);
  legend[ObjectId{0}].push_back(legend[ObjectId{0}].front());
  CHECK_THROWS_WITH_AS(adopt(model, legend), doctest::Contains("twice"), InputError);
  legend.add({});
  CHECK_THROWS_WITH_AS(adopt(model, legend), doctest::Contains("objects"), InputError);
}

}  // namespace
}  // namespace tappet::nodes::monitor
