#pragma once

// XML as the readers need it: a plain tree with line numbers and without namespace prefixes, since the same format
// is met under several namespaces and under none.

#include <functional>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "railway/import/remarks.hpp"

namespace tappet::railway::foreign {

struct XmlElement;
using XmlElements = std::vector<std::reference_wrapper<const XmlElement>>;

struct XmlElement {
  std::string name;  ///< Empty for the element that stands in for a missing one.
  std::string_view file;
  int line = 0;
  std::vector<std::pair<std::string, std::string>> attributes;
  std::vector<XmlElement> children;

  explicit operator bool() const { return !name.empty(); }

  /// The attribute without surrounding space; empty if it is missing.
  [[nodiscard]] std::string_view operator[](std::string_view attribute) const;
  /// Whether the attribute has this value, in any letter case.
  [[nodiscard]] bool is(std::string_view attribute, std::string_view value) const;
  [[nodiscard]] bool is(std::string_view attribute, std::initializer_list<std::string_view> values) const;
  /// Empty if the attribute is missing. Throws InputError if it is no number, or an absurd one.
  [[nodiscard]] std::optional<double> number(std::string_view attribute) const;

  /// The first child of that name, or an element that is false and has nothing.
  [[nodiscard]] const XmlElement& child(std::string_view child_name) const;
  [[nodiscard]] XmlElements each(std::string_view child_name) const;
  /// Descendants of that name at any depth, in the file's order.
  [[nodiscard]] XmlElements below(std::string_view descendant_name) const;
  /// The members of every container of that name: `members("signals", "signal")`.
  [[nodiscard]] XmlElements members(std::string_view container, std::string_view member) const;

  /// Its id, its name for display and its line.
  [[nodiscard]] Element identity() const;
  /// Throws an InputError that names the file, the line and this element.
  [[noreturn]] void fail(std::string_view problem) const;
};

[[nodiscard]] bool same_word(std::string_view a, std::string_view b);

/// The tree refers to `file`, which must outlive it. Entities are never expanded, and a file that declares any is
/// refused.
[[nodiscard]] XmlElement parse_xml(std::string_view utf8, const std::string& file);

/// Reports ids that several elements have, and references to ids that none has. References in or below the
/// elements named in `unchecked` are skipped.
void report_broken_ids(const XmlElement& root, std::initializer_list<std::string_view> unchecked, Remarks& remarks);

/// Reports, in one note, which of these kinds of element the file has.
void report_unused(const XmlElement& root, std::initializer_list<std::string_view> names, Remarks& remarks);

}  // namespace tappet::railway::foreign
