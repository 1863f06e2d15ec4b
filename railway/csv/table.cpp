#include "railway/csv/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <set>
#include <unordered_set>

#include "base/error.hpp"
#include "base/text.hpp"
#include "railway/csv/sheet.hpp"
#include "railway/limits.hpp"
#include "railway/path.hpp"
#include "railway/rows.hpp"

namespace tappet::railway::csv {
namespace {

constexpr int version = 1;
constexpr std::size_t most_title_rows = 100;

enum class Column : std::uint8_t {
  route,
  name,
  entry,
  exit,
  sections,
  points,
  overlap_sections,
  overlap_points,
  flank_points,
  held_signals,
  conflicts,
  format,
};

/// For each column, the heading that Tappet writes, then others that it reads.
constexpr std::array<std::array<std::string_view, 4>, 12> headings{{{"route", "id", "route_id"},
                                                                    {"name", "route_name"},
                                                                    {"entry", "from", "entry_signal"},
                                                                    {"exit", "to", "exit_signal"},
                                                                    {"sections", "track_sections", "track_circuits"},
                                                                    {"points", "switches"},
                                                                    {"overlap_sections", "overlap"},
                                                                    {"overlap_points"},
                                                                    {"flank_points", "flank"},
                                                                    {"held_signals", "signals", "signals_at_stop"},
                                                                    {"conflicts", "conflicting_routes"},
                                                                    {"format"}}};

std::string letters_of(std::string_view heading) {
  std::string letters = lower_case(heading);
  std::erase_if(letters, [](char each) { return (each < 'a' || each > 'z') && (each < '0' || each > '9'); });
  return letters;
}

std::optional<Column> column_headed(std::string_view heading) {
  const std::string wanted = letters_of(heading);
  for (const Column column : IdRange<Column>(wanted.empty() ? 0 : headings.size())) {
    if (std::ranges::count(headings.at(index_of(column)), wanted, letters_of) > 0) return column;
  }
  return std::nullopt;
}

/// A spreadsheet may have written the number as "1.0" or "1,00".
bool is_current(std::string format) {
  std::ranges::replace(format, ',', '.');
  double number = 0;
  const std::string_view digits = format;
  return std::from_chars(digits.begin(), digits.end(), number).ptr == digits.end() && number == version;
}

bool is_header(const Record& record) {
  constexpr std::ptrdiff_t telling = 3;
  return std::ranges::count_if(record.cells, [](const std::string& cell) { return column_headed(cell).has_value(); }) >=
         telling;
}

struct Sheet {
  std::vector<Record> titles;   ///< Above the header.
  std::vector<Record> records;  ///< The header, and those after it.
};

/// The separator is the one under which a header appears.
Sheet read_sheet(std::string_view utf8, const std::string& file) {
  for (const char separator : {',', ';', '\t', '|'}) {
    RecordReader reader(utf8, separator);
    std::optional<Record> record = reader.next();
    std::vector<Record> titles;
    while (record && !is_header(*record)) {
      titles.push_back(std::move(*record));
      record = titles.size() <= most_title_rows ? reader.next() : std::nullopt;
    }
    std::vector<Record> records;
    for (; record; record = reader.next()) {
      if (record->unclosed) throw InputError({file, record->line}, "a quotation mark in this row is never closed");
      if (records.size() > limits::routes) {
        throw InputError({file}, fmt::format("the table has more than the limit of {} routes", limits::routes));
      }
      records.push_back(std::move(*record));
    }
    if (!records.empty()) return {std::move(titles), std::move(records)};
  }
  throw InputError({file},
                   "there is no header row with the columns route, entry, exit and sections; `tappet table --csv` "
                   "writes a sheet to start from");
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  for (text = trimmed(text); !text.empty(); text = trimmed(text)) {
    // A separator inside a quoted id is part of it.
    std::string_view rest = text;
    if (!rest.starts_with('"') || !take_quotation(rest)) rest = text;
    const auto quoted = static_cast<std::size_t>(rest.data() - text.data());
    const std::size_t end = std::min(text.size(), text.find_first_of(separators, quoted));
    if (const std::string_view piece = trimmed(text.substr(0, end)); !piece.empty()) pieces.push_back(piece);
    text.remove_prefix(std::min(text.size(), end + 1));
  }
  return pieces;
}

std::string unquoted(std::string_view id) {
  std::string_view rest = id;
  const auto said = id.starts_with('"') ? take_quotation(rest) : std::nullopt;
  return said && rest.empty() ? *said : std::string(id);
}

class TableReader {
 public:
  TableReader(const Layout& layout, Sheet sheet, const std::string& file)
      : file_(file), records_(std::move(sheet.records)) {
    read_header();
    const auto know = [&](const auto& elements) {
      for (const Element& element : elements) known_.insert(lower_case(element.id));
    };
    know(layout.sections);
    know(layout.points);
    know(layout.signals);
    for (const Record& title : sheet.titles) require_no_route(title);
    for (const Record& record : records_) known_.insert(lower_case(cell(record, Column::route)));
  }

