#pragma once

// YAML that remembers its lines, for every file that users write by hand. Each accessor either gives what was asked
// for or throws an InputError with the file, the line and the key. Nesting and aliases are bounded by limits.hpp.

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "railway/units.hpp"

namespace tappet::railway::yaml {

class Value {
 public:
  [[nodiscard]] bool is_null() const { return kind_ == Kind::null; }
  [[nodiscard]] bool is_text() const { return kind_ == Kind::text; }
  [[nodiscard]] bool is_list() const { return kind_ == Kind::list; }
  [[nodiscard]] bool is_map() const { return kind_ == Kind::map; }

  /// The key that it stands under in a map; empty elsewhere.
  [[nodiscard]] const std::string& key() const { return key_; }
  [[nodiscard]] int line() const { return line_; }
  [[nodiscard]] Origin origin() const { return {*file_, line_}; }

  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] bool flag() const;
  [[nodiscard]] double number() const;  ///< Finite.
  [[nodiscard]] std::uint64_t whole_number(std::uint64_t least = 0, std::uint64_t most = UINT64_MAX) const;
  [[nodiscard]] Duration duration() const;
  [[nodiscard]] Metres length() const;  ///< A bare number is metres.
  [[nodiscard]] MetresPerSecond speed() const;
  [[nodiscard]] MetresPerSecondSquared acceleration() const;

  /// The index of the word that this is, in any letter case.
  [[nodiscard]] std::size_t one_of(const std::vector<std::string_view>& words) const;

  /// Of a list. A null is an empty list, and a single text a list of one.
  [[nodiscard]] std::span<const Value> items() const;

  /// Of a map, in the file's order, each with its key(). A null is an empty map.
  [[nodiscard]] std::span<const Value> entries() const;
  [[nodiscard]] const Value* find(std::string_view key) const;
  [[nodiscard]] const Value& at(std::string_view key) const;

  /// Refuses any other key of a map, suggesting the nearest.
  void allow_only(const std::vector<std::string_view>& keys) const;

  /// Throws an InputError that begins with this value's file, line and key.
  [[noreturn]] void refuse(const std::string& message) const;

 private:
  friend class TreeBuilder;
  enum class Kind : std::uint8_t { null, text, list, map };

  [[noreturn]] void refuse_as_not(std::string_view wanted) const;

  Kind kind_ = Kind::null;
  int line_ = 0;
  std::string key_;
  std::string text_;
  std::shared_ptr<const std::vector<Value>> children_;  ///< Shared with every alias of this value.
  std::shared_ptr<const std::string> file_;
};

/// The one document in decoded text.
[[nodiscard]] Value parse(std::string_view utf8, const std::string& file);

/// Reads, decodes and parses a file.
[[nodiscard]] Value read(const std::string& path);

/// The text as a scalar that reads back unchanged anywhere in a document, quoted only if it must be.
[[nodiscard]] std::string scalar(std::string_view text);

}  // namespace tappet::railway::yaml
