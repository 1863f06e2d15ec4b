// Builds Values from yaml-cpp's events. Its own tree would accept a repeated key and an alias of itself, and could be
// measured only after it had been built.

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <optional>
#include <sstream>
#include <unordered_map>

#include "base/files.hpp"
#include "base/text.hpp"
#include "railway/limits.hpp"
#include "railway/yaml/value.hpp"

namespace tappet::railway::yaml {

class TreeBuilder : public YAML::EventHandler {
 public:
  explicit TreeBuilder(const std::string& file) : file_(std::make_shared<const std::string>(file)) {
    root_.file_ = file_;
  }

  [[nodiscard]] const Value& root() const { return root_; }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override { add({make(Value::Kind::null, mark)}, anchor); }

  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& text) override {
    Value value = make(Value::Kind::text, mark);
    // yaml-cpp turns the escapes \0, \N and \_ into bytes that are not text.
    if (text.find('\0') != std::string::npos || !is_utf8(text)) {
      value.refuse("this text has an escape that Tappet does not read; write the character itself");
    }
    value.text_ = text;
    constexpr std::size_t bytes_a_value = 64;
    add({std::move(value), 1 + (text.size() / bytes_a_value)}, anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) refuse(mark.line + 1, "this alias stands inside the value that it names");
    add(found->second, YAML::NullAnchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(make(Value::Kind::list, mark), anchor);
  }
  void OnSequenceEnd() override { close(); }

  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(make(Value::Kind::map, mark), anchor);
  }
  void OnMapEnd() override { close(); }

 private:
  /// A value, and how large and deep it would be with its aliases written out.
  struct Measured {
    Value value;
    std::size_t size = 1;
    std::size_t depth = 0;
  };

  struct Open {
    Measured container;
    YAML::anchor_t anchor;
    std::vector<Value> children;
    std::optional<Value> key;
    std::unordered_map<std::string, int> key_lines;
  };

  [[noreturn]] void refuse(int line, const std::string& message) const { throw InputError({*file_, line}, message); }

  [[nodiscard]] Value make(Value::Kind kind, const YAML::Mark& mark) const {
    Value value;
    value.kind_ = kind;
    value.line_ = mark.line + 1;
    value.file_ = file_;
    return value;
  }

  void require_shallow(std::size_t depth, int line) const {
    if (open_.size() + depth > limits::nesting) {
      refuse(line, fmt::format("this is nested deeper than the limit of {} levels", limits::nesting));
    }
  }

  void open(Value container, YAML::anchor_t anchor) {
    require_shallow(1, container.line_);
    open_.push_back({{std::move(container), 1, 1}, anchor});
  }

  void close() {
    Open closed = std::move(open_.back());
    open_.pop_back();
    closed.container.value.children_ = std::make_shared<const std::vector<Value>>(std::move(closed.children));
    size_ -= closed.container.size - 1;  // `add` counts the children again.
    add(std::move(closed.container), closed.anchor);
  }

  void add(Measured item, YAML::anchor_t anchor) {
    const int line = item.value.line_;
    require_shallow(item.depth, line);
    size_ += item.size;
    if (size_ > limits::yaml_values) {
      refuse(line, fmt::format("with its aliases written out, the file has more than the limit of {} values",
                               limits::yaml_values));
    }
    if (anchor != YAML::NullAnchor) anchors_[anchor] = item;
    if (open_.empty()) return end_document(std::move(item.value));

    Open& parent = open_.back();
    parent.container.size += item.size;
    parent.container.depth = std::max(parent.container.depth, item.depth + 1);
    if (parent.container.value.is_map() && !parent.key) return set_key(parent, std::move(item.value));
    if (parent.key) {
      item.value.key_ = std::move(parent.key->text_);
      item.value.line_ = parent.key->line_;
      parent.key.reset();
    }
    parent.children.push_back(std::move(item.value));
  }

  void set_key(Open& map, Value key) const {
    if (!key.is_text()) refuse(key.line_, "a key must be a word or a quoted text");
    if (const auto [first, alone] = map.key_lines.emplace(key.text_, key.line_); !alone) {
      refuse(key.line_, fmt::format("{} is given twice, here and on line {}; remove or rename one",
                                    in_quotes(key.text_), first->second));
    }
    map.key = std::move(key);
  }

  void end_document(Value value) {
    if (value.is_null()) return;
    if (!root_.is_null()) refuse(value.line_, "a second document begins here; a file holds one");
    root_ = std::move(value);
  }

  std::shared_ptr<const std::string> file_;
  Value root_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, Measured> anchors_;
  std::size_t size_ = 0;
};

namespace {

/// yaml-cpp scans to the end of a bracket before it reports the start, at hundreds of bytes of memory for each one
/// left open. The margin allows for unpaired brackets in names and comments.
void refuse_runaway_brackets(std::string_view text, const std::string& file) {
  constexpr std::size_t margin = 100;
  std::size_t depth = 0;
  int line = 1;
  for (const char each : text) {
    if (each == '\n') ++line;
    if (each == '[' || each == '{') ++depth;
    if ((each == ']' || each == '}') && depth > 0) --depth;
    if (depth > margin * limits::nesting) {
      throw InputError({file, line}, fmt::format("this is nested deeper than the limit of {} levels", limits::nesting));
    }
  }
}

std::string advice(const YAML::Exception& error, std::string_view text) {
  if (error.msg.find("flow") != std::string::npos) return "look for a missing bracket or comma, here or just above";
  if (text.find("\n\t") != std::string_view::npos) return "indent with spaces, not tabs";
  if (text.find("\xC2\xA0") != std::string_view::npos) return "replace its no-break spaces by ordinary ones";
  return "check the indentation, and quote any text that holds a colon, comma, bracket or #";
}

}  // namespace

Value parse(std::string_view utf8, const std::string& file) {
  refuse_runaway_brackets(utf8, file);
  TreeBuilder builder(file);
  std::istringstream stream{std::string(utf8) + '\n'};
  try {
    YAML::Parser parser(stream);
    // At a stray comma, yaml-cpp reports empty documents for ever.
    constexpr int most_documents = 8;
    for (int count = 0; parser.HandleNextDocument(builder); ++count) {
      if (count == most_documents)
        throw InputError({file}, "this is not valid YAML: look for a stray comma or \"---\"");
    }
  } catch (const YAML::Exception& error) {
    const auto lines = static_cast<int>(std::ranges::count(utf8, '\n')) + (utf8.ends_with('\n') ? 0 : 1);
    throw InputError({file, std::min(error.mark.line + 1, lines)},
                     fmt::format("this is not valid YAML ({}); {}", error.msg, advice(error, utf8)));
  }
  return builder.root();
}

Value read(const std::string& path) {
  const DecodedText text = decode_text(read_file(path, limits::file_bytes), path);
  if (text.guessed) {
    // An encoding is guessed only if all is ASCII up to the first byte that is not UTF-8.
    const auto first = std::ranges::find_if(text.utf8, [](char byte) { return !is_ascii({&byte, 1}); });
    const int line = 1 + static_cast<int>(std::count(text.utf8.begin(), first, '\n'));
    throw InputError({path, line}, "this line is not UTF-8; save the file as UTF-8");
  }
  return parse(text.utf8, path);
}

}  // namespace tappet::railway::yaml
