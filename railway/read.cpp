#include "railway/read.hpp"

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "railway/csv/table.hpp"
#include "railway/derive.hpp"
#include "railway/import/import.hpp"
#include "railway/limits.hpp"
#include "railway/yaml/station_file.hpp"

namespace tappet::railway {
namespace {

/// JSON is YAML too, and a script may well write Tappet's own format that way.
bool has_version_key(std::string_view text) {
  constexpr std::string_view key = "tappet";
  for (std::size_t at = text.find(key); at != std::string_view::npos; at = text.find(key, at + 1)) {
    std::string_view after = text.substr(at + key.size());
    if (after.starts_with('"') || after.starts_with('\'')) after.remove_prefix(1);
    if (trimmed(after).starts_with(':')) return true;
  }
  return false;
}

bool is_foreign(std::string_view text) {
  return text.starts_with('<') || (text.starts_with('{') && !has_version_key(text));
}

std::string stem_of(const std::string& path) {
  const std::string name = path.substr(path.rfind('/') + 1);
  return is_utf8(name) ? name.substr(0, name.rfind('.')) : "station";
}

Station parse_as_written(std::string_view bytes, const std::string& file) {
  const DecodedText text = decode_text(bytes, file);
  const std::string_view content = trimmed(text.utf8);
  if (content.empty()) throw InputError({file}, "the file is empty");
  Station station = is_foreign(content) ? import_station(text.utf8, file) : yaml::parse_station_file(text.utf8, file);
  station.file = file;
  if (station.name.empty()) station.name = stem_of(file);
  if (text.guessed) station.remarks.push_back({Severity::warning, "", std::string(guessed_encoding)});
  return station;
}

Station read_without_table(const std::string& path) {
  Station station = parse_as_written(read_file(path, limits::file_bytes), path);
  std::erase_if(station.remarks, [](const Finding& remark) { return remark.of_table; });
  station.routes = {};
  return station;
}

}  // namespace

Station parse_station(std::string_view bytes, const std::string& file) {
  Station station = parse_as_written(bytes, file);
  if (station.routes.empty()) derive_table(station);
  return station;
}

Station read_station(const std::string& path) { return parse_station(read_file(path, limits::file_bytes), path); }

Station read_station_with_table(const std::string& path, const std::string& table_path) {
  Station station = read_without_table(path);
  csv::read_table(station, read_file(table_path, limits::file_bytes), table_path);
  return station;
}

Station read_station_deriving_table(const std::string& path) {
  Station station = read_without_table(path);
  derive_table(station);
  return station;
}

}  // namespace tappet::railway
