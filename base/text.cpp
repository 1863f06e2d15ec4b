#include "base/text.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <numeric>

#include "base/error.hpp"

namespace tappet {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view bytes;
  const char* meaning;
};

// UTF-32LE's mark begins with UTF-16LE's, so it comes first.
constexpr std::array<Signature, 5> byte_order_marks{{{"\xEF\xBB\xBF", "UTF-8"},
                                                     {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                     {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                     {"\xFF\xFE", "UTF-16LE"},
                                                     {"\xFE\xFF", "UTF-16BE"}}};

constexpr std::array<Signature, 4> binary_formats{
    {{"PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"},
     {"\xD0\xCF\x11\xE0", "an Office document; save the sheet as CSV"},
     {"\x1F\x8B", "compressed with gzip; unpack it first"},
     {"%PDF-", "a PDF document, which Tappet cannot read"}}};

struct Converted {
  std::string utf8;  ///< As far as the bytes made sense.
  bool whole = false;
};

Converted convert(std::string_view bytes, const std::string& encoding, const std::string& file) {
  iconv_t opened = ::iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    throw InputError({file, 1}, fmt::format("the encoding {} is unknown; save the file as UTF-8", in_quotes(encoding)));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, ::iconv_close);
  Converted result;
  char* in = const_cast<char*>(bytes.data());  // iconv only reads it.
  std::size_t in_left = bytes.size();
  std::array<char, 1U << 14U> block{};
  for (bool more = in_left > 0; more;) {
    char* out = block.data();
    std::size_t out_left = block.size();
    more = ::iconv(converter.get(), &in, &in_left, &out, &out_left) == SIZE_MAX && errno == E2BIG;
    result.utf8.append(block.data(), out);
  }
  result.whole = in_left == 0;
  return result;
}

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

/// glibc lets the obsolete forms above U+10FFFF through, and JSON and YAML writers refuse them.
bool beyond_unicode(std::string_view utf8) {
  return std::ranges::adjacent_find(utf8, [](unsigned char lead, unsigned char next) {
           return lead > 0xF4 || (lead == 0xF4 && next >= 0x90);
         }) != utf8.end();
}

std::string decode_as(std::string_view bytes, const std::string& encoding, const std::string& file) {
  Converted converted = convert(bytes, encoding, file);
  if (converted.whole && !beyond_unicode(converted.utf8)) return std::move(converted.utf8);
  const int line = converted.whole ? 0 : 1 + static_cast<int>(std::ranges::count(converted.utf8, '\n'));
  throw InputError(
      {file, line},
      fmt::format("the text is not valid {}: it is damaged, cut short or not text; save the file as UTF-8", encoding));
}

std::string declared_encoding(std::string_view bytes) {
  bytes = trimmed(bytes);
  if (!bytes.starts_with("<?xml")) return {};
  bytes = bytes.substr(0, bytes.find('>'));
  const std::size_t quote = bytes.find_first_of("\"'", bytes.find("encoding"));
  if (quote == std::string_view::npos) return {};
  bytes.remove_prefix(quote + 1);
  return std::string(bytes.substr(0, bytes.find_first_of("\"'/")));
}

DecodedText to_utf8(std::string_view bytes, const std::string& file) {
  for (const auto& [mark, encoding] : byte_order_marks) {
    if (bytes.starts_with(mark)) return {decode_as(bytes.substr(mark.size()), encoding, file)};
  }
  if (bytes.size() >= 2 && (bytes[0] == '\0') != (bytes[1] == '\0')) {
    return {decode_as(bytes, bytes[0] == '\0' ? "UTF-16BE" : "UTF-16LE", file)};
  }
  // Other encodings are almost never valid UTF-8 by chance, whereas editors often leave a stale declaration behind.
  if (is_utf8(bytes)) return {std::string(bytes)};
  const std::string declared = declared_encoding(bytes);
  if (!declared.empty() && !lower_case(declared).starts_with("utf")) return {decode_as(bytes, declared, file)};
  // Text that has shown itself to be UTF-8 before its first bad byte is damaged, and a guess would garble the rest.
  if (!is_ascii(convert(bytes, "UTF-8", file).utf8)) return {decode_as(bytes, "UTF-8", file)};
  return {decode_as(bytes, "Windows-1252", file), true};
}

void unify_line_ends(std::string& text) {
  std::size_t kept = 0;
  char previous = 0;
  for (const char byte : text) {
    if (byte != '\n' || previous != '\r') text[kept++] = byte == '\r' ? '\n' : byte;
    previous = byte;
  }
  text.resize(kept);
}

/// Exchanging two neighbours counts as one edit, since it is one slip of the fingers.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  std::vector<std::size_t> two_above = row;
  for (std::size_t i = 1; i <= from.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      row[j] = std::min({above[j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1), above[j] + 1, row[j - 1] + 1});
      const bool exchanged = i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1];
      if (exchanged) row[j] = std::min(row[j], two_above[j - 2] + 1);
    }
  }
  return row.back();
}

constexpr std::size_t longest_quotation = 80;

}  // namespace

DecodedText decode_text(std::string_view bytes, const std::string& file) {
  for (const auto& [signature, what] : binary_formats) {
    if (bytes.starts_with(signature)) throw InputError({file}, fmt::format("this file is {}", what));
  }
  DecodedText text = to_utf8(bytes, file);
  if (text.utf8.find('\0') != std::string::npos) {
    throw InputError({file}, "this is not a text file: it holds zero bytes");
  }
  unify_line_ends(text.utf8);
  return text;
}

bool is_ascii(std::string_view bytes) {
  return std::ranges::all_of(bytes, [](unsigned char byte) { return byte < 0x80; });
}

bool is_utf8(std::string_view bytes) {
  return is_ascii(bytes) || (convert(bytes, "UTF-8", {}).whole && !beyond_unicode(bytes));
}

std::string_view trimmed(std::string_view text) {
  constexpr std::array spaces{" "sv, "\t"sv, "\n"sv, "\r"sv, "\xC2\xA0"sv};
  for (std::size_t before = SIZE_MAX; text.size() < before;) {
    before = text.size();
    for (const std::string_view space : spaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::string_view first_characters(std::string_view utf8, std::size_t most_bytes) {
  std::size_t length = std::min(utf8.size(), most_bytes);
  while (length > 0 && length < utf8.size() && continues_character(utf8[length])) --length;
  return utf8.substr(0, length);
}

std::string in_quotes(std::string_view text) {
  std::string shown(first_characters(text, longest_quotation));
  std::ranges::replace_if(shown, [](unsigned char byte) { return byte < ' '; }, ' ');
  return fmt::format("\"{}{}\"", shown, shown.size() < text.size() ? "..." : "");
}

std::string joined(const std::vector<std::string>& words, std::string_view separator) {
  std::string text;
  for (const std::string& word : words) {
    if (&word != words.data()) text += separator;
    text += word;
  }
  return text;
}

std::string suggestion(std::string_view word, const std::vector<std::string_view>& known) {
  if (word.size() > longest_quotation) return {};
  const std::string wanted = lower_case(word);
  std::size_t least = 1 + std::min<std::size_t>(3, (word.size() + 1) / 3);
  std::string_view nearest;
  for (const std::string_view candidate : known) {
    const std::size_t distance = edit_distance(wanted, lower_case(candidate));
    if (distance >= least) continue;
    least = distance;
    nearest = candidate;
  }
  return nearest.empty() ? "" : fmt::format("; did you mean {}?", in_quotes(nearest));
}

}  // namespace tappet
