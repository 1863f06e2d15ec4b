#pragma once

// What the parts of the railML 3 reader share.

#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include "railway/import/plan.hpp"
#include "railway/import/xml.hpp"

namespace tappet::railway::foreign {

/// The <netElement>s of the most detailed level, each of which is a run.
class NetElements {
 public:
  struct Location {
    Spot spot;
    std::optional<End> towards;
  };

  NetElements(const XmlElement& root, Plan& plan);

  [[nodiscard]] std::optional<RunId> find(std::string_view id) const;
  /// Whether the id is that of an element on a coarser level.
  [[nodiscard]] bool is_coarse(std::string_view id) const;
  /// By the first of its <spotLocation>s that lies on one of these elements.
  [[nodiscard]] std::optional<Location> locate(const XmlElement& feature) const;
  /// By each of them.
  [[nodiscard]] std::vector<Location> locate_all(const XmlElement& feature) const;

 private:
  [[nodiscard]] std::optional<Location> location_of(const XmlElement& location) const;
  [[nodiscard]] Metres offset_of(const XmlElement& location, RunId run) const;

  const Plan& plan_;
  std::map<std::string_view, std::optional<RunId>> runs_;
  Indexed<RunId, const XmlElement*> elements_;
};

/// The track ends that meet at a <switchIS>.
struct Railml3Switch {
  std::vector<PortId> ends;
  std::optional<PortId> left;
  std::optional<PortId> right;
};

/// By the ids of the infrastructure. Where an id is repeated, the first element has it.
struct Railml3Names {
  std::map<std::string_view, FeatureId> features;
  std::map<std::string_view, Railml3Switch> switches;
};

/// Joins the elements by their <netRelation>s, and ends them at buffer stops and borders.
void read_railml3_junctions(const XmlElement& root, const NetElements& net, Railml3Names& names, Plan& plan);

/// Sections, coupled points, routes, overlaps and conflicts.
void read_railml3_interlocking(const XmlElement& root, const NetElements& net, const Railml3Names& names, Plan& plan);

}  // namespace tappet::railway::foreign
