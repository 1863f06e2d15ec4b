#include "railway/yaml/lines.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "railway/block_line.hpp"
#include "railway/layout_builder.hpp"
#include "railway/yaml/layout_reader.hpp"

namespace tappet::railway::yaml {
namespace {

SectionId block_named(const Value& name, const Layout& layout) {
  std::vector<std::string_view> ids;
  for (const SectionId section : layout.sections.ids()) {
    if (layout.sections[section].id == name.text()) return section;
    ids.emplace_back(layout.sections[section].id);
  }
  name.refuse(fmt::format("there is no section {}{}", in_quotes(name.text()), suggestion(name.text(), ids)));
}

}  // namespace

void read_lines(const Value& lines, Layout& layout) {
  for (const Value& entry : lines.entries()) {
    entry.allow_only({"name", "blocks"});
    const Element element = read_element(entry);
    require_usable_id(element, "line", entry.origin().file);
    std::vector<SectionId> blocks;
    for (const Value& name : entry.at("blocks").items()) blocks.push_back(block_named(name, layout));
    add_line(layout, element, blocks, entry.origin());
  }
}

std::vector<std::string> write_lines(const Layout& layout) {
  std::vector<std::string> entries;
  for (const BlockLine& line : layout.lines) {
    std::vector<std::string> blocks;
    blocks.reserve(line.blocks.size());
    for (const SectionId block : line.blocks) blocks.push_back(scalar(layout.sections[block].id));
    const std::string name = line.name.empty() ? "" : fmt::format("name: {}, ", scalar(line.name));
    entries.push_back(fmt::format("{}: {{{}blocks: [{}]}}", scalar(line.id), name, joined(blocks)));
  }
  return entries;
}

}  // namespace tappet::railway::yaml
