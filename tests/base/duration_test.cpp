#include "base/duration.hpp"

#include <doctest/doctest.h>

#include "base/error.hpp"

using namespace tappet;
using namespace std::chrono_literals;

TEST_CASE("a duration is a number with a unit, or several") {
  CHECK(parse_duration("50ms") == 50ms);
  CHECK(parse_duration("1.5s") == 1500ms);
  CHECK(parse_duration(" 10 min ") == 10min);
  CHECK(parse_duration("1h30m") == 90min);
}

TEST_CASE("a duration without a unit, with a sign, or of years is refused") {
  for (const char* text : {"", "10", "s", "-1s", "1.2.3s", "5 days", "1e3s", "99999999h"}) {
    CAPTURE(text);
    CHECK_THROWS_AS((void)parse_duration(text), InputError);
  }
}

TEST_CASE("a written duration reads back exactly") {
  CHECK(format_duration(120s) == "2m");
  CHECK(format_duration(12350ms) == "12.35s");
  for (const Duration duration : {Duration(0), Duration(7), Duration(50ms), Duration(7199950ms), Duration(3h)}) {
    CHECK(parse_duration(format_duration(duration)) == duration);
  }
}
