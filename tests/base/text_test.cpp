#include "base/text.hpp"

#include <doctest/doctest.h>

#include <ostream>

#include "base/error.hpp"

using namespace tappet;
using namespace std::string_view_literals;

TEST_CASE("text is decoded however it was saved") {
  for (const std::string_view bytes : {"a\xC3\xA5\n"sv, "\xEF\xBB\xBF\x61\xC3\xA5\r\n"sv, "\xFF\xFE\x61\0\xE5\0\r\0"sv,
                                       "\xFE\xFF\0a\0\xE5\0\n"sv, "a\0\xE5\0\n\0"sv}) {
    CHECK(decode_text(bytes, "file").utf8 == "aå\n");
    CHECK_FALSE(decode_text(bytes, "file").guessed);
  }
}

TEST_CASE("a declared code page is used, and an undeclared one is known to be a guess") {
  CHECK(decode_text("<?xml encoding='windows-1250'?>\xE8", "file").utf8.ends_with("č"));
  CHECK(decode_text("<?xml encoding='windows-1250'?>č", "file").utf8.ends_with(">č"));
  CHECK(decode_text("\xE8\x80", "file").utf8 == "è€");
  CHECK(decode_text("\xE8\x80", "file").guessed);
}

TEST_CASE("what is not text is refused") {
  for (const std::string_view bytes :
       {"PK\x03\x04"sv, "ab\0c"sv, "\xC3\xA5 \xE5"sv, "\xFF\xFE\x61"sv, "\xEF\xBB\xBF\xE5"sv,
        "\xEF\xBB\xBF\xF5\x80\x80\x80"sv, "<?xml encoding='unheard-of'?>\xE8"sv}) {
    CHECK_THROWS_AS((void)decode_text(bytes, "file"), InputError);
  }
}

TEST_CASE("a suggestion is made only for a near word") {
  CHECK(suggestion("Lenght", {"height", "length"}) == "; did you mean \"length\"?");
  CHECK(suggestion("colour", {"height", "length"}) == "");
}

TEST_CASE("a quotation is one short line of whole characters") {
  CHECK(in_quotes("a\nb") == "\"a b\"");
  CHECK(in_quotes(std::string(79, 'a') + "åå") == "\"" + std::string(79, 'a') + "...\"");
  CHECK(trimmed("\xC2\xA0 a b\t") == "a b");
}
