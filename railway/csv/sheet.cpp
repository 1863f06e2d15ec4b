#include "railway/csv/sheet.hpp"

#include <algorithm>
#include <array>

#include "base/text.hpp"

namespace tappet::railway::csv {
namespace {

/// The widest sheet of any spreadsheet program. What lies beyond goes into the last cell.
constexpr std::size_t most_cells = 16'384;

/// The apostrophe is among them so that a text which really begins with one survives.
bool needs_apostrophe(std::string_view cell) { return cell.find_first_of("=+-@'") == 0; }

}  // namespace

std::optional<std::string> take_quotation(std::string_view& text) {
  std::string said;
  while (true) {
    const std::size_t close = text.find('"', 1);
    if (close == std::string_view::npos) return std::nullopt;
    said += text.substr(1, close - 1);
    text.remove_prefix(close + 1);
    if (!text.starts_with('"')) return said;
    said += '"';
  }
}

std::string enquote(std::string_view text) {
  std::string quoted = "\"";
  for (const char each : text) quoted.append(each == '"' ? 2 : 1, each);
  return quoted + '"';
}

std::string RecordReader::take_cell(Record& record) {
  const std::array ends{separator_, '\n'};
  const auto cell_length = [&] { return std::min(rest_.size(), rest_.find_first_of(ends.data(), 0, ends.size())); };
  std::string cell;
  if (trimmed(rest_.substr(0, cell_length())).starts_with('"')) {
    rest_.remove_prefix(rest_.find('"'));
    const auto said = take_quotation(rest_);
    record.unclosed = !said;
    if (!said) rest_ = {};
    cell = said.value_or("\"");
    line_ += static_cast<int>(std::ranges::count(cell, '\n'));
  }
  cell += rest_.substr(0, cell_length());
  rest_.remove_prefix(cell_length());
  std::string_view text = trimmed(cell);
  if (text.starts_with('\'') && needs_apostrophe(text.substr(1))) text.remove_prefix(1);
  return std::string(text);
}

std::optional<Record> RecordReader::next() {
  while (!rest_.empty()) {
    Record record{.line = line_};
    for (bool more = true; more;) {
      if (record.cells.size() < most_cells) record.cells.emplace_back();
      record.cells.back() += take_cell(record);
      more = rest_.starts_with(separator_);
      if (!rest_.empty()) rest_.remove_prefix(1);
    }
    ++line_;
    while (!record.cells.empty() && record.cells.back().empty()) record.cells.pop_back();
    if (!record.cells.empty()) return record;
  }
  return std::nullopt;
}

std::string write_record(const std::vector<std::string>& cells) {
  std::vector<std::string> written;
  written.reserve(cells.size());
  for (const std::string& cell : cells) {
    const std::string text = (needs_apostrophe(trimmed(cell)) ? "'" : "") + std::string(trimmed(cell));
    // Some spreadsheets would split at a semicolon or tab, and could then find a formula behind it.
    written.push_back(text.find_first_of(",;\t\"\r\n") == std::string::npos ? text : enquote(text));
  }
  return joined(written, ",") + '\n';
}

}  // namespace tappet::railway::csv