  std::vector<Row> read_rows() {
    std::vector<Row> rows;
    for (const Record& record : records_) {
      if (record.cells == header().cells) continue;  // Printed sheets repeat it on every page.
      if (std::ranges::count_if(record.cells, [](const std::string& text) { return !text.empty(); }) == 1) {
        remark(record, fmt::format("the row {} has only one cell, and is left out", in_quotes(record.cells.back())));
      } else {
        rows.push_back(read_row(record));
      }
    }
    if (rows.empty()) refuse(header(), "there is no route below the header");
    report_unheaded_columns();
    return rows;
  }

  [[nodiscard]] const std::vector<Finding>& remarks() const { return remarks_; }

 private:
  [[nodiscard]] const Record& header() const { return records_.front(); }

  [[noreturn]] void refuse(const Record& record, const std::string& message) const {
    throw InputError({file_, record.line}, message);
  }

  void remark(const Record& record, std::string message) {
    remarks_.push_back({Severity::warning, "", std::move(message), record.line, file_});
  }

  void read_header() {
    std::vector<std::string> others;
    for (std::size_t index = 0; index < header().cells.size(); ++index) {
      const std::string& heading = header().cells[index];
      const auto column = column_headed(heading);
      if (!column) {
        if (!heading.empty()) others.push_back(heading);
      } else if (std::exchange(positions_[*column], index)) {
        refuse(header(), fmt::format("two columns give the {}; remove one", headings.at(index_of(*column)).front()));
      }
    }
    std::vector<std::string_view> absent;
    for (const Column column : positions_.ids()) {
      if (!positions_[column]) absent.push_back(headings.at(index_of(column)).front());
    }
    for (const std::string& heading : others) {
      const std::string nearest = suggestion(heading, absent);
      if (!nearest.empty()) refuse(header(), fmt::format("unknown column {}{}", in_quotes(heading), nearest));
      remark(header(), fmt::format("the column {} is none that Tappet knows, and is left out", in_quotes(heading)));
    }
    for (const Column column : {Column::route, Column::entry, Column::exit, Column::sections}) {
      if (positions_[column]) continue;
      refuse(header(), fmt::format("the header has no column \"{}\"; add it", headings.at(index_of(column)).front()));
    }
  }

  /// Sorting a whole sheet can move its header down among the routes.
  void require_no_route(const Record& title) const {
    const std::string entry = cell(title, Column::entry);
    const std::string exit = cell(title, Column::exit);
    if (entry.empty() || exit.empty() || !(is_known(entry) || is_known(exit))) return;
    refuse(title,
           fmt::format("this route stands above the header, which is on line {}; move the header up", header().line));
  }

  void report_unheaded_columns() {
    std::set<std::size_t> reported;
    for (const Record& record : records_) {
      for (std::size_t index = 0; index < std::min(record.cells.size(), header().cells.size()); ++index) {
        if (record.cells[index].empty() || !header().cells[index].empty() || !reported.insert(index).second) continue;
        remark(record, fmt::format("column {}, with {}, has no heading, and is left out", index + 1,
                                   in_quotes(record.cells[index])));
      }
    }
  }

  [[nodiscard]] std::string cell(const Record& record, Column column) const {
    const auto position = positions_[column];
    return position && *position < record.cells.size() ? record.cells[*position] : std::string();
  }

  [[nodiscard]] bool is_known(std::string_view id) const { return known_.contains(lower_case(id)); }

  /// The items of a list. A space divides them too, but only the caller can tell it from a space inside an id.
  [[nodiscard]] std::vector<std::string_view> items(std::string_view text) const {
    const std::string word = lower_case(text);
    if (!is_known(text) && (word == "-" || word == "–" || word == "none" || word == "n/a")) return {};
    return split(text, ",;\n");
  }

