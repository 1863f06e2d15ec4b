#include "railway/import/ts2_items.hpp"

#include <fmt/core.h>

#include <istream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "base/error.hpp"
#include "railway/import/lines.hpp"
#include "railway/limits.hpp"

namespace tappet::railway::foreign {
namespace {

/// Exports of fixed width pad a text with NULs, which no station file can hold.
std::string unpadded(std::string text) {
  std::erase(text, '\0');
  return text;
}

/// Receives the parser's events. The path of keys says what a value is: trackItems / 17 / realLength.
class Collector final : public nlohmann::json_sax<nlohmann::json> {
 public:
  Collector(std::string_view json, const std::string& file) : lines_(json), stream_(std::string(json)), file_(file) {}

  Ts2File collect() {
    nlohmann::json::sax_parse(stream_, this);
    return std::move(result_);
  }

  bool null() override { return true; }
  bool boolean(bool value) override { return scalar(value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override { return scalar(std::to_string(value)); }
  bool number_unsigned(number_unsigned_t value) override { return scalar(std::to_string(value)); }
  bool number_float(number_float_t /*value*/, const string_t& text) override {
    // Scripts that rewrite a file turn whole numbers, ids and directions among them, into "1.0".
    return scalar(text.ends_with(".0") ? text.substr(0, text.size() - 2) : text);
  }
  bool string(string_t& value) override { return scalar(unpadded(value)); }
  bool binary(binary_t& /*value*/) override { return true; }

  bool start_object(std::size_t /*size*/) override {
    if (path_.size() == 2 && list() != nullptr) item_ = &list()->emplace_back(Ts2Item{{path_[1], "", line()}});
    return enter();
  }
  bool start_array(std::size_t /*size*/) override { return enter(); }
  bool end_object() override { return leave(); }
  bool end_array() override { return leave(); }
  bool key(string_t& name) override {
    path_.back() = unpadded(name);
    return true;
  }

  bool parse_error(std::size_t offset, const std::string& /*token*/, const nlohmann::json::exception& error) override {
    // The library's message begins with its own code and position, and may end by quoting any amount of the file.
    std::string_view cause = error.what();
    if (const std::size_t dash = cause.find(" - "); dash != std::string_view::npos) cause.remove_prefix(dash + 3);
    throw InputError({file_, lines_.at(offset == 0 ? 0 : offset - 1)},
                     fmt::format("the JSON is not well formed: {:.200}", cause.substr(0, cause.find("; last read"))));
  }

 private:
  int line() {
    return lines_.at(static_cast<std::size_t>(stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in)));
  }

  std::vector<Ts2Item>* list() {
    if (path_[0] == "trackItems") return &result_.track_items;
    if (path_[0] == "routes") return &result_.routes;
    return path_[0] == "trainTypes" ? &result_.train_types : nullptr;
  }

  bool enter() {
    if (path_.size() >= limits::nesting) {
      throw InputError({file_, line()}, fmt::format("values are nested more than {} deep", limits::nesting));
    }
    if (result_.track_items.size() + result_.routes.size() + result_.train_types.size() > limits::places) {
      throw InputError({file_, line()}, fmt::format("the file has more than {} items", limits::places));
    }
    path_.emplace_back();
    return true;
  }

  bool leave() {
    path_.pop_back();
    if (path_.size() <= 2) item_ = nullptr;
    return true;
  }

  bool scalar(const std::string& text) {
    if (path_.size() == 2 && path_[0] == "options" && path_[1] == "title") result_.title = text;
    if (item_ == nullptr || text.empty()) return true;
    if (path_.size() == 3) item_->fields[path_[2]] = text;
    if (path_.size() == 4 && path_[2] == "directions") item_->directions.emplace_back(path_[3], text);
    return true;
  }

  Lines lines_;
  std::istringstream stream_;  ///< Parsing from a stream is what tells how far the parser has come.
  const std::string& file_;
  std::vector<std::string> path_;
  Ts2Item* item_ = nullptr;
  Ts2File result_;
};

}  // namespace

Ts2File parse_ts2(std::string_view json, const std::string& file) { return Collector(json, file).collect(); }

}  // namespace tappet::railway::foreign
