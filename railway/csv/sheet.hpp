#pragma once

// Records and cells of a spreadsheet saved as text. Knows nothing of control tables.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tappet::railway::csv {

struct Record {
  int line = 0;
  std::vector<std::string> cells;  ///< Trimmed, and with no empty ones at the end.
  bool unclosed = false;           ///< A quotation in it ran to the end of the text.
};

/// Reads RFC 4180 with any separator, and forgives spaces around a quoted cell.
class RecordReader {
 public:
  RecordReader(std::string_view utf8, char separator) : rest_(utf8), separator_(separator) {}

  /// The next record that is not blank.
  [[nodiscard]] std::optional<Record> next();

 private:
  std::string take_cell(Record& record);

  std::string_view rest_;
  char separator_;
  int line_ = 1;
};

/// One line, with commas. A cell that a spreadsheet would run as a formula gets an apostrophe in front, which
/// RecordReader takes off again.
[[nodiscard]] std::string write_record(const std::vector<std::string>& cells);

/// In double quotes, with those inside it doubled.
[[nodiscard]] std::string enquote(std::string_view text);

/// Removes a quotation from the front of the text, and returns what it says; nothing if it is never closed.
[[nodiscard]] std::optional<std::string> take_quotation(std::string_view& text);

}  // namespace tappet::railway::csv
