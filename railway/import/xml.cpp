#include "railway/import/xml.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <pugixml.hpp>
#include <unordered_map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "railway/import/lines.hpp"
#include "railway/import/plan.hpp"
#include "railway/limits.hpp"

namespace tappet::railway::foreign {
namespace {

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

class Copier {
 public:
  Copier(const Lines& lines, const std::string& file) : lines_(lines), file_(file) {}

  XmlElement copy(const pugi::xml_node& node, std::size_t depth) {
    XmlElement element{.name = std::string(local_name(node.name())),
                       .file = file_,
                       .line = lines_.at(static_cast<std::size_t>(node.offset_debug()))};
    if (depth > limits::nesting) element.fail(fmt::format("elements are nested more than {} deep", limits::nesting));
    if (++count_ > most_elements) element.fail(fmt::format("the file has more than {} elements", most_elements));

    require_distinct_attributes(node, element);
    // Attributes of the format itself come first, so that an extension cannot shadow them.
    for (const bool extension : {false, true}) {
      for (const pugi::xml_attribute& attribute : node.attributes()) {
        const std::string_view name = attribute.name();
        if (name.starts_with("xmlns") || (local_name(name) != name) != extension) continue;
        if (!is_utf8(attribute.value()))
          element.fail(fmt::format("{} has a reference to a character that does not exist", name));
        element.attributes.emplace_back(local_name(name), trimmed(attribute.value()));
      }
    }
    for (const pugi::xml_node& child : node.children()) {
      if (child.type() == pugi::node_element) element.children.push_back(copy(child, depth + 1));
    }
    return element;
  }

 private:
  static constexpr std::size_t most_elements = 2'000'000;

  /// The parser lets a repeated attribute through.
  static void require_distinct_attributes(const pugi::xml_node& node, const XmlElement& element) {
    std::vector<std::string_view> names;
    for (const pugi::xml_attribute& attribute : node.attributes()) names.emplace_back(attribute.name());
    std::ranges::sort(names);
    if (const auto twice = std::ranges::adjacent_find(names); twice != names.end()) {
      element.fail(fmt::format("the attribute {} is given twice; remove one", *twice));
    }
  }

  const Lines& lines_;
  const std::string& file_;
  std::size_t count_ = 0;
};

/// Visits the element's descendants in the file's order, and goes below those for which `visit` returns true.
template <class Visit>
void descend(const XmlElement& element, const Visit& visit) {
  for (const XmlElement& child : element.children) {
    if (visit(child)) descend(child, visit);
  }
}

}  // namespace

bool same_word(std::string_view a, std::string_view b) {
  return a.size() == b.size() && lower_case(a) == lower_case(b);
}

std::string_view XmlElement::operator[](std::string_view attribute) const {
  for (const auto& [key, value] : attributes) {
    if (key == attribute) return value;
  }
  return {};
}

bool XmlElement::is(std::string_view attribute, std::string_view value) const {
  return same_word((*this)[attribute], value);
}

bool XmlElement::is(std::string_view attribute, std::initializer_list<std::string_view> values) const {
  return std::ranges::any_of(values, [&](std::string_view value) { return is(attribute, value); });
}

std::optional<double> XmlElement::number(std::string_view attribute) const {
  const std::string_view text = (*this)[attribute];
  if (text.empty()) return std::nullopt;
  const std::string_view digits = text.substr(text.starts_with('+') ? 1 : 0);
  double value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error != std::errc{} || end != digits.data() + digits.size() || !(std::abs(value) <= largest_number)) {
    fail(fmt::format("{}={} must be a number such as 120.5, no larger than {:.0f}", attribute, in_quotes(text),
                     largest_number));
  }
  return value;
}

const XmlElement& XmlElement::child(std::string_view child_name) const {
  static const XmlElement missing;
  const auto found = std::ranges::find(children, child_name, &XmlElement::name);
  return found == children.end() ? missing : *found;
}

XmlElements XmlElement::each(std::string_view child_name) const {
  XmlElements found;
  for (const XmlElement& element : children) {
    if (element.name == child_name) found.emplace_back(element);
  }
  return found;
}

XmlElements XmlElement::below(std::string_view descendant_name) const {
  XmlElements found;
  descend(*this, [&](const XmlElement& element) {
    if (element.name == descendant_name) found.emplace_back(element);
    return true;
  });
  return found;
}

XmlElements XmlElement::members(std::string_view container, std::string_view member) const {
  XmlElements found;
  for (const XmlElement& parent : below(container)) {
    const XmlElements some = parent.each(member);
    found.insert(found.end(), some.begin(), some.end());
  }
  return found;
}

Element XmlElement::identity() const {
  const std::string_view shown = (*this)["name"].empty() ? child("name")["name"] : (*this)["name"];
  return {std::string((*this)["id"]), std::string(shown), line};
}

void XmlElement::fail(std::string_view problem) const {
  const std::string_view id = (*this)["id"];
  throw InputError({std::string(file), line}, fmt::format("<{}>{}{}: {}", name, id.empty() ? "" : " ", id, problem));
}

XmlElement parse_xml(std::string_view utf8, const std::string& file) {
  const Lines lines(utf8);
  pugi::xml_document document;
  const pugi::xml_parse_result result =
      document.load_buffer(utf8.data(), utf8.size(), pugi::parse_default | pugi::parse_doctype, pugi::encoding_utf8);
  if (!result) {
    throw InputError({file, lines.at(static_cast<std::size_t>(result.offset))},
                     fmt::format("the XML is not well formed: {}", result.description()));
  }
  for (const pugi::xml_node& node : document.children()) {
    const Origin origin{file, lines.at(static_cast<std::size_t>(node.offset_debug()))};
    if (node.type() == pugi::node_doctype &&
        std::string_view(node.value()).find("<!ENTITY") != std::string_view::npos) {
      throw InputError(origin,
                       "the file declares XML entities, which Tappet does not expand; write their text in place");
    }
    if (node.type() == pugi::node_element && node != document.document_element()) {
      throw InputError(origin, "a second XML document begins here; give each station a file of its own");
    }
  }
  return Copier(lines, file).copy(document.document_element(), 1);
}

void report_broken_ids(const XmlElement& root, std::initializer_list<std::string_view> unchecked, Remarks& remarks) {
  struct Use {
    int line = 0;
    bool reported = false;
  };
  std::unordered_map<std::string_view, Use> ids;
  descend(root, [&](const XmlElement& element) {
    if (element["id"].empty()) return true;
    const auto [first, is_new] = ids.try_emplace(element["id"], Use{element.line});
    if (!is_new && !std::exchange(first->second.reported, true)) {
      remarks.blame(
          Severity::warning, element.identity(),
          fmt::format(
              "duplicate id {}, first used at line {}; references are taken to mean the first of the right kind",
              element["id"], first->second.line));
    }
    return true;
  });
  descend(root, [&](const XmlElement& element) {
    if (std::ranges::find(unchecked, element.name) != unchecked.end()) return false;
    for (const auto& [key, value] : element.attributes) {
      if ((key != "ref" && !key.ends_with("Ref")) || ids.contains(value)) continue;
      remarks.blame(Severity::warning, {value, "", element.line},
                    fmt::format("<{}> refers to {}, which is not in the file", element.name, value));
    }
    return true;
  });
}

void report_unused(const XmlElement& root, std::initializer_list<std::string_view> names, Remarks& remarks) {
  for (const std::string_view name : names) {
    if (root.below(name).empty()) continue;
    remarks.list(Severity::note, "left out, because the interlocking does not use them", {fmt::format("<{}>", name)});
  }
}

}  // namespace tappet::railway::foreign