  [[nodiscard]] std::vector<std::string> ids(const Record& record, Column column) const {
    const std::string text = cell(record, column);
    std::vector<std::string> found;
    for (const std::string_view item : items(text)) {
      for (const std::string_view id : is_known(unquoted(item)) ? std::vector{item} : split(item, " \t")) {
        found.push_back(unquoted(id));
      }
    }
    return found;
  }

  [[nodiscard]] std::vector<NamedSetting> settings(const Record& record, Column column) const {
    const std::string text = cell(record, column);
    std::vector<NamedSetting> found;
    for (const std::string_view item : items(text)) {
      std::vector<std::string_view> words = split(item, " \t:=");
      if (words.size() > 2) {
        const std::string_view all_but_last(words.front().begin(), words[words.size() - 2].end());
        if (is_known(all_but_last)) words = {all_but_last, words.back()};
      }
      for (std::size_t index = 0; index < words.size(); index += 2) {
        const auto position = index + 1 < words.size() ? parse_position(words[index + 1]) : std::nullopt;
        if (!position) {
          refuse(record, fmt::format("route {}: {} is not a point and its position; write it as in \"P1: normal\" or "
                                     "\"P1: reverse\"",
                                     cell(record, Column::route), in_quotes(item)));
        }
        found.push_back({unquoted(words[index]), *position});
      }
    }
    return found;
  }

  [[nodiscard]] Row read_row(const Record& record) const {
    constexpr std::string_view shifted = "if a list has spilt over several cells, put it in double quotes";
    if (record.cells.size() > header().cells.size()) {
      refuse(record, fmt::format("this row has more cells than the header; {}", shifted));
    }
    if (const std::string format = cell(record, Column::format); !format.empty() && !is_current(format)) {
      refuse(record,
             fmt::format("this Tappet reads sheets of format {}, not {}; {}", version, in_quotes(format), shifted));
    }
    Row row{{cell(record, Column::route), cell(record, Column::name), record.line},
            cell(record, Column::entry),
            cell(record, Column::exit),
            ids(record, Column::sections),
            settings(record, Column::points),
            ids(record, Column::overlap_sections),
            settings(record, Column::overlap_points),
            settings(record, Column::flank_points),
            ids(record, Column::held_signals)};
    if (positions_[Column::conflicts]) row.conflicts = ids(record, Column::conflicts);
    return row;
  }

  const std::string& file_;
  std::vector<Record> records_;
  Indexed<Column, std::optional<std::size_t>> positions_{headings.size()};
  std::unordered_set<std::string> known_;  ///< Ids, in lower case.
  std::vector<Finding> remarks_;
};

std::string as_item(const std::string& id) {
  return id.find_first_of(",;:=\"") == std::string::npos ? id : enquote(id);
}

std::string list_cell(std::vector<std::string> ids) {
  std::ranges::transform(ids, ids.begin(), as_item);
  return joined(ids);
}

std::string list_cell(const std::vector<NamedSetting>& settings) {
  std::vector<std::string> items;
  items.reserve(settings.size());
  for (const auto& [point, position] : settings) {
    items.push_back(fmt::format("{}: {}", as_item(point), to_string(position)));
  }
  return joined(items);
}

}  // namespace

void read_table(Station& station, std::string_view bytes, const std::string& file) {
  const DecodedText text = decode_text(bytes, file);
  TableReader reader(station.layout, read_sheet(text.utf8, file), file);
  set_table(station, reader.read_rows(), file);
  station.remarks.insert(station.remarks.end(), reader.remarks().begin(), reader.remarks().end());
  if (text.guessed) station.remarks.push_back({Severity::warning, "", std::string(guessed_encoding), 0, file});
}

std::string write_table(const Station& station) {
  std::vector<std::string> header;
  header.reserve(headings.size());
  for (const auto& names : headings) header.emplace_back(names.front());
  std::string sheet = write_record(header);
  for (const Route& route : station.routes) {
    const Row row = row_of(station, route);
    sheet += write_record({row.id, row.name, row.entry, row.exit, list_cell(row.sections), list_cell(row.points),
                           list_cell(row.overlap_sections), list_cell(row.overlap_points), list_cell(row.flank_points),
                           list_cell(row.held_signals), list_cell(row.conflicts.value()), std::to_string(version)});
  }
  return is_ascii(sheet) ? sheet : "\xEF\xBB\xBF" + sheet;
}

}  // namespace tappet::railway::csv
