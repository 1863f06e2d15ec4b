#pragma once

// Users' text, as editors and spreadsheets really save it.

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace tappet {

struct DecodedText {
  std::string utf8;      ///< Valid UTF-8 with LF line ends, and neither a byte order mark nor a NUL.
  bool guessed = false;  ///< Nothing told the encoding, and Windows-1252 was assumed.
};

/// What to tell the user of a guess.
constexpr std::string_view guessed_encoding =
    "text that was not UTF-8 was read as Windows-1252; if names look wrong, save the original as UTF-8";

/// Decodes by the first of these that applies: a byte order mark, the zero bytes of UTF-16, being valid UTF-8, the
/// encoding in an XML declaration, Windows-1252. Throws InputError for what is not text.
[[nodiscard]] DecodedText decode_text(std::string_view bytes, const std::string& file);

[[nodiscard]] bool is_ascii(std::string_view bytes);
[[nodiscard]] bool is_utf8(std::string_view bytes);

/// Without the white space around it, no-break spaces included.
[[nodiscard]] std::string_view trimmed(std::string_view text);

/// With the ASCII letters in lower case.
[[nodiscard]] std::string lower_case(std::string_view text);

/// The start of the text: as many whole characters as fit in `most_bytes`.
[[nodiscard]] std::string_view first_characters(std::string_view utf8, std::size_t most_bytes);

/// For a message: in double quotes, on one line, and cut short if it is long.
[[nodiscard]] std::string in_quotes(std::string_view text);

[[nodiscard]] std::string joined(const std::vector<std::string>& words, std::string_view separator = ", ");

/// `; did you mean "x"?` for the known word nearest to a misspelt one, or nothing if none is near.
[[nodiscard]] std::string suggestion(std::string_view word, const std::vector<std::string_view>& known);

}  // namespace tappet
