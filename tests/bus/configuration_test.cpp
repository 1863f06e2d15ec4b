#include <doctest/doctest.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>

#include "base/error.hpp"
#include "base/files.hpp"
#include "bus/keys.hpp"
#include "bus/schedule.hpp"

namespace tappet::bus {
namespace {

struct KeyFile {
  KeyFile() { ::close(::mkstemp(path.data())); }
  ~KeyFile() { ::unlink(path.c_str()); }

  std::string path = "/tmp/tappet-key-XXXXXX";
};

}  // namespace

TEST_CASE_FIXTURE(KeyFile, "keys: a key file is for its owner alone, even if it replaces one that was not") {
  ::chmod(path.c_str(), 0644);
  const Key key = generate_key();
  write_key_file(path, key);
  CHECK((read_key_file(path) == key));
  CHECK((key != generate_key()));
  ::chmod(path.c_str(), 0640);
  CHECK_THROWS_WITH_AS((void)read_key_file(path), doctest::Contains("chmod 600"), InputError);
}

TEST_CASE_FIXTURE(KeyFile, "keys: a missing or damaged key file is named") {
  CHECK_THROWS_WITH_AS((void)read_key_file(path + "x"), doctest::Contains(path.c_str()), InputError);
  CHECK_THROWS_AS((void)read_key_file("/tmp"), InputError);
  const std::string digits(31, 'a');
  for (const std::string& text : {std::string(), "tappet-key 1\n" + digits, "tappet-key 1\n" + digits + "g",
                                  "tappet-key 1\n" + digits + "aa", "tappet-key 2\n" + digits + "a"}) {
    write_file(path, text, FileMode::secret);
    CHECK_THROWS_WITH_AS((void)read_key_file(path), doctest::Contains("not a Tappet key file"), InputError);
  }
}

TEST_CASE("schedule: any difference changes the configuration's hash") {
  Schedule base;
  base.slots.add({"S1", 8});
  std::array<Schedule, 5> others{base, base, base, base, base};
  others[0].round *= 2;
  others[1].hold = 5;
  others[2].application = 1;
  others[3].slots[NodeId{0}].payload_size = 9;
  others[4].slots[NodeId{0}].name = "S2";
  for (const Schedule& other : others) CHECK(configuration_hash(other) != configuration_hash(base));
}

TEST_CASE("schedule: one that cannot run is refused") {
  Schedule schedule;
  CHECK_THROWS_AS(validate(schedule), InputError);
  schedule.slots.add({"S1", largest_payload});
  CHECK_NOTHROW(validate(schedule));
  SUBCASE("round") { schedule.round = {}; }
  SUBCASE("payload") { schedule.slots.add({"S2", largest_payload + 1}); }
  CHECK_THROWS_AS(validate(schedule), InputError);
}

}  // namespace tappet::bus
